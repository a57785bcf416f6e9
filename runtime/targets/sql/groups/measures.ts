// The parts of a statement that totals or groups values which are computed for each row. A derived
// table holds each such value, so that every use of it is the same column.

import type { Scalar } from '../../../ir/filter.js'
import type { Context } from '../context.js'
import { sql, type Sql } from '../fragment.js'
import { nullable, scalar, uncast } from '../render/scalar.js'
import { inOrder, type SortKey } from '../render/sort-key.js'
import { isPlainDouble, isSmallWhole } from '../types/numbers.js'
import { summed, termsOfColumn, type Terms } from './infinities.js'

/** How a value is held. Dates and booleans are numbers, and an infinity is the largest double. */
export type Form = 'number' | 'unbounded' | 'bigint' | 'decimal' | 'text'

/** A value that is computed for each row. */
export interface RowValue extends SortKey {
  readonly form: Form
}

/** A summary of such a value, or without one the value as a group's key. */
export interface Measure {
  readonly source: RowValue
  readonly summary?: 'COUNT' | 'SUM' | 'AVG' | 'MIN' | 'MAX' | undefined
}

export function formOf({ source: { form }, summary }: Measure): Form {
  return summary === 'COUNT' || (summary === 'AVG' && form === 'bigint') ? 'number' : form
}

export const isAdded = ({ summary }: Measure): boolean => summary === 'SUM' || summary === 'AVG'

/** The derived table's column, for the uses that it has. */
export function held(context: Context, source: RowValue, uses: readonly Measure[]): Sql {
  const { groupKey, groupsDoublesLoosely, toDouble, toInt64 } = context.dialect
  const { value, nullWhen, form } = source
  // A sum of integers could overflow.
  const isSummed = uses.some(({ summary }) => summary === 'SUM')
  const column = nullable(context, value, nullWhen, isSummed ? scalar : asNumber)
  if (form === 'text') return groupKey(column)
  if (!groupsDoublesLoosely || form === 'bigint' || form === 'decimal') return column
  if (uses.every(({ summary }) => summary)) return isPlainDouble(value) ? column : toDouble(column)
  return isSmallWhole(value) && !uses.some(isAdded) ? toInt64(column) : toDouble(sql`${column} + 0`)
}

function asNumber(context: Context, value: Scalar): Sql {
  const result = uncast(context, value)
  if (value.type !== 'boolean') return result
  return context.dialect.hasStrictTypes ? sql`(${result})::int` : sql`(${result} <> 0)`
}

/** A held column, or a summary of it, in the form that computations use. */
export function measured(context: Context, measure: Measure, column: Sql, terms?: Terms): Sql {
  const { ofGroupKey, asText, ofUnitOrder, toDouble } = context.dialect
  const { summary } = measure
  const { form } = measure.source
  if (summary === 'COUNT') return sql`COUNT(${column})`
  if (!summary) return form === 'text' ? ofGroupKey(column) : column
  if (form === 'text') {
    // The first or last text in the order of `orderBy`.
    const extreme = sql`${summary}(${inOrder(context, ofGroupKey(column))})`
    return context.text === 'exact' ? ofUnitOrder(extreme) : asText(extreme)
  }
  // An average of exact numbers may have as few as four decimals.
  if (form === 'bigint' && summary === 'AVG') return sql`AVG(${toDouble(column)})`
  if (form !== 'unbounded' || summary === 'MIN' || summary === 'MAX')
    return sql`${summary}(${column})`
  return summed(context, summary, terms ?? termsOfColumn(column))
}
