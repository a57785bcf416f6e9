import type { Filter, Scalar } from '../../../ir/filter.js'
import { stored } from '../tables/columns.js'
import type { Context } from '../template/context.js'
import { isCollated } from '../types/text/collation.js'
import { unitOrder } from '../types/text/forms.js'
import { nullable, uncast } from './scalar.js'

/** An expression for ORDER BY. */
export function sortKey(context: Context, value: Scalar, nullWhen: Filter): string {
  return nullable(context, value, nullWhen, sortable)
}

export function sortable(context: Context, value: Scalar): string {
  if (isCollated(context, value)) return stored(context, value)
  const sql = uncast(context, value)
  return value.type === 'string' || value.type === 'enum' ? inOrder(context, sql) : sql
}

/** Computed text, in the form by which it is sorted. */
export function inOrder(context: Context, sql: string): string {
  if (context.text === 'exact') return unitOrder(context, sql)
  if (context.dialect === 'sqlite') return sql
  return context.dialect === 'mysql'
    ? `CONVERT(${sql} USING utf8mb4)`
    : `(${sql} COLLATE "default")`
}
