import type { Scalar } from '../../../../ir/filter.js'
import { rangeOfNumber, sizeOfRange } from '../../../../schema/ranges.js'

/** The most that a number can be in size, if it is known to be whole. Otherwise Infinity. */
export function wholeBound(scalar: Scalar): number {
  const range = rangeOfNumber(scalar)
  return range.isWhole ? sizeOfRange(range) : Infinity
}

export function isSmallWhole(scalar: Scalar): boolean {
  return wholeBound(scalar) < 2 ** 62
}
