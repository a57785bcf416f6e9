import type { Aggregate, Summary } from '../../../ir/filter.js'
import { stored } from '../tables/columns.js'
import type { Context } from '../template/context.js'
import { isPlain } from '../types/column.js'
import { identity } from '../types/text/forms.js'
import { scalar } from './scalar.js'

/** What one item gives to a summary. A column stays as it is stored, so that an index can serve. */
export function summand(context: Context, total: Aggregate): string {
  const value = total.value!
  if (value.type === 'string') return identity(context, scalar(context, value))
  if (isPlain(value)) return stored(context, value)
  const sql = scalar(context, value)
  // MySQL may tell -0 from 0, which a Set does not.
  return total.summary === 'distinct' && context.dialect === 'mysql' ? `(${sql} + 0)` : sql
}

/** The SQL aggregate for the smallest or largest term, or the number of different ones. */
export function summaryOver(summary: Summary, term: string): string {
  if (summary === 'distinct') return `COUNT(DISTINCT ${term})`
  return `COALESCE(${summary.toUpperCase()}(${term}), 0)`
}
