// The range that a computed number keeps to for every row, from the types of its columns:
//
//     Math.floor(date.getUTCMonth() / 3) + 1   is whole, and lies from 1 to 4

import type { Aggregate, Computed, Operation, Scalar } from '../ir/filter.js'
import { fieldOf } from '../ir/filters/states.js'
import type { ScalarField } from '../ir/model.js'
import { nativeTypeOf } from './native/native.js'

export interface Range {
  readonly min: number
  readonly max: number
  readonly isWhole: boolean
}

export type RangeOf = (scalar: Scalar) => Range

const whole = (min: number, max: number): Range => ({ min, max, isWhole: true })
const ANY: Range = { min: -Infinity, max: Infinity, isWhole: false }
/** Beyond this a sum depends on the order of its terms, which the manual lists as a limit. */
const SUMS = whole(-(2 ** 53), 2 ** 53)
const COUNTS = whole(0, 2 ** 31 - 1)

const FIXED: Partial<Record<Operation, Range>> = {
  length: whole(0, 2 ** 32),
  occurrences: whole(0, 2 ** 32),
  time: whole(-8.64e15, 8.64e15),
  year: whole(-300_000, 300_000),
  month: whole(0, 11),
  day: whole(1, 31),
  weekday: whole(0, 6),
  hours: whole(0, 24),
  minutes: whole(0, 59),
  seconds: whole(0, 59),
  milliseconds: whole(0, 999),
}

export const sizeOfRange = ({ min, max }: Range): number => Math.max(-min, max)

function rangeOfInt(field: ScalarField): Range {
  const { min, max, literalAt } = nativeTypeOf(field).domain!
  return whole(Number(literalAt(min)), Number(literalAt(max)))
}

export const rangeOfNumber = rangesFor(rangeOfInt)

export const USUAL_INT = 2 ** 32

/** The range of a number in a row whose every `Int` is from 1 to `USUAL_INT`. */
export const positiveRange = /* @__PURE__ */ rangesFor(() => whole(1, USUAL_INT))

/** The range of a number if every `Int` keeps to 32 bits, which SQLite does not enforce. */
const usualRange = rangesFor(() => whole(-USUAL_INT, USUAL_INT))

/** Whether terms are whole and so small that their sum is the same in any order. */
export function addsExactly(term: Scalar): boolean {
  const range = usualRange(term)
  return range.isWhole && sizeOfRange(range) <= 2 ** 40
}

/** Whether JavaScript prints a number as the digits of an integer. Above 2^54 it rounds the last ones. */
export function printsAsInteger(scalar: Scalar): boolean {
  const range = rangeOfNumber(scalar)
  return range.isWhole && sizeOfRange(range) <= 2 ** 54
}

function rangesFor(ofInt: (field: ScalarField) => Range): RangeOf {
  const known = new WeakMap<Scalar, Range>()
  const rangeOf = (scalar: Scalar): Range => {
    let range = known.get(scalar)
    if (!range) known.set(scalar, (range = scalar.type === 'number' ? find(scalar) : ANY))
    return range
  }
  const find = (scalar: Scalar): Range => {
    switch (scalar.kind) {
      case 'value': {
        const value = scalar.value as number
        return { min: value, max: value, isWhole: Number.isInteger(value) }
      }
      case 'column': {
        const field = fieldOf(scalar)
        return field?.kind === 'scalar' && field.type === 'Int' ? ofInt(field) : ANY
      }
      case 'aggregate':
        return ofTotal(scalar, scalar.value && rangeOf(scalar.value))
      case 'cases':
        return scalar.arms.map((arm) => rangeOf(arm.value)).reduce(union, rangeOf(scalar.otherwise))
      case 'computed':
        return FIXED[scalar.operation] ?? ofOperation(scalar, scalar.args.map(rangeOf))
    }
  }
  return rangeOf
}

function union(a: Range, b: Range): Range {
  const [min, max] = [Math.min(a.min, b.min), Math.max(a.max, b.max)]
  return { min, max, isWhole: a.isWhole && b.isWhole }
}

function ofTotal({ first, summary, order, value }: Aggregate, item: Range | undefined): Range {
  if (first) return union(COUNTS, whole(-1, -1))
  if (!item || summary === 'distinct') return COUNTS
  if (summary || order) return union(item, whole(0, 0))
  if (!item.isWhole) return ANY
  return addsExactly(value!) ? SUMS : { ...ANY, isWhole: true }
}

function ofOperation({ operation }: Computed, [a = ANY, b = ANY]: readonly Range[]): Range {
  const isWhole = a.isWhole && b.isWhole
  // Each of these keeps or reverses the order of either side, and so does its rounding.
  const atCorners = (work: (x: number, y: number) => number): Range => {
    const ends = [a.min, a.max].flatMap((x) => [work(x, b.min), work(x, b.max)])
    const [min, max] = [Math.min(...ends), Math.max(...ends)]
    return Number.isNaN(min) ? { ...ANY, isWhole } : { min, max, isWhole }
  }
  const around = (size: number): Range => ({ min: -size, max: size, isWhole })
  switch (operation) {
    case 'add':
      return atCorners((x, y) => x + y)
    case 'subtract':
      return atCorners((x, y) => x - y)
    case 'multiply':
      return atCorners((x, y) => x * y)
    case 'divide':
      if (b.min > 0 || b.max < 0) return { ...atCorners((x, y) => x / y), isWhole: false }
      return b.isWhole ? { ...around(sizeOfRange(a)), isWhole: false } : ANY
    case 'remainder':
      return around(Math.min(sizeOfRange(a), sizeOfRange(b)))
    case 'min':
    case 'max':
      return atCorners(Math[operation])
    case 'abs':
      return { min: 0, max: sizeOfRange(a), isWhole: a.isWhole }
    case 'floor':
    case 'ceil':
    case 'round':
    case 'trunc':
      return whole(Math[operation](a.min), Math[operation](a.max))
    default:
      return ANY
  }
}
