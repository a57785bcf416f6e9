import type { Origin } from '../../../ir/error.js'
import { negate } from '../../../ir/filters/logic.js'
import { andThen, joinCases, just } from '../../cases/cases.js'
import type { DatabaseValue, Evaluation, List, Operand } from '../../cases/operand.js'
import { asDecimal, calculateDecimals } from './arithmetic.js'
import { decimal } from './stand-in.js'

/** A `reduce` that only adds to, or subtracts from, a Decimal. `step` runs its callback. */
export function sumOfDecimals(
  list: List,
  start: Operand,
  step: (item: Operand, running: unknown) => Evaluation,
  origin: Origin | undefined,
): Evaluation {
  const amountOf = (item: Operand): Evaluation =>
    andThen(step(item, decimal('0')), (amount) => just(withoutZero(asDecimal(amount, origin))))
  const scalar = list.sum((item) => amountOf(item).cases)
  const first = asDecimal(start, origin)
  const sum: DatabaseValue = { kind: 'database', type: 'decimal', scalar }
  const result =
    scalar.kind === 'aggregate' && !scalar.value
      ? just(start)
      : isZero(first)
        ? just(sum)
        : calculateDecimals('+', start, sum, origin)
  const fails = list.some((item) => amountOf(item).fails)
  return joinCases([[negate(fails), result]], fails)
}

function isZero(operand: Operand): boolean {
  return (
    operand.kind === 'database' && operand.scalar.kind === 'value' && operand.scalar.value === '0'
  )
}

/** `0 + amount` as the amount. */
function withoutZero(amount: Operand): Operand {
  if (amount.kind !== 'database' || amount.scalar.kind !== 'computed') return amount
  if (amount.scalar.operation !== 'decimalAdd') return amount
  const sides = amount.scalar.args.map((scalar): DatabaseValue => ({
    kind: 'database',
    type: 'decimal',
    scalar,
  }))
  const zero = sides.findIndex(isZero)
  return zero < 0 ? amount : sides[1 - zero]!
}
