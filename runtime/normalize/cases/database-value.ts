import { charge, chargeFor } from '../../ir/budget.js'
import type { Column, Operation, Refused, Scalar, Value, ValueType } from '../../ir/filter.js'
import { FALSE, refusalIn, TRUE } from '../../ir/filters/logic.js'
import { isArithmetic } from '../../schema/domain.js'
import { printsAsInteger } from '../../schema/ranges.js'
import { simplify } from '../simplify/simplify.js'
import { typeOf } from './inspect.js'
import type { Case, Crossing, DatabaseValue, KnownValue, Monotone, Operand } from './operand.js'
import { extended } from '../../ir/values.js'

export function columnValue(column: Column): DatabaseValue {
  const type = column.type as DatabaseValue['type']
  const isOrdered = /number|bigint|decimal|date/.test(type)
  return {
    kind: 'database',
    type,
    scalar: column,
    monotone: isOrdered ? { source: column } : undefined,
  }
}

export function scalarOf(operand: Operand): Scalar | Refused {
  if (operand.kind === 'database') return operand.scalar
  return { kind: 'value', type: typeOf(operand), value: (operand as KnownValue).value } as Value
}

/** The value that the database works out from some operands. */
export function compute(
  type: ValueType,
  operation: Operation,
  ...operands: Operand[]
): DatabaseValue {
  const args = operands.map(scalarOf)
  const refused = args.find((arg) => arg.kind === 'refused')
  const scalar = refused ?? { kind: 'computed', type, operation, args: args as Scalar[] }
  return { kind: 'database', type, scalar }
}

/**
 * Stands for a result of `SqlOnly` where that is absent. It is a value and not a refusal, so a test
 * that does not depend on it still translates. Prisma's target throws `needs-sql` for any other.
 */
export function needsSql(type: ValueType, ...operands: Operand[]): DatabaseValue {
  return compute(type, 'needsSql', ...operands)
}

/** Whether a value is a number that JavaScript and a database write with the same digits. */
export function hasExactDigits({ type, whole, scalar }: DatabaseValue): boolean {
  return type === 'number' && (!!whole || (scalar.kind !== 'refused' && printsAsInteger(scalar)))
}

/** Outcomes of one type as a single scalar, for the rows that have one of them. */
export function asOneScalar(cases: readonly Case[], type: ValueType): Scalar | Refused {
  const arms = cases.map(({ when, operand }) => ({
    when: simplify(when),
    value: scalarOf(operand),
  }))
  const { value: otherwise } = arms.pop() as (typeof arms)[number]
  for (const { when, value } of [...arms, { when: TRUE, value: otherwise }]) {
    const refused = value.kind === 'refused' ? value : refusalIn(when)
    if (refused) return refused
  }
  const open = arms.filter(({ when }) => when !== FALSE)
  while (open.at(-1)?.value === otherwise) open.pop()
  const certain = open.find(({ when }) => when === TRUE)
  if (certain || open.length === 0) return certain?.value ?? otherwise
  return { kind: 'cases', type, arms: open, otherwise } as Scalar
}

/** A database value as an operator sees it: a date as its time, a decimal as a double. */
export function toNumeric(operand: DatabaseValue): DatabaseValue | undefined {
  const { type, scalar, monotone } = operand
  if (type === 'number' || type === 'bigint') return operand
  if (type === 'decimal') {
    const number = compute('number', 'toNumber', operand)
    return { ...number, monotone: monotone?.at ? compose(monotone, Number) : monotone }
  }
  if (type !== 'date') return undefined
  const time = scalar.kind === 'column' ? compute('number', 'time', operand).scalar : scalar
  return { kind: 'database', type: 'number', scalar: time, monotone, whole: true }
}

/** A calculation on several columns is a source too: `Math.round(a / b * 100) > 20` is a bound on `a / b`. */
export function monotoneOf({ type, scalar, monotone }: DatabaseValue): Monotone | undefined {
  return monotone ?? (type === 'number' && isArithmetic(scalar) ? { source: scalar } : undefined)
}

/**
 * A monotone function with one more step, which must keep or reverse the order. `undo` guesses the
 * input at which the step crosses a goal. Without it, the guess is the goal itself.
 */
export function compose(
  monotone: Monotone | undefined,
  step: (value: never) => unknown,
  undo?: (goal: Crossing) => Crossing,
): Monotone | undefined {
  if (!monotone) return undefined
  const { at, guess } = monotone
  const composed = (source: never): unknown => {
    const input = at ? at(source) : source
    // NaN marks a source for which there is no value in order, such as text for a year past 9999.
    const result = Number.isNaN(input) ? NaN : step(input as never)
    // A search for a boundary runs every step dozens of times.
    if (typeof result === 'number') charge(0.1)
    else chargeFor(result)
    return result
  }
  const undone = undo && guess ? (goal: Crossing): Crossing => guess(undo(goal)) : (undo ?? guess)
  return extended(monotone, { at: composed, guess: undone })
}
