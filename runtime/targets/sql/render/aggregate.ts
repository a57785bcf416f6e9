import type { Aggregate, Scalar } from '../../../ir/filter.js'
import { rangeOfNumber } from '../../../schema/ranges.js'
import type { Context } from '../context.js'
import type { Wrap } from '../dialects/dialect.js'
import { EMPTY, sql, type Sql } from '../fragment.js'
import { select, stored } from '../tables/rows.js'
import { addsInTurn } from '../totals/forms.js'
import { isPlain } from '../types/column.js'
import { ofType } from '../types/decimals.js'
import { firstValue } from './first-value.js'
import { matching } from './items.js'
import { scalar } from './scalar.js'

/** A count, a sum or another summary of the items of any list, as a subquery for each row. */
export function aggregate(context: Context, total: Aggregate): Sql {
  if (total.order) return firstValue(context, total)
  const source = matching(context, total)
  const { anchor } = source
  // A sum that read only outer rows would be taken for an aggregate of the outer query.
  const term = total.value
    ? sql`CASE WHEN ${anchor} = ${anchor} THEN ${termOf(context, total, total.value)} END`
    : EVERY_ROW
  return totalled(context, total, term, (summary) => select(summary, source))
}

export const EVERY_ROW = sql`*`

/** What one item gives. For a summary a column stays as it is stored, so that an index can serve. */
export function termOf(context: Context, total: Aggregate, value: Scalar): Sql {
  const { identity, groupsDoublesLoosely } = context.dialect
  if (!total.summary) return scalar(context, value)
  if (value.type === 'string') return identity(scalar(context, value))
  if (isPlain(value)) return stored(context, value)
  // A Set does not tell -0 from 0.
  const addsZero = total.summary === 'distinct' && groupsDoublesLoosely
  return addsZero ? sql`(${scalar(context, value)} + 0)` : scalar(context, value)
}

/** A total in the form that computations use. `fetch` runs an SQL aggregate on the items. */
export function totalled(
  context: Context,
  total: Aggregate,
  term: Sql,
  fetch: Wrap,
  order = EMPTY,
): Sql {
  if (!addsInTurn(context, total)) {
    return ofType(context, total.type, fetch(summaryOf(total, term, order)))
  }
  return context.dialect.sumInTurn!(context, term, rangeOfNumber(total.value!).isWhole, fetch)
}

const EXTREMES = { min: 'MIN', max: 'MAX' } as const

/** The SQL aggregate for a total. `order` is the ORDER BY of a sum. */
export function summaryOf({ value, summary, type }: Aggregate, term: Sql, order = EMPTY): Sql {
  if (!value) return sql`COUNT(${term})`
  if (summary === 'distinct') return sql`COUNT(DISTINCT ${term})`
  if (summary) return sql`COALESCE(${EXTREMES[summary]}(${term}), 0)`
  return sql`COALESCE(SUM(${term}${type === 'number' ? order : EMPTY}), 0)`
}
