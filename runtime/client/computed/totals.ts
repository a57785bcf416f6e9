import { ExpressionifyError } from '../../ir/error.js'
import type { Model } from '../../ir/model.js'
import { isArgs, isGiven, isOperators, type Args } from '../arguments/objects.js'
import type { Totalling, FieldSettings } from '../embedding.js'
import { embeddingOf, type Query } from '../translate/query.js'
import { isComputed, TOTALS } from './field.js'

/** The stand-in for a `count`, `aggregate` or `groupBy` that totals or groups a computed field. */
export function planTotals(query: Query, model: Model, args: Args): Totalling | undefined {
  const { settings, operation } = query
  if (!/^(count|aggregate|groupBy)$/.test(operation)) return undefined
  const parts = [args.select, ...TOTALS.map((total) => args[total])]
  if (operation === 'groupBy') parts.push(args.having, args.orderBy)
  const name =
    [args.by].flat().find((it) => isComputed(settings, model, it)) ?? nameIn(settings, model, parts)
  if (!name) return undefined
  if (settings.embedder) return embeddingOf(query).totals(settings, model, operation, args)
  throw new ExpressionifyError(
    'needs-sql',
    `Prisma totals and groups only columns, and ${model.name}.${name} is a computed field.`,
    "Wrap the adapter in withSql() from 'prisma-expressionify/sql'.",
  )
}

function nameIn(settings: FieldSettings, model: Model, part: unknown): string | undefined {
  if (!isArgs(part) || !(Array.isArray(part) || isOperators(part))) return undefined
  for (const [key, item] of Object.entries(part)) {
    if (isGiven(item) && isComputed(settings, model, key)) return key
    const found = !model.fields.has(key) && nameIn(settings, model, item)
    if (found) return found
  }
  return undefined
}
