import type { Origin } from '../../ir/error.js'
import type { Filter, Literal } from '../../ir/filter.js'
import { any, constant } from '../../ir/logic.js'
import { among } from '../../ir/states.js'
import { isDate, isObject, kept } from '../../ir/values.js'
import { canHoldText, domainOf } from '../../schema/domain.js'
import type { DatabaseValue, Operand } from '../cases/operand.js'
import { compare, comparedByIdentity } from './compare.js'

/** The rows for which `values.includes(operand)` holds. */
export function isAmong(operand: Operand, values: readonly unknown[], origin?: Origin): Filter {
  if (operand.kind === 'known') {
    const byIdentity = isObject(operand.value) && values.some(isDate)
    return byIdentity
      ? comparedByIdentity(operand, operand, origin)
      : constant(values.includes(operand.value))
  }
  const column =
    operand.kind === 'database' && operand.scalar.kind === 'column' ? operand.scalar : undefined
  if (
    !column ||
    !/number|bigint|string|enum/.test(column.type) ||
    (operand as DatabaseValue).type !== column.type
  ) {
    return any(values.map((value) => compare('===', operand, { kind: 'known', value }, origin)))
  }
  const domain = /number|bigint/.test(column.type) && domainOf(column)
  const fits = (value: unknown): boolean =>
    domain
      ? typeof value === column.type && domain.has(value as number)
      : typeof value === 'string' && canHoldText(column, value)
  return among(column, distinct(kept(values, fits) as Literal[]), origin)
}

/** Past this size a Set is several times as slow for each value, and a repeat does no harm. */
const MAX_DISTINCT = 4000

function distinct(values: Literal[]): Literal[] {
  const seen = new Set<Literal>()
  for (const value of values) if (seen.add(value).size > MAX_DISTINCT) return values
  return [...seen]
}
