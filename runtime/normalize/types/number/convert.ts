import type { Origin } from '../../../ir/error.js'
import { andThen, eachValue, just } from '../../cases/cases.js'
import { toNumeric } from '../../cases/database-value.js'
import { isGuessed, typeOf } from '../../cases/inspect.js'
import type { DatabaseValue, Evaluation, KnownValue, Operand } from '../../cases/operand.js'
import { mixedTypes } from '../../compare/compare.js'

/** A number or a bigint. As `KnownValue` it may be NaN or infinite. */
export type Numeric = DatabaseValue | (KnownValue & { readonly value: number | bigint })

/** An operand as an arithmetic operator sees it. */
export function asNumeric(
  operand: Operand,
  next: (number: Numeric) => Evaluation,
  origin?: Origin,
): Evaluation {
  if (operand.kind === 'known') {
    const { value } = operand
    return next({ kind: 'known', value: typeof value === 'bigint' ? value : Number(value) })
  }
  if (isGuessed(operand) && typeOf(operand) !== 'number' && typeOf(operand) !== 'date') {
    return next({ kind: 'known', value: NaN })
  }
  const values = eachValue(operand)
  if (values) return andThen(values, (value) => asNumeric(value, next, origin))
  const number = operand.kind === 'database' && toNumeric(operand)
  return number ? next(number) : just(operand.kind === 'opaque' ? operand.why : mixedTypes(origin))
}
