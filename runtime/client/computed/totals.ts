import { ExpressionifyError } from '../../ir/error.js'
import type { Model } from '../../ir/model.js'
import { isArgs, isOperators } from '../call/objects.js'
import { parseCall } from '../call/parse/parse.js'
import { changed, type Site } from '../call/site.js'
import { writeCall } from '../call/write.js'
import type { FieldSettings, Totalling } from '../embedding.js'
import { CALLS, TOTALS } from '../operations.js'
import { readerOf } from '../settings.js'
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
  if (!settings.embedder) {
    throw new ExpressionifyError(
      'needs-sql',
      `Prisma totals and groups only columns, and ${model.name}.${name} is a computed field.`,
      "Wrap the adapter in withSql() from 'prisma-expressionify/sql'.",
    )
  }
  const { totals } = markers.embedding()
  const { args, finish } = totals(settings, model, operation.name, writeCall(call))
  const reader = { ...readerOf(settings, 'shared'), takesFunctions: false, refusesUndefined: false }
  const planned = parseCall(reader, model, operation, args)
  return { call: changed(planned, { holdsPredicate: true }), finish }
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
