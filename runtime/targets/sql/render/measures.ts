// The SQL for totals and groups of a value that is computed for each row. A derived table holds
// the value, so that each use of it is the same column.

import type { Filter, Scalar } from '../../../ir/filter.js'
import type { Context } from '../template/context.js'
import { isSmallWhole } from '../types/number/bounds.js'
import { toDouble } from '../types/number/casts.js'
import { isPlainDouble } from '../types/number/operations.js'
import { asText, identity, unitOrder } from '../types/text/forms.js'
import { summed, termsOfColumn, type Terms } from './infinities.js'
import { inIntegers } from './integer-key.js'
import { nullable, scalar, uncast } from './scalar.js'
import { inOrder } from './sort-key.js'

/** How a value is held. Dates and booleans are numbers, and an infinity is the largest double. */
export type Form = 'number' | 'unbounded' | 'bigint' | 'decimal' | 'text'

export type Summary = 'COUNT' | 'SUM' | 'AVG' | 'MIN' | 'MAX'

/** The derived table's column, for the uses that it has: a summary, or without one a group's key. */
export function held(
  context: Context,
  form: Form,
  { value, nullWhen }: { readonly value: Scalar; readonly nullWhen: Filter },
  uses: readonly (Summary | undefined)[],
): string {
  const { dialect } = context
  const isAdded = uses.includes('SUM') || uses.includes('AVG')
  const isPlainKey = dialect === 'mysql' && !isAdded && value.kind === 'computed'
  const integer = isPlainKey && inIntegers(context, value)
  if (integer) return nullable(context, value, nullWhen, () => integer)
  // SQLite fails where a sum of integers overflows.
  const sql = nullable(context, value, nullWhen, uses.includes('SUM') ? scalar : heldValue)
  if (form === 'text') return asKey(context, sql)
  if (dialect !== 'mysql' || form === 'bigint' || form === 'decimal') return sql
  // MySQL rounds a double to the decimals that it expects of it, and groups -0 apart from 0.
  if (uses.every(Boolean)) return isPlainDouble(value) ? sql : toDouble(context, sql)
  const isInteger = isSmallWhole(value) && !isAdded
  return isInteger ? `CAST(${sql} AS SIGNED)` : toDouble(context, `${sql} + 0`)
}

/** On MySQL it stays text: as bytes it would be too long for a temporary table in memory. */
function asKey(context: Context, text: string): string {
  if (context.dialect === 'postgresql') return asText(context, text)
  if (context.dialect === 'sqlite') return identity(context, text)
  // Each server reads only its own name for the binary collation in which trailing spaces count.
  return `(CONVERT(${text} USING utf8mb4) /*M! COLLATE utf8mb4_nopad_bin */ /*!80017 COLLATE utf8mb4_0900_bin */)`
}

function heldValue(context: Context, value: Scalar): string {
  const sql = uncast(context, value)
  if (value.type !== 'boolean') return sql
  return context.dialect === 'postgresql' ? `(${sql})::int` : `(${sql} <> 0)`
}

/** A held column, or a summary of it, in the form that computations use. */
export function measured(
  context: Context,
  form: Form,
  column: string,
  summary?: Summary,
  terms?: Terms,
): string {
  if (summary === 'COUNT') return `COUNT(${column})`
  if (form === 'text') {
    const text = context.dialect === 'mysql' ? asText(context, column) : column
    return summary ? extremeText(context, summary, text) : text
  }
  if (!summary) return column
  if (form === 'bigint' && summary === 'AVG') {
    // MySQL's own keeps four decimals.
    return `AVG(${toDouble(context, column)})`
  }
  if (form !== 'unbounded' || summary === 'MIN' || summary === 'MAX') return `${summary}(${column})`
  return summed(context, summary, terms ?? termsOfColumn(column))
}

/** The first or last text in the order of `orderBy`. */
function extremeText(context: Context, summary: Summary, text: string): string {
  if (context.text !== 'exact') return asText(context, `${summary}(${inOrder(context, text)})`)
  const extreme = `${summary}(${unitOrder(context, text)})`
  switch (context.dialect) {
    case 'postgresql': {
      const raised = String.raw`regexp_replace(${extreme}, chr(1114111) || E'([\\uE000-\\uFFFF])', E'\\1', 'g')`
      return `replace(${raised}, chr(1114111) || chr(1), chr(1114111))`
    }
    case 'sqlite':
      return `replace(replace(${extreme}, x'F5', x'EE'), x'F6', x'EF')`
    case 'mysql':
      return asText(context, `CONVERT(${extreme} USING utf16)`)
  }
}

/** A measure as a column of the result, in a type that no driver rounds or takes for bytes. */
export function selected(context: Context, form: Form, sql: string): string {
  const { dialect } = context
  if (form === 'number' || form === 'unbounded') return toDouble(context, `(${sql})`)
  if (dialect === 'postgresql') return `(${sql})::text`
  if (dialect === 'mysql') return `CONVERT(${sql} USING utf8mb4)`
  // SQLite holds a decimal as an integer or a double, and gives 15 digits of a double as text.
  return form === 'decimal'
    ? `CASE typeof(${sql}) WHEN 'real' THEN ${sql} ELSE CAST(${sql} AS TEXT) END`
    : `CAST(${sql} AS TEXT)`
}
