import type { Column } from '../../../ir/filter.js'
import type { EnumField, ScalarField } from '../../../ir/model.js'
import type { Context } from '../template/context.js'
import { columnOf, follow } from './rows.js'
import { emptySource, select } from './source.js'

/** The field that says how a column's value is stored. */
export function fieldOf(column: Column): ScalarField | EnumField | undefined {
  const field = column.itemOf ?? column.fields[column.fields.length - 1]
  return field?.kind === 'relation' ? undefined : field
}

/** A column's field as it is stored, without its Json path. NULL where a relation is missing. */
export function stored(context: Context, { row, fields }: Column): string {
  const start = context.rows[row.id]!
  const last = fields[fields.length - 1]
  if (!last) return start
  if (fields.length === 1) return columnOf(context, start, last)
  const joined = context.joined?.(start, fields.slice(0, -1))
  if (joined) return columnOf(context, joined, last)
  const source = emptySource()
  const end = follow(context, source, row, fields.slice(0, -1))
  return select(columnOf(context, end, last), source)
}
