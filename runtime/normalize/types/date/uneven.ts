import { charge } from '../../../ir/budget.js'
import type { Origin } from '../../../ir/error.js'
import type { Filter, Refused } from '../../../ir/filter.js'
import { all, any, negate, TRUE } from '../../../ir/logic.js'
import { DAY } from '../../../schema/domain.js'
import type { DatabaseValue, Monotone } from '../../cases/operand.js'
import { compareNumber } from '../../compare/same-type.js'
import { clockChangesNear, offsetAt } from './clock-changes.js'
import { bracket, changesBetween, type Test } from './search.js'

/**
 * A function of a time that rises or falls with it on the whole, but may turn back at midnight or
 * around a change of clocks. A month after January 30 at 23:00 is later than a month after January
 * 31 at 01:00, since both are on February 28.
 */
export interface Uneven {
  at(time: number): number
  /** Two times that are further apart than this have their values in order. */
  readonly reach: number
  /** Whether it reads the time that it is given on the local clock, and not as UTC. */
  readonly isLocal: boolean
  readonly turnsAtMidnight: boolean
  /** Where changes of clocks affect it, on its way from a time: within `distance` of `times`. */
  readonly clocks?: { times(from: number): readonly number[]; readonly distance: number } | undefined
  /** Times at which it jumps by any amount. */
  readonly seams?: readonly number[] | undefined
}

/** The search stays short of the ends of `Date`, to leave room for what is added. */
export const FARTHEST = 8e15

/** Enough for one range on each day of a month. */
const MAX_CHANGES = 64

/**
 * Lets comparisons of `uneven.at(time)` be solved. Each becomes one or a few ranges of `time`, which
 * are then solved in their turn.
 */
export function through(time: DatabaseValue, uneven: Uneven, refused: Refused): Monotone {
  const at = remembering(uneven.at)
  return {
    source: refused,
    at,
    solve(operator, order, origin, goal) {
      if (Number.isNaN(order(-FARTHEST) + order(FARTHEST - 1))) return undefined
      const guess = timeGiving(goal, at)
      const rowsWhere = (test: Test): Filter => {
        const changes = changesOf(test, uneven, guess)
        if (changes.length > MAX_CHANGES) return refused
        return asRanges(time, test(-FARTHEST) ? [-Infinity, ...changes] : changes, origin)
      }
      const reaching = (): Filter => rowsWhere((each) => order(each) >= 0)
      const passing = (): Filter => rowsWhere((each) => order(each) > 0)
      if (operator === 'gte' || operator === 'gt') return operator === 'gt' ? passing() : reaching()
      if (operator === 'lte' || operator === 'lt')
        return negate(operator === 'lt' ? reaching() : passing())
      const equal = all([reaching(), negate(passing())])
      return operator === 'eq' ? equal : negate(equal)
    },
  }
}

function remembering(at: (time: number) => number): (time: number) => number {
  const values = new Map<number, number>()
  return (time) => {
    charge(2)
    const value = values.get(time) ?? at(time)
    values.set(time, value)
    return value
  }
}

/** A guess, which takes the function for a straight line and then corrects for its bends. */
function timeGiving(goal: number, at: (time: number) => number): number {
  const slope = (at(FARTHEST - 1) - at(-FARTHEST)) / (2 * FARTHEST)
  // One that gives a date keeps pace with its argument, and so can be guessed to the millisecond.
  const pace = Math.abs(slope - 1) < 0.001 ? 1 : slope
  const closer = (time: number): number => Math.round(time + (goal - at(time)) / pace)
  const first = closer(Date.now())
  return Math.abs(first) < FARTHEST ? closer(first) : NaN
}

/** `edges` holds the start of each range, followed by its end if it has one. */
function asRanges(time: DatabaseValue, edges: number[], origin: Origin | undefined): Filter {
  // People write `> noon`, and not `>= noon and a millisecond`.
  const from = (edge: number): Filter =>
    edge % 1000 === 1
      ? compareNumber(time, '>', edge - 1, origin)
      : compareNumber(time, '>=', edge, origin)
  const ranges: Filter[] = []
  for (let index = 0; index < edges.length; index += 2) {
    const [start, end] = edges.slice(index) as [number, number?]
    const until = end === undefined ? TRUE : negate(from(end))
    ranges.push(all([start === -Infinity ? TRUE : from(start), until]))
  }
  return any(ranges)
}

/** The times at which a test gives another answer than it did a millisecond before. */
function changesOf(test: Test, uneven: Uneven, guess: number): number[] {
  const seams = [-FARTHEST, ...(uneven.seams ?? []), FARTHEST]
  // Between seams there is one crossing on the whole, and all the unevenness that matters is near it.
  const cuts = seams.slice(1).flatMap((end, index) => {
    const start = seams[index] as number
    const atStart = test(start)
    if (atStart === test(end - 1)) return []
    return cutsAround(bracket(start, end - 1, (time) => test(time) !== atStart, guess), uneven)
  })
  const inOrder = [...new Set([...seams, ...cuts])].sort((a, b) => a - b)
  return changesBetween(inOrder, test)
}

/** Every time near a crossing at which the function may turn back. */
function cutsAround([before, after]: [number, number], uneven: Uneven): number[] {
  const { reach, isLocal, turnsAtMidnight, clocks } = uneven
  const [start, end] = [before - reach, after + reach]
  // Work on the calendar keeps the time of day, so the times that a change of clocks skips or
  // repeats matter on every day.
  const onTheClock = new Set(turnsAtMidnight ? [0] : [])
  const offsets = new Set([isLocal ? offsetAt(start) : 0])
  if (clocks) {
    const times = [...clocks.times(before), ...clocks.times(after)]
    for (const change of clockChangesNear(times, clocks.distance + reach)) {
      for (const offset of change.offsets) {
        onTheClock.add(timeOfDay(change.at + offset))
        if (isLocal && change.at >= start && change.at <= end) offsets.add(offset)
      }
    }
  }
  const cuts = [start, before, after, end]
  for (const offset of offsets) {
    for (const shown of onTheClock) {
      for (let cut = start + timeOfDay(shown - offset - start); cut < end; cut += DAY) cuts.push(cut)
    }
  }
  return cuts.filter((cut) => Math.abs(cut) < FARTHEST)
}

function timeOfDay(time: number): number {
  return time - Math.floor(time / DAY) * DAY
}
