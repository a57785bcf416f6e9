// What the literals in a test of totals tell before any row is read.

import type { Comparison, Filter, Operation, Scalar } from '../../../ir/filter.js'

type Numeric = number | bigint

/** A bigint is not `===` to the number of the same size. */
const differ = (a: Numeric, b: Numeric): boolean => Boolean(Number(a > b) - Number(a < b))

const HOLDS: Record<Comparison, (a: Numeric, b: Numeric) => boolean> = {
  eq: (a, b) => !Number.isNaN(a) && !Number.isNaN(b) && !differ(a, b),
  ne: differ,
  lt: (a, b) => a < b,
  lte: (a, b) => a <= b,
  gt: (a, b) => a > b,
  gte: (a, b) => a >= b,
}

/** NaN stands for the NULL that a zero divisor gives, and fails every test as that does. */
const ON_DOUBLES: Partial<Record<Operation, (a: number, b: number) => number>> = {
  add: (a, b) => a + b,
  subtract: (a, b) => a - b,
  multiply: (a, b) => a * b,
  divide: (a, b) => (b === 0 ? NaN : a / b),
  remainder: (a, b) => a % b,
  abs: Math.abs,
  floor: Math.floor,
  ceil: Math.ceil,
  round: Math.round,
  trunc: Math.trunc,
  min: Math.min,
  max: Math.max,
}

/** The answer for a parent with no children, if it is the same for all of them. */
export function whenEmpty(filter: Filter): boolean | undefined {
  switch (filter.kind) {
    case 'and':
    case 'or': {
      const answers = filter.parts.map(whenEmpty)
      if (answers.includes(undefined)) return undefined
      return filter.kind === 'and' ? !answers.includes(false) : answers.includes(true)
    }
    case 'exists':
      return filter.negated
    case 'compare': {
      const [a, b] = [emptyValue(filter.left), emptyValue(filter.right)]
      return a === undefined || b === undefined ? undefined : HOLDS[filter.operator](a, b)
    }
    case 'in': {
      const value = emptyValue(filter.left)
      if (value === undefined || !filter.values.every(isNumeric)) return undefined
      const isAmong = filter.values.some((other) => HOLDS.eq(value, other))
      return !Number.isNaN(value) && isAmong !== filter.negated
    }
    default:
      return undefined
  }
}

const isNumeric = (value: unknown): value is Numeric =>
  typeof value === 'number' || typeof value === 'bigint'

function emptyValue(value: Scalar): Numeric | undefined {
  if (value.kind === 'aggregate') return value.type === 'bigint' ? 0n : 0
  // A decimal meets only the zero of an empty sum here, so its sign is enough.
  if (value.kind === 'value' && value.type === 'decimal')
    return value.value === '0' ? 0n : `${value.value}`.startsWith('-') ? -1n : 1n
  if (value.kind === 'value') return isNumeric(value.value) ? value.value : undefined
  if (value.kind !== 'computed') return undefined
  const args = value.args.map(emptyValue)
  const isOnDoubles = args.every((arg) => typeof arg === 'number')
  return isOnDoubles ? ON_DOUBLES[value.operation]?.(args[0]!, args[1]!) : undefined
}

/** For `count >= n` or its opposite, however it is written: n, and which of the two it is. */
export function thresholdOf(filter: Filter): { least: number; negated: boolean } | undefined {
  if (filter.kind !== 'compare') return undefined
  const { left, operator, right } = filter
  if (left.kind !== 'aggregate' || left.value || operator === 'eq' || operator === 'ne') {
    return undefined
  }
  if (right.kind !== 'value' || typeof right.value !== 'number') return undefined
  const isPast = operator === 'gt' || operator === 'lte'
  const least = isPast ? Math.floor(right.value) + 1 : Math.ceil(right.value)
  const negated = operator === 'lt' || operator === 'lte'
  return least >= 1 && least < 2 ** 31 ? { least, negated } : undefined
}

/** The numbers with which a test compares its totals, if it does nothing else with them. */
export function boundariesOf(filter: Filter): number[] | undefined {
  if (filter.kind === 'exists') return []
  if (filter.kind === 'and' || filter.kind === 'or') {
    const lists = filter.parts.map(boundariesOf)
    return lists.includes(undefined) ? undefined : (lists.flat() as number[])
  }
  if (filter.kind !== 'compare' || filter.left.kind !== 'aggregate') return undefined
  const { right } = filter
  return right.kind === 'value' && typeof right.value === 'number' && Math.abs(right.value) < 1e200
    ? [right.value]
    : undefined
}
