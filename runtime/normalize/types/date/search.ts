import { charge } from '../../../ir/budget.js'
import { DAY } from '../../../schema/domain.js'

export type Test = (time: number) => boolean

/** The first time that passes a test, which `low` fails and `high` passes. */
export function firstAfter(low: number, high: number, test: Test): number {
  return narrowed(low, high, test, 1)[1]
}

/**
 * Two times at most a day apart, of which the first fails a test and the second passes it, as `low`
 * and `high` do. A right guess is confirmed at once, by the times on both of its sides.
 */
export function bracket(low: number, high: number, test: Test, guess: number): [number, number] {
  let time = Math.round(guess)
  for (let step = 1; time > low && time < high; step = step === 1 ? DAY : step * 4) {
    if (test(time)) [high, time] = [time, time - step]
    else [low, time] = [time, time + step]
  }
  return narrowed(low, high, test, DAY)
}

function narrowed(low: number, high: number, test: Test, width: number): [number, number] {
  while (high - low > width) {
    const middle = low + Math.floor((high - low) / 2)
    if (test(middle)) high = middle
    else low = middle
  }
  return [low, high]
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
