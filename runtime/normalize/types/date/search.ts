import { charge } from '../../../ir/budget.js'
import { DAY } from '../../../schema/domain.js'
import { firstWhere } from '../../compare/first-where.js'

export type Test = (time: number) => boolean

/** The first time that passes a test, which `low` fails and `high` passes. */
export function firstAfter(low: number, high: number, test: Test): number {
  const range = { min: BigInt(low + 1), max: BigInt(high - 1) }
  return Number(firstWhere(range, (time) => test(Number(time))))
}

/**
 * Two times at most a day apart, of which the first fails a test and the second passes it, as `low`
 * and `high` do. It steps from the guess by whole days.
 */
export function bracket(low: number, high: number, test: Test, guess: number): [number, number] {
  const from = guess > low && guess < high ? guess : low + 1
  const timeAt = (days: bigint): number => Math.min(high, Math.max(low, from + Number(days) * DAY))
  const min = BigInt(Math.floor((low - from) / DAY))
  const max = BigInt(Math.ceil((high - from) / DAY))
  const first = firstWhere({ min, max }, (days) => test(timeAt(days)), 0n)
  return [timeAt(first - 1n), timeAt(first)]
}

/**
 * The times at which a test gives another answer than a millisecond before. From one cut up to the
 * next, its answer may change only once.
 */
export function changesBetween(cuts: readonly number[], test: Test): number[] {
  const changes: number[] = []
  let before: boolean | undefined
  for (let index = 1; index < cuts.length; index++) {
    charge(0.5)
    const [first, last] = [cuts[index - 1] as number, (cuts[index] as number) - 1]
    const atFirst = test(first)
    if (before === !atFirst) changes.push(first)
    before = test(last)
    if (before !== atFirst) changes.push(firstAfter(first, last, (at) => test(at) !== atFirst))
  }
  return changes
}
