// The user's values, which are always bound.

import type { Column, Literal, Value } from '../../../ir/filter.js'
import { refuse, textValue, tooPrecise, type Context } from '../context.js'
import { fitsInt64, isInt64Text } from '../dialects/common.js'
import { bind, sql, type Sql } from '../fragment.js'
import { fieldOf } from '../tables/rows.js'

/** A value in the form that computations use. */
export function computedValue(context: Context, { type, value }: Value): Sql {
  const { dialect } = context
  switch (typeof value) {
    case 'boolean':
      return dialect.hasStrictTypes ? sql`${bind(value)}::boolean` : bind(Number(value))
    case 'number':
      if (!Number.isFinite(value)) {
        refuse(context, `The database cannot compute with ${value}.`, 'Use a finite number.')
      }
      return dialect.toDouble(bind(value))
    case 'bigint':
      if (dialect.checkOverflow && !fitsInt64(value)) tooPrecise(context, value)
      return dialect.widened(exactValue(context, String(value)))
    case 'string':
      return type === 'decimal' ? exactValue(context, value) : textValue(context, value)
    default:
      return dialect.toDouble(bind(value.getTime()))
  }
}

/** A value that is no date, for a place where it meets the bare column. */
export function storedValue(context: Context, column: Column, value: Literal): Sql {
  if (column.type === 'bigint' || column.type === 'decimal') return exactValue(context, `${value}`)
  const field = fieldOf(column)
  if (field?.kind === 'enum') return bind(field.enum.values.get(value as string)!)
  const isBit = typeof value === 'boolean' && !context.dialect.hasStrictTypes
  return bind(isBit ? Number(value) : (value as string | number | boolean))
}

/** A bigint or a decimal, from its digits. */
export function exactValue(context: Context, digits: string): Sql {
  return context.dialect.exactValue(digits, isInt64Text(digits)) ?? tooPrecise(context, digits)
}
