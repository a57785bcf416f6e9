import type { Origin } from '../../ir/error.js'
import type { Comparison, Filter, Literal, Refused, Scalar } from '../../ir/filter.js'
import { all, any, constant, FALSE, negate, TRUE } from '../../ir/filters/logic.js'
import { applyBinary } from '../../ir/operators.js'
import type { ComparisonOperator } from '../../ir/tree.js'
import { canHoldText, domainOf } from '../../schema/domain.js'
import type { DatabaseValue, Monotone, Position } from '../cases/operand.js'
import { compareWith, solve } from './solve.js'
import { extended } from '../../ir/values.js'

// Comparisons whose two sides already have one type.

export const COMPARISONS: Record<ComparisonOperator, Comparison> = {
  '===': 'eq',
  '==': 'eq',
  '!==': 'ne',
  '!=': 'ne',
  '<': 'lt',
  '<=': 'lte',
  '>': 'gt',
  '>=': 'gte',
}

const MIRRORED: Partial<Record<ComparisonOperator, ComparisonOperator>> = {
  '<': '>',
  '<=': '>=',
  '>': '<',
  '>=': '<=',
}

export function mirrored(operator: ComparisonOperator): ComparisonOperator {
  return MIRRORED[operator] ?? operator
}

export function compareScalars(
  left: Scalar | Refused,
  operator: Comparison,
  right: Scalar | Refused,
  origin: Origin | undefined,
): Filter {
  if (left.kind === 'refused') return left
  if (right.kind === 'refused') return right
  const [dateA, dateB] = [dateIn(left), dateIn(right)]
  if (dateA && dateB) [left, right] = [dateA, dateB]
  return { kind: 'compare', left, operator, right, orNull: false, origin }
}

/** The date whose time a scalar is, where comparing the dates gives the same answer. */
export function dateIn(scalar: Scalar): Scalar | undefined {
  const date =
    scalar.kind === 'computed' && scalar.operation === 'time' ? scalar.args[0] : undefined
  return date?.kind === 'column' && !domainOf(date).finer ? date : undefined
}

function order(a: unknown, b: unknown): number {
  const [x, y] = [a as number, b as number]
  return x < y ? -1 : x > y ? 1 : x == y ? 0 : NaN
}

function solveFor(
  operand: DatabaseValue,
  operator: Comparison,
  goal: unknown,
  origin?: Origin,
): Filter | undefined {
  const { monotone } = operand
  if (!monotone) return undefined
  const at = (literal: Literal): unknown => {
    const isExact =
      typeof literal === 'bigint' || (monotone.takesDigits && typeof literal === 'string')
    const source = isExact ? literal : Number(literal)
    return monotone.at ? monotone.at(source as never) : source
  }
  const near = typeof goal === 'string' ? NaN : Number(goal)
  if (monotone.solve) {
    const guess = (isAbove: boolean): number => monotone.guess?.({ at: near, isAbove }).at ?? NaN
    return monotone.solve(operator, (source) => order(at(source), goal), origin, guess)
  }
  return solve(monotone, operator, (literal) => order(at(literal), goal), origin, near)
}

export function compareText(
  text: DatabaseValue,
  operator: ComparisonOperator,
  value: string,
  origin?: Origin,
): Filter {
  const comparison = COMPARISONS[operator]
  if (text.day && comparison === 'eq')
    return compareNumber(text.day.number, '===', text.day.parse(value), origin)
  const solved = solveFor(text, comparison, value, origin)
  const { scalar } = text
  if (solved || scalar.kind === 'refused') return solved ?? (scalar as Refused)
  if (comparison === 'eq') {
    if (scalar.kind === 'column' && !canHoldText(scalar, value)) return FALSE
    if (!fitsCase(scalar, value)) return FALSE
    if (text.equals) return text.equals(value)
    if (text.textOf) {
      const isBig = text.textOf.type === 'bigint'
      const isCanonical = /^(0|-?[1-9]\d*)$/.test(value) && (isBig || `${+value}` === value)
      return isCanonical
        ? compareNumber(text.textOf, '===', isBig ? BigInt(value) : +value, origin)
        : FALSE
    }
  }
  return compareWith(scalar, comparison, value, origin)
}

/** Text in lower case neither equals nor contains a capital letter, and the other way round. */
export function fitsCase(scalar: Scalar, text: string): boolean {
  const operation = scalar.kind === 'computed' && scalar.operation
  if (operation === 'lower') return text === text.toLowerCase()
  return operation !== 'upper' || text === text.toUpperCase()
}

export function compareNumber(
  number: DatabaseValue,
  operator: ComparisonOperator,
  goal: number | bigint,
  origin?: Origin,
): Filter {
  if (Number.isNaN(goal)) return FALSE
  const comparison = COMPARISONS[operator]
  const { scalar, monotone, position, byDay } = number
  const holdsAt = (value: number): boolean => applyBinary(operator, value, goal) as boolean
  // Every position past the first must give the same answer.
  if (position && goal <= (comparison === 'lt' || comparison === 'gte' ? 1 : 0)) {
    return atPositions(position, holdsAt)
  }
  const literal = monotone && literalFor(monotone, goal)
  if (literal !== undefined)
    return compareWith(monotone?.source as Scalar, comparison, literal, origin)
  const solved = solveFor(number, comparison, goal, origin)
  if (solved) return solved
  if (goal === Infinity || goal === -Infinity) return constant(holdsAt(0))
  const type = typeof goal as 'number' | 'bigint'
  const filter = compareScalars(scalar, comparison, { kind: 'value', type, value: goal }, origin)
  if (!byDay) return filter
  const test = (part: number): boolean => holdsAt(byDay.at(part) as number)
  return extended(filter, {
    daily: { column: byDay.column, getter: byDay.getter, test, negated: false },
  })
}

/** The goal as a literal for a plain column that can hold it. */
export function literalFor({ source, at }: Monotone, goal: number | bigint): Literal | undefined {
  if (at || source.kind !== 'column') return undefined
  const domain = domainOf(source)
  if (domain.finer || !domain.has(goal)) return undefined
  return source.type === 'date' ? new Date(goal as number) : goal === 0 ? 0 : goal
}

function atPositions({ found, first }: Position, holdsAt: (position: number) => boolean): Filter {
  const ifFound =
    holdsAt(0) === holdsAt(1)
      ? all([found, constant(holdsAt(0))])
      : holdsAt(0)
        ? first
        : all([found, negate(first)])
  return holdsAt(-1) ? any([negate(found), holdsAt(0) && holdsAt(1) ? TRUE : ifFound]) : ifFound
}
