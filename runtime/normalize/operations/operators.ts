import type { TermOf } from '../../ir/condition.js'
import { applyUnary, isComparison } from '../../ir/operators.js'
import type { ComparisonOperator } from '../../ir/tree.js'
import { andThenAll, attempt, boolean, just, known, refuse, THROWS } from '../cases/cases.js'
import { sampleOf } from '../cases/inspect.js'
import type { Evaluation, Operand } from '../cases/operand.js'
import { compareOperands } from '../compare/captured.js'
import { calculate } from '../types/number/arithmetic.js'
import { asNumeric } from '../types/number/convert.js'
import { arithmetic } from './arithmetic.js'

/** Every unary operator but `!`, which needs only the truthiness of its operand. */
export function unary({ operator, origin }: TermOf<'unary'>, of: Operand): Evaluation {
  if (of.kind === 'opaque' && operator !== 'void') return just(of.why)
  if (of.kind === 'known' || operator === 'typeof' || operator === 'void') {
    return attempt(() => applyUnary(operator, sampleOf(of)))
  }
  if (operator === '~')
    return refuse(origin, 'The ~ operator has no translation.', 'Compare indexOf() with -1.')
  return asNumeric(
    of,
    (number) => {
      if (number.kind === 'known') return attempt(() => applyUnary(operator, number.value))
      const isBig = number.type === 'bigint'
      if (operator === '+') return isBig ? THROWS : just(number)
      return calculate('*', number, { kind: 'known', value: isBig ? -1n : -1 }, origin)
    },
    origin,
  )
}

export function binary(
  { operator, origin }: TermOf<'binary'>,
  left: Evaluation,
  right: Evaluation,
): Evaluation {
  if (operator !== 'in' && operator !== 'instanceof' && !isComparison(operator)) {
    return arithmetic(operator, left, right, origin)
  }
  return andThenAll([left, right], (operands) => {
    const [a, b] = operands as [Operand, Operand]
    if (isComparison(operator)) {
      const sign = operator as ComparisonOperator
      return boolean(compareOperands(sign, a, b, origin))
    }
    const kind = operator === 'instanceof' && a.kind !== 'opaque' && b.kind === 'known' && b.value
    if (kind === Date || kind === Array) return known(sampleOf(a) instanceof (kind as typeof Date))
    return refuse(
      origin,
      `The ${operator} operator has no translation here.`,
      'Use typeof, or compare with undefined.',
    )
  })
}
