import type { Aggregate } from '../../../ir/filter.js'
import { ownerOf } from '../../../schema/relations.js'
import { newAlias, type Context } from '../context.js'
import { join, sql, subquery, type Sql } from '../fragment.js'
import { parentKeys } from '../tables/children.js'
import { select, tableOf } from '../tables/rows.js'
import { mayRound, prefersLookUp, triesLookUp } from '../totals/forms.js'
import { summaryOf, totalled } from './aggregate.js'
import { columnsIn, named, passOverAll, passOverOne, type Pass } from './totals-pass.js'

/** PostgreSQL holds a look-up in one value, of at most 256 MB. */
const MAX_LOOKED_UP = 1_000_000

/** A relation's count or sum as a value: for the outer row, or else the parent with these keys. */
export function totalValue(context: Context, total: Aggregate, parent?: readonly Sql[]): Sql {
  if (prefersLookUp(context, total)) return lookedUp(context, total, parent)
  const { terms, source } = passOverOne(context, [total], parent)
  const perRow = totalled(context, total, terms[0]!, (summary) => select(summary, source))
  if (parent || !triesLookUp(context, total)) return perRow
  return ifFewParents(total, lookedUp(context, total), perRow)
}

/** A count as the integer that the database gives. */
export function uncastCount(context: Context, total: Aggregate): Sql {
  if (prefersLookUp(context, total)) return lookedUp(context, total)
  const { terms, source } = passOverOne(context, [total])
  return select(summaryOf(total, terms[0]!), source)
}

/** The value from a look-up if all parents fit into one, and otherwise from a subquery for each. */
export function ifFewParents({ list }: Aggregate, byLookUp: Sql, perRow: Sql): Sql {
  const beyond = subquery`SELECT 1 FROM ${tableOf(ownerOf(list))} LIMIT 1 OFFSET ${MAX_LOOKED_UP}`
  return sql`CASE WHEN ${beyond} IS NULL THEN ${byLookUp} ELSE ${perRow} END`
}

function lookedUp(context: Context, total: Aggregate, parent?: readonly Sql[]): Sql {
  const pass = passOverAll(context, [total], mayRound(total))
  const keys = parent ?? parentKeys(context, total.list)
  const fetch = (summary: Sql): Sql => lookUp(context, pass, summary, keys)
  return sql`COALESCE(${totalled(context, total, pass.terms[0]!, fetch, pass.order)}, 0)`
}

/** A table with a row for each parent that has children. */
export function grouped({ source, keys }: Pass, columns: readonly Sql[]): Sql {
  return select(join([...named('k', keys), ...columns]), source, sql` GROUP BY ${join(keys)}`)
}

/** One parent's summary from a table of them all, which is built once. NULL if it has no children. */
export function lookUp(context: Context, pass: Pass, summary: Sql, parent: readonly Sql[]): Sql {
  const [table, alias] = [grouped(pass, [sql`${summary} AS v`]), newAlias(context)]
  return context.dialect.lookUp(table, alias, columnsIn(alias, 'k', pass.keys), parent)
}
