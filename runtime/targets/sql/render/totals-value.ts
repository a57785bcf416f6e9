import type { Aggregate } from '../../../ir/filter.js'
import { summaryIn, typeOf, valueOf, type Total } from '../../../ir/filters/totals.js'
import { ownerOf } from '../../../schema/relations.js'
import { equalKeys, parentKeys, tuple } from '../tables/children.js'
import { tableOf } from '../tables/rows.js'
import { select, type Source } from '../tables/source.js'
import { newAlias, type Context } from '../template/context.js'
import { prefersLookUp, triesLookUp } from '../totals/forms.js'
import { ofType } from '../types/number/casts.js'
import { inTurn, mayRound, needsTurns } from '../types/number/sum.js'
import { summaryOver } from './summary.js'
import { passOverAll, passOverOne, type Pass } from './totals-pass.js'

/** PostgreSQL keeps a look-up in one value, which holds 256 MB. */
const MAX_LOOKED_UP = 1_000_000

/** A relation's count or sum as a value: for the outer row, or else the parent with these keys. */
export function totalValue(context: Context, total: Aggregate, parent?: readonly string[]): string {
  if (prefersLookUp(context, total)) return lookedUp(context, total, parent)
  const perRow = finished(context, total, passOverOne(context, [total], parent), select)
  if (parent || !triesLookUp(context, total)) return perRow
  return ifFewParents(context, total, lookedUp(context, total), perRow)
}

/** A count as the integer that SQLite gives. */
export function uncastCount(context: Context, total: Aggregate): string {
  if (prefersLookUp(context, total)) return lookedUp(context, total)
  const pass = passOverOne(context, [total])
  return select(summaryOf(total, pass, 0), pass.source)
}

/** The value from a look-up if all parents fit into one, and otherwise from a subquery for each. */
export function ifFewParents(
  context: Context,
  total: Total,
  lookUp: string,
  perRow: string,
): string {
  const parents = tableOf(context, ownerOf(total.list))
  const isSmall = `(SELECT 1 FROM ${parents} LIMIT 1 OFFSET ${MAX_LOOKED_UP}) IS NULL`
  return `CASE WHEN ${isSmall} THEN ${lookUp} ELSE ${perRow} END`
}

function lookedUp(context: Context, total: Aggregate, parent?: readonly string[]): string {
  const pass = passOverAll(context, [total], mayRound(total))
  const keys = parent ?? parentKeys(context, total.list)
  const value = finished(context, total, pass, (summary) => lookUp(context, pass, summary, keys))
  return `COALESCE(${value}, 0)`
}

/** `fetch` gives the result of an SQL aggregate for one parent. */
function finished(
  context: Context,
  total: Aggregate,
  pass: Pass,
  fetch: (summary: string, source: Source) => string,
): string {
  return needsTurns(context, total)
    ? inTurn(context, total, pass.terms[0]!, (summary) => fetch(summary, pass.source))
    : ofType(context, total.type, fetch(summaryOf(total, pass, 0), pass.source))
}

/** The SQL aggregate for the total at a position in a pass. */
export function summaryOf(total: Total, { terms, order }: Pass, at: number): string {
  if (!valueOf(total)) return `COUNT(${terms[at]})`
  const summary = summaryIn(total)
  if (summary) return summaryOver(summary, terms[at]!)
  return `COALESCE(SUM(${terms[at]}${typeOf(total) === 'number' ? order : ''}), 0)`
}

/** A table with a row for each parent that has children. Its keys are named by `keysIn`. */
export function grouped({ source, keys }: Pass, columns: readonly string[]): string {
  const named = keys.map((key, at) => `${key} AS k${at}`)
  return select([...named, ...columns].join(', '), source, ` GROUP BY ${keys.join(', ')}`)
}

export const keysIn = (alias: string, { keys }: Pass): string[] =>
  keys.map((_, at) => `${alias}.k${at}`)

/** One parent's summary from a table of them all, which is built once. NULL if it has no children. */
export function lookUp(
  context: Context,
  pass: Pass,
  summary: string,
  parent: readonly string[],
): string {
  const alias = newAlias(context)
  const table = grouped(pass, [`${summary} AS v`])
  const keys = keysIn(alias, pass)
  switch (context.dialect) {
    case 'postgresql': {
      // A subquery would scan the table for each row, and a jsonb object is searched by halves.
      const object = `jsonb_object_agg(${tuple(keys)}::text, ${alias}.v)`
      return `((SELECT ${object} FROM ${table} AS ${alias}) ->> ${tuple(parent)}::text)`
    }
    case 'sqlite':
      // SQLite indexes the table only if it expects more than one search. The first row ends it.
      return (
        `(WITH ${alias} AS MATERIALIZED ${table} SELECT v FROM (SELECT 1 UNION ALL SELECT 2) ` +
        `CROSS JOIN ${alias} WHERE ${equalKeys(keys, parent)})`
      )
    case 'mysql':
      return `(SELECT ${alias}.v FROM ${table} AS ${alias} WHERE ${equalKeys(keys, parent)})`
  }
}
