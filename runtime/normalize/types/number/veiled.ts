import { currentValue, derived, fact, holding, slotIn } from '../../../ir/rehearsal/facts.js'
import type { Scalar, Value } from '../../../ir/filter.js'
import { applyBinary } from '../../../ir/operators.js'
import type { BinaryOperator } from '../../../ir/tree.js'
import { compose, toNumeric } from '../../cases/database-value.js'
import type { Crossing, DatabaseValue, Operand } from '../../cases/operand.js'
import { isVeiled } from '../../compare/veiled.js'
import { ARITHMETIC, isSmallInteger } from './arithmetic.js'
import { undoing } from './undo.js'

/**
 * `calculate`, while a plan is made, for a monotone value and a veiled number that keeps its order.
 * The result reads that number when it is solved, so later calls only search for the boundary.
 */
export function calculateVeiled(
  operator: BinaryOperator,
  a: Operand,
  b: Operand,
): DatabaseValue | undefined {
  const isFirst = a.kind === 'database'
  const [own, given] = isFirst ? [a, b] : [b, a]
  if (own.kind !== 'database' || !isVeiled(given)) return undefined
  const keepsOrder = /^[-+*]$/.test(operator) || (operator === '/' && isFirst)
  const isNumeric = own.type === 'number' || (own.type === 'date' && operator !== '+')
  const stored = keepsOrder && isNumeric && !own.guessed && toNumeric(own)
  if (!stored || !stored.monotone || stored.byDay || stored.part) return undefined
  if (stored.scalar.kind === 'refused') return undefined
  const value = derived(given, unlessSpecial)
  if (value === undefined) return undefined

  const slot = slotIn(given) as number
  const at = (input: unknown): unknown =>
    isFirst
      ? applyBinary(operator, input, currentValue(slot))
      : applyBinary(operator, currentValue(slot), input)
  const undo = (goal: Crossing): Crossing =>
    undoing(operator, currentValue(slot) as number, isFirst)(goal)
  const literal = holding<Value>({ kind: 'value', type: 'number', value })
  const args: Scalar[] = isFirst ? [stored.scalar, literal] : [literal, stored.scalar]
  const adds = operator === '+' || operator === '-'
  return {
    kind: 'database',
    type: 'number',
    scalar: { kind: 'computed', type: 'number', operation: ARITHMETIC[operator as '+'], args },
    monotone: compose(stored.monotone, at, undo),
    whole: adds && !!stored.whole && fact(given, isSmallInteger),
  }
}

function unlessSpecial(value: unknown): number | undefined {
  return Number.isFinite(value) && value !== 0 ? (value as number) : undefined
}
