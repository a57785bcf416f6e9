import { charge, chargeFor } from '../../ir/budget.js'
import type { Origin } from '../../ir/error.js'
import type { Filter, Literal } from '../../ir/filter.js'
import { any, constant } from '../../ir/filters/logic.js'
import { among } from '../../ir/filters/states.js'
import { isDate, isObject, kept } from '../../ir/values.js'
import { canHoldText, domainOf } from '../../schema/domain.js'
import { plain } from '../cases/cases.js'
import { typeOf } from '../cases/inspect.js'
import type { Operand } from '../cases/operand.js'
import { compare, comparedByIdentity } from './compare.js'
import { fitsCase } from './same-type.js'

/** The rows for which `values.includes(operand)` holds. */
export function isAmong(operand: Operand, values: readonly unknown[], origin?: Origin): Filter {
  charge(values.length / 8)
  if (operand.kind === 'known') {
    const byIdentity = isObject(operand.value) && values.some(isDate)
    return byIdentity
      ? comparedByIdentity(operand, operand, origin)
      : constant(values.includes(operand.value))
  }
  if (operand.kind !== 'database') return equalsAny(operand, values, origin)
  const column = operand.scalar
  const isPlainColumn = column.kind === 'column' && column.type === operand.type
  if (!isPlainColumn || !/number|bigint|string|enum/.test(column.type))
    return equalsAny(operand, values, origin)
  const domain = /number|bigint/.test(column.type) && domainOf(column)
  const fits = (value: unknown): boolean =>
    domain
      ? typeof value === column.type && domain.has(value as number)
      : typeof value === 'string' && canHoldText(column, value)
  const fitting = kept(values, fits) as Literal[]
  chargeFor(fitting)
  return among(column, distinct(fitting), origin)
}

/** Past this many values, one `in` on a computed text is faster than plain tests for each. */
const MAX_SPELLED_OUT = 16

/** The same for anything but a plain column, without a test for each value where that can be. */
function equalsAny(operand: Operand, values: readonly unknown[], origin?: Origin): Filter {
  const equals = (value: unknown): Filter => {
    chargeFor(value)
    return compare('===', operand, plain(value), origin)
  }
  const type = typeOf(operand)?.replace('enum', 'string')
  if (operand.kind === 'opaque' || type === 'decimal') return any(values.map(equals))
  const possible = kept(values, (value) => typeof value === type || isObject(value))
  if (operand.kind === 'database' && type === 'string' && !operand.monotone && !operand.textOf) {
    const { scalar } = operand
    const isPlainer = operand.equals && possible.length <= MAX_SPELLED_OUT
    if (scalar.kind === 'computed' && !isPlainer && !possible.some(isObject)) {
      chargeFor(possible)
      const texts = (possible as string[]).filter((text) => fitsCase(scalar, text))
      return among(scalar, [...new Set(texts)], origin)
    }
  }
  return any(possible.map(equals))
}

/** Past this size a Set is several times as slow for each value, and a repeat does no harm. */
const MAX_DISTINCT = 4000

function distinct(values: Literal[]): Literal[] {
  const seen = new Set<Literal>()
  for (const value of values) if (seen.add(value).size > MAX_DISTINCT) return values
  return [...seen]
}
