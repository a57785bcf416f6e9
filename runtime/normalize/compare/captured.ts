// `compare` and `search`, where a side may be a captured value. Between a bare column and a value
// that it can hold, the test has one shape, so the cache need only check each call's value.
// For anything else the cache runs the general function again.

import { decoyIn, derived, fact, holding, varying } from '../../cache/hooks.js'
import type { Origin } from '../../ir/error.js'
import type { Column, Filter, Literal, TestOf, Value } from '../../ir/filter.js'
import { negate } from '../../ir/filters/logic.js'
import { isEquality } from '../../ir/operators.js'
import type { ComparisonOperator } from '../../ir/tree.js'
import { isDate } from '../../ir/values.js'
import { canHoldText } from '../../schema/domain.js'
import type { DatabaseValue, KnownValue, Operand } from '../cases/operand.js'
import { search } from '../types/text/search.js'
import { compare } from './compare.js'
import { compareScalars, COMPARISONS, literalFor, mirrored } from './same-type.js'

export function compareOperands(
  operator: ComparisonOperator,
  a: Operand,
  b: Operand,
  origin: Origin | undefined,
): Filter {
  const test = columnTest(operator, a, b, origin) ?? columnTest(mirrored(operator), b, a, origin)
  return test ?? varying(compare, operator, a, b, origin)
}

export function searchText(
  operator: TestOf<'text'>['operator'],
  text: Operand,
  part: Operand,
  origin: Origin | undefined,
): Filter {
  const left = text.kind === 'database' && isCaptured(part) && textColumnOf(text)
  const right =
    left && literalOf(left, part as KnownValue, (value) => (value as string) || undefined)
  return left && right
    ? { kind: 'text', operator, left, right, negated: false, orNull: false, origin }
    : varying(search, operator, text, part, origin)
}

export function isKnownText(operand: Operand): boolean {
  return operand.kind === 'known' && fact(operand, (value) => typeof value === 'string')
}

function isCaptured(operand: Operand): operand is KnownValue {
  return operand.kind === 'known' && decoyIn(operand) !== undefined
}

function columnTest(
  operator: ComparisonOperator,
  a: Operand,
  b: Operand,
  origin: Origin | undefined,
): Filter | undefined {
  if (a.kind !== 'database' || !isCaptured(b)) return undefined
  if (operator === '!==' || operator === '!=') {
    const test = columnTest('===', a, b, origin)
    return test && negate(test)
  }
  const text = textColumnOf(a)
  const left = text ?? orderedColumnOf(a)
  const right = left && literalOf(left, b, text ? textFor(text) : boundFor(a, isEquality(operator)))
  return right && compareScalars(left, COMPARISONS[operator], right, origin)
}

/** Gives a value as a literal, if a column can hold it. */
export type MakeLiteral = (value: unknown) => Literal | undefined

function literalOf({ type }: Column, given: KnownValue, make: MakeLiteral): Value | undefined {
  const value = derived(given, make)
  return value === undefined
    ? undefined
    : holding({ kind: 'value', type, value } as Value, { value })
}

function textColumnOf({ type, scalar, monotone, guessed }: DatabaseValue): Column | undefined {
  return type === 'string' && scalar.kind === 'column' && !monotone && !guessed ? scalar : undefined
}

function orderedColumnOf({ type, monotone, guessed }: DatabaseValue): Column | undefined {
  if (!monotone || monotone.at || monotone.solve || guessed) return undefined
  const { source } = monotone
  return (type === 'number' || type === 'date') && source.kind === 'column' ? source : undefined
}

function textFor(column: Column): MakeLiteral {
  return (value) => (typeof value === 'string' && canHoldText(column, value) ? value : undefined)
}

function boundFor({ type, monotone }: DatabaseValue, isEqual: boolean): MakeLiteral {
  return (value) => {
    const fits = type === 'number' ? typeof value === 'number' : !isEqual && isDate(value)
    return fits ? literalFor(monotone!, Number(value)) : undefined
  }
}
