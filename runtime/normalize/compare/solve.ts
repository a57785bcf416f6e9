import { charge } from '../../ir/budget.js'
import type { Origin } from '../../ir/error.js'
import type { Comparison, Filter, Literal, Scalar, Value } from '../../ir/filter.js'
import { all, constant, negate } from '../../ir/filters/logic.js'
import { domainOf } from '../../schema/domain.js'
import type { Monotone } from '../cases/operand.js'
import { firstWhere } from './first-where.js'

export function compareWith(
  left: Scalar,
  operator: Comparison,
  value: Literal,
  origin: Origin | undefined,
): Filter {
  const right = { kind: 'value', type: left.type, value } as Value
  return { kind: 'compare', left, operator, right, orNull: false, origin }
}

/**
 * Turns a comparison of a monotone value into one of its source, so that an index serves it:
 *
 *     10 - n * 2 > 3   becomes   n < 4
 *
 * The boundary is found by running the JavaScript, so rounding and time zones come out right.
 * `order` is below zero, zero or above zero, as a source's value is below, at or above the goal.
 * Where the goal is a number, the search starts at the monotone's guess for it.
 * Gives nothing if the value is not a number at either end.
 */
export function solve(
  monotone: Monotone,
  operator: Comparison,
  order: (literal: Literal) => number,
  origin: Origin | undefined,
  goal: number = NaN,
): Filter | undefined {
  const { source, isPositive, exceeds } = monotone
  const domain = domainOf(source as Scalar)
  const orderAt = (index: bigint): number => {
    charge(0.6)
    return order(domain.literalAt(index))
  }
  const slope = orderAt(domain.max) - orderAt(domain.min)
  if (Number.isNaN(slope)) return undefined
  const direction = slope < 0 ? -1 : 1
  const guess = (isAbove: boolean): bigint | undefined => {
    const at = monotone.guess?.({ at: goal, isAbove }).at ?? goal
    return Number.isFinite(at) ? domain.indexNear?.(at) : undefined
  }
  const reaches = (): bigint =>
    firstWhere(domain, (index) => orderAt(index) * direction >= 0, guess(direction < 0))
  const passes = (): bigint =>
    firstWhere(domain, (index) => orderAt(index) * direction > 0, guess(direction > 0))

  const from = (start: bigint, preferStrict: boolean): Filter => {
    if (start === domain.min || start > domain.max) return constant(start === domain.min)
    if (isPositive && start === 1n) return isPositive
    if (source.kind === 'refused') return source
    const [before, first] = [domain.literalAt(start - 1n), domain.literalAt(start)]
    const gain = roughness(first) - roughness(before)
    const isNeater = gain === 0 ? preferStrict : gain > 0
    const strict = domain.isEdge?.(start - 1n) ?? (!domain.finer && isNeater)
    if (exceeds) return strict ? exceeds('gt', before) : exceeds('gte', first)
    return compareWith(source, strict ? 'gt' : 'gte', strict ? before : first, origin)
  }

  if (operator === 'ne') return negate(solve(monotone, 'eq', order, origin, goal) as Filter)
  if (operator === 'eq') {
    const [start, end] = [reaches(), passes()]
    if (start >= end) return constant(false)
    const isSpan = domain.finer || domain.isEdge || exceeds
    const isOne = end - start === 1n && !isSpan && !(isPositive && start === 0n)
    if (!isOne || source.kind === 'refused')
      return all([from(start, false), negate(from(end, true))])
    return compareWith(source, 'eq', domain.literalAt(start), origin)
  }
  const upwards = (operator === 'gt' || operator === 'gte') === direction > 0
  const strict = operator === 'gt' || operator === 'lt'
  const beyond = upwards === strict ? from(passes(), true) : from(reaches(), false)
  return upwards ? beyond : negate(beyond)
}

/** Of `> 2.5` and `>= 2.5000000000000004`, people write the first. Whole numbers are all as good. */
function roughness(literal: Literal): number {
  if (typeof literal === 'object') return +literal % 1000 === 0 ? 0 : 1
  return `${literal}`.replace(/^-?\d+/, '').length
}
