// While a plan is made: tests of a column against a veiled value, which leave each later call only
// the check that the column can hold its value. Each gives what the general path gives, or nothing.

import type { Origin } from '../../ir/error.js'
import { derived, holding, slotIn } from '../../ir/rehearsal/facts.js'
import type { Column, Filter, Literal, TestOf, Value } from '../../ir/filter.js'
import { negate } from '../../ir/filters/logic.js'
import { isEquality } from '../../ir/operators.js'
import type { ComparisonOperator } from '../../ir/tree.js'
import { isDate } from '../../ir/values.js'
import { canHoldText } from '../../schema/domain.js'
import type { DatabaseValue, KnownValue, Operand } from '../cases/operand.js'
import { COMPARISONS, literalFor, mirrored } from './same-type.js'

export function isVeiled(operand: Operand): operand is KnownValue {
  return operand.kind === 'known' && slotIn(operand) !== undefined
}

export function compareVeiled(
  operator: ComparisonOperator,
  a: Operand,
  b: Operand,
  origin: Origin | undefined,
): Filter | undefined {
  if (b.kind === 'database' && isVeiled(a)) return compareVeiled(mirrored(operator), b, a, origin)
  if (a.kind !== 'database' || !isVeiled(b)) return undefined
  if (operator === '!==' || operator === '!=') {
    const test = compareVeiled('===', a, b, origin)
    return test && negate(test)
  }
  const text = textColumnOf(a)
  const left = text ?? orderedColumnOf(a)
  if (!left) return undefined
  const value = derived(b, text ? textFor(text) : boundFor(a, isEquality(operator)))
  if (value === undefined) return undefined
  const right = holding({ kind: 'value', type: left.type, value } as Value)
  return { kind: 'compare', left, operator: COMPARISONS[operator], right, orNull: false, origin }
}

export function searchVeiled(
  operator: TestOf<'text'>['operator'],
  text: Operand,
  part: Operand | undefined,
  origin: Origin | undefined,
): Filter | undefined {
  const left = text.kind === 'database' && part && isVeiled(part) && textColumnOf(text)
  const value = left ? derived(part as KnownValue, unlessEmpty) : undefined
  if (!left || value === undefined) return undefined
  const right = holding<Value>({ kind: 'value', type: 'string', value })
  return { kind: 'text', operator, left, right, negated: false, orNull: false, origin }
}

function unlessEmpty(value: unknown): string | undefined {
  return typeof value === 'string' && value !== '' ? value : undefined
}

function textColumnOf({ type, scalar, monotone, guessed }: DatabaseValue): Column | undefined {
  return type === 'string' && scalar.kind === 'column' && !monotone && !guessed ? scalar : undefined
}

function orderedColumnOf({ type, monotone, guessed }: DatabaseValue): Column | undefined {
  if (!monotone || monotone.at || monotone.solve || guessed) return undefined
  const { source } = monotone
  return (type === 'number' || type === 'date') && source.kind === 'column' ? source : undefined
}

function textFor(column: Column): (value: unknown) => Literal | undefined {
  return (value) => (typeof value === 'string' && canHoldText(column, value) ? value : undefined)
}

function boundFor(
  { type, monotone }: DatabaseValue,
  isEqual: boolean,
): (value: unknown) => Literal | undefined {
  if (type === 'number') {
    return (value) => (typeof value === 'number' ? literalFor(monotone!, value) : undefined)
  }
  return (value) => (!isEqual && isDate(value) ? literalFor(monotone!, +value) : undefined)
}
