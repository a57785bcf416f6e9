import { ExpressionifyError, WRAP_ADAPTER } from '../../ir/error.js'
import type { Model } from '../../ir/model.js'
import { isArgs, isOperators } from '../call/objects.js'
import type { Site } from '../call/site.js'
import type { FieldSettings, Totalling } from '../embedding.js'
import { CALLS, TOTALS } from '../operations.js'
import { sqlStepsOf } from '../sql-steps.js'
import type { Markers } from '../statements/markers.js'
import { isComputed } from './field.js'

/**
 * For a `count`, `aggregate` or `groupBy` that totals or groups a computed field: a call that Prisma
 * can take in its place, and how to make the caller's result from that one's.
 */
export function planTotals(
  markers: Markers,
  call: Site,
): { call: Site; finish?: Totalling['finish'] } {
  const { settings } = markers
  const { model, operation, having, options = {} } = call
  if (!settings.computed || operation.gives !== 'totals') return { call }
  const parts = [options.select, ...TOTALS.map((total) => options[total])]
  if (operation === CALLS.groupBy) parts.push(having, options.orderBy)
  const name =
    [options.by].flat().find((it) => isComputed(settings, model, it)) ??
    nameIn(settings, model, parts)
  if (!name) return { call }
  const sql = sqlStepsOf(settings)
  if (sql) return sql.total(markers, call)
  throw new ExpressionifyError(
    'needs-sql',
    `Prisma totals and groups only columns, and ${model.name}.${name} is a computed field.`,
    WRAP_ADAPTER,
  )
}

function nameIn(settings: FieldSettings, model: Model, part: unknown): string | undefined {
  if (!isArgs(part) || !(Array.isArray(part) || isOperators(part))) return undefined
  for (const [key, item] of Object.entries(part)) {
    if (isComputed(settings, model, key)) return key
    const found = !model.fields.has(key) && nameIn(settings, model, item)
    if (found) return found
  }
  return undefined
}
