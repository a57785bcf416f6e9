import type { Origin } from '../../../ir/error.js'
import { andThen, eachValue, just, plain } from '../../cases/cases.js'
import { toNumeric } from '../../cases/database-value.js'
import { isGuessed, typeOf } from '../../cases/inspect.js'
import type { DatabaseValue, Evaluation, KnownValue, Operand } from '../../cases/operand.js'
import { mixedTypes } from '../../compare/compare.js'

/** A number or a bigint. As `KnownValue` it may be NaN or infinite. */
export type Numeric = DatabaseValue | (KnownValue & { readonly value: number | bigint })

/** An operand as an arithmetic operator sees it. */
export function asNumeric(
  operand: Operand,
  origin: Origin | undefined,
  next: (number: Numeric) => Evaluation = just,
): Evaluation {
  if (operand.kind === 'known') {
    const { value } = operand
    return next(plain(typeof value === 'bigint' ? value : Number(value)))
  }
  if (isGuessed(operand) && typeOf(operand) !== 'number' && typeOf(operand) !== 'date') {
    return next(plain(NaN))
  }
  const values = eachValue(operand)
  if (values) return andThen(values, (value) => asNumeric(value, origin, next))
  const number = operand.kind === 'database' && toNumeric(operand)
  return number ? next(number) : just(operand.kind === 'opaque' ? operand.why : mixedTypes(origin))
}
