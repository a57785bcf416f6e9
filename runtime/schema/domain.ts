import type { Column, Refused, Scalar } from '../ir/filter.js'
import { fieldOf } from '../ir/filters/states.js'
import { ALL_DATES } from './native/dates.js'
import type { Domain } from './native/native-type.js'
import { nativeTypeOf } from './native/native.js'
import { DOUBLES, INT64, integers } from './native/numbers.js'

export { DAY } from './native/dates.js'

const COUNTS = integers(0, 2 ** 31 - 1)

export const isArithmetic = (scalar: Scalar | Refused): boolean =>
  scalar.kind === 'computed' && /^(add|subtract|multiply|divide)$/.test(scalar.operation)

/** The values that a column, a count, a length, an extreme or a calculated double can have. */
export function domainOf(source: Scalar): Domain {
  if (isArithmetic(source)) return DOUBLES
  if (source.kind === 'aggregate' && (source.summary === 'min' || source.summary === 'max')) {
    const value = source.value!
    const item = value.kind === 'computed' && value.operation === 'time' ? value.args[0]! : value
    return item.kind === 'column' ? domainOf(item) : DOUBLES
  }
  if (source.kind !== 'column') return COUNTS
  const { domain } = nativeTypeOf(fieldOf(source))
  if (domain) return domain
  // A value inside Json, or in a document without a schema.
  return source.type === 'bigint' ? INT64 : source.type === 'date' ? ALL_DATES : DOUBLES
}

/** Whether a text or enum column can hold a string. */
export function canHoldText(column: Column, text: string): boolean {
  const field = fieldOf(column)
  if (field?.kind === 'enum') return field.enum.values.has(text)
  return nativeTypeOf(field).form?.test(text) ?? true
}
