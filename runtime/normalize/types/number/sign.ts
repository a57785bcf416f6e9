import type { Origin } from '../../../ir/error.js'
import type { Filter, Scalar } from '../../../ir/filter.js'
import { all, any, constant, FALSE, negate, refusal } from '../../../ir/filters/logic.js'
import { applyBinary } from '../../../ir/operators.js'
import { checkSize } from '../../../ir/filters/parts.js'
import { either, joinCases, known } from '../../cases/cases.js'
import type { DatabaseValue, Evaluation } from '../../cases/operand.js'
import { compareNumber } from '../../compare/same-type.js'
import { ifMinusZero } from '../decimal/minus-zero.js'

/** For an operation whose result depends only on the sign of a number. */
export function bySign(
  number: DatabaseValue,
  operation: (sample: number) => unknown,
  origin?: Origin,
): Evaluation {
  checkSize(number.scalar)
  const test = (operator: '<' | '===' | '>'): Filter => compareNumber(number, operator, 0, origin)
  const atZero = either(
    isMinusZero(number.scalar, origin),
    known(operation(-0)),
    known(operation(0)),
  )
  return joinCases([
    [test('<'), known(operation(-1))],
    [test('==='), atZero],
    [test('>'), known(operation(1))],
  ])
}

/** Given that a scalar is zero, whether it is -0 in JavaScript. Dividing by that flips the sign. */
export function isMinusZero(scalar: DatabaseValue['scalar'], origin: Origin | undefined): Filter {
  const is = (each: Scalar, operator: '<' | '==='): Filter =>
    each.kind === 'value'
      ? constant(applyBinary(operator, each.value, 0))
      : compareNumber({ kind: 'database', type: 'number', scalar: each }, operator, 0, origin)
  const minusZero = (each: Scalar): Filter => all([is(each, '==='), isMinusZero(each, origin)])
  const signed = (each: Scalar): Filter => any([is(each, '<'), minusZero(each)])
  if (scalar.kind === 'value') return constant(Object.is(scalar.value, -0))
  if (scalar.kind === 'cases') {
    return scalar.arms.reduceRight(
      (rest, { when, value }) =>
        any([all([when, isMinusZero(value, origin)]), all([negate(when), rest])]),
      isMinusZero(scalar.otherwise, origin),
    )
  }
  if (scalar.kind === 'aggregate' && (scalar.summary === 'min' || scalar.summary === 'max')) {
    const problem = 'This divides by the largest or smallest of some values, which may be -0.'
    const hint = 'Take the largest or smallest of a column, and calculate afterwards.'
    return isMinusZero(scalar.value!, origin) === FALSE ? FALSE : refusal(origin, problem, hint)
  }
  if (scalar.kind !== 'computed') return FALSE
  const [a, b] = scalar.args as [Scalar, Scalar]
  switch (scalar.operation) {
    case 'add':
      return all([minusZero(a), minusZero(b)])
    case 'subtract':
      return all([minusZero(a), negate(minusZero(b))])
    case 'multiply':
    case 'divide': {
      const [signA, signB] = [signed(a), signed(b)]
      return any([all([signA, negate(signB)]), all([negate(signA), signB])])
    }
    case 'min':
      return any([minusZero(a), minusZero(b)])
    case 'max':
      return all([signed(a), signed(b)])
    case 'toNumber':
      return (a.type === 'decimal' && ifMinusZero(a, origin)) || FALSE
    case 'sqrt':
      return minusZero(a)
    case 'remainder':
    case 'floor':
    case 'ceil':
    case 'round':
    case 'trunc':
      return signed(a)
    default:
      return FALSE
  }
}
