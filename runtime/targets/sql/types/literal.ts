import type { Column, Literal, Value } from '../../../ir/filter.js'
import { fieldOf } from '../tables/columns.js'
import { bind, refuse, type Context, type Dialect, type SqlValue } from '../template/context.js'
import { toDouble, widened } from './number/casts.js'
import { exactValue, fitsInt64, tooPrecise } from './number/exact.js'
import { textValue } from './text/forms.js'

/** A literal in the form that computations use. */
export function literalValue(context: Context, { type, value }: Value): string {
  switch (typeof value) {
    case 'boolean':
      return context.dialect === 'postgresql'
        ? `${bind(context, value)}::boolean`
        : bind(context, Number(value))
    case 'number':
      if (!Number.isFinite(value)) {
        refuse(context, `The database cannot compute with ${value}.`, 'Use a finite number.')
      }
      return toDouble(context, bind(context, value))
    case 'bigint':
      if (context.dialect === 'sqlite' && !fitsInt64(value)) tooPrecise(context, String(value))
      return widened(context, exactValue(context, String(value)))
    case 'string':
      return type === 'decimal' ? exactValue(context, value) : textValue(context, value)
    default:
      return toDouble(context, bind(context, value.getTime()))
  }
}

/** A literal that is no date, for a place where it meets the bare column. */
export function storedValue(context: Context, column: Column, value: Literal): string {
  if (column.type === 'bigint' || column.type === 'decimal')
    return exactValue(context, String(value))
  return bind(context, boundForm(context.dialect, column, value)!)
}

/** Text, a number or a boolean as the column stores it. Absent for a name that an enum lacks. */
export function boundForm(dialect: Dialect, column: Column, value: Literal): SqlValue | undefined {
  const field = fieldOf(column)
  if (field?.kind === 'enum') return field.enum.values.get(value as string)
  const isBit = typeof value === 'boolean' && dialect !== 'postgresql'
  return isBit ? Number(value) : (value as string | number | boolean)
}
