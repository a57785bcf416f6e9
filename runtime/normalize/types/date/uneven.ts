import { charge } from '../../../ir/budget.js'
import type { Origin } from '../../../ir/error.js'
import type { Filter, Refused } from '../../../ir/filter.js'
import { all, any, negate, TRUE } from '../../../ir/filters/logic.js'
import { DAY } from '../../../schema/domain.js'
import type { DatabaseValue, Monotone } from '../../cases/operand.js'
import { compareNumber } from '../../compare/same-type.js'
import { clockChangesNear, offsetAt, type ClockChange } from './clock-changes.js'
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
  /** Set if, away from changes of clocks, it keeps the order of days at each time of day. */
  readonly keepsDayOrder?: boolean | undefined
  /** Times at whose time of day it is likely to step up or down, as a difference from them does. */
  readonly anchors?: readonly number[] | undefined
  /** Where changes of clocks affect it, on its way from a time: within `distance` of `times`. */
  readonly clocks?:
    { times(from: number): readonly number[]; readonly distance: number } | undefined
  /** Times at which it jumps by any amount. */
  readonly seams?: readonly number[] | undefined
}

/** The search stays short of the ends of `Date`, to leave room for what is added. */
export const FARTHEST = 8e15

/** Where a guess starts. Not the clock, so that one question is always answered in one way. */
const RECENTLY = Date.UTC(2025, 0)

/** The longest unit to which a date is rounded. */
const YEAR = 366 * DAY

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
    guess: ({ at: goal, isAbove }) => ({ at: timeGiving(goal, at), isAbove }),
    solve(operator, order, origin, guess) {
      if (Number.isNaN(order(-FARTHEST) + order(FARTHEST - 1))) return undefined
      const rowsWhere = (test: Test, isAbove: boolean): Filter => {
        const changes = changesOf(test, uneven, guess(isAbove))
        if (changes.length > MAX_CHANGES) return refused
        return asRanges(time, test(-FARTHEST) ? [-Infinity, ...changes] : changes, origin)
      }
      const reaching = (): Filter => rowsWhere((each) => order(each) >= 0, false)
      const passing = (): Filter => rowsWhere((each) => order(each) > 0, true)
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
  const first = closer(pace === 1 ? Math.round(goal) : RECENTLY)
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
  const { keepsDayOrder, turnsAtMidnight, clocks, reach } = uneven
  if (keepsDayOrder && !turnsAtMidnight && Math.abs(guess) < FARTHEST - reach) {
    // Only a change of clocks could make it cross again.
    const change = test(guess - 1) === test(guess) ? guess + 1 : guess
    const isAlone = !clocks || !clockChangesNear(clocks.times(change), clocks.distance + reach).size
    if (isAlone && test(change - 1) !== test(change)) return [change]
  }
  const seams = [-FARTHEST, ...(uneven.seams ?? []), FARTHEST]
  // Between seams there is one crossing on the whole, and all the unevenness that matters is near it.
  const cuts = [...seams, ...(clocks ? (uneven.anchors ?? []).flatMap(cutsInRepeatedHour) : [])]
  for (let index = 1; index < seams.length; index++) {
    const [low, high] = [seams[index - 1] as number, (seams[index] as number) - 1]
    const atLow = test(low)
    if (atLow === test(high)) continue
    const isBeyond: Test = (time) => time > high || (time >= low && test(time) !== atLow)
    cuts.push(...cutsAround(bracket(low, high, isBeyond, guess), isBeyond, uneven, guess))
  }
  return changesBetween(
    [...new Set(cuts)].sort((a, b) => a - b),
    test,
  )
}

/**
 * In an hour that is repeated, a time can be before another and yet later on the clock. A difference
 * may then be off by one, however far away its crossing is.
 */
function cutsInRepeatedHour(anchor: number): number[] {
  if (Number.isNaN(anchor)) return []
  return [...clockChangesNear([anchor], DAY)].flatMap(({ at, offsets: [before, after] }) =>
    [at, anchor, anchor + 1].flatMap((time) => [
      time - before + after,
      time,
      time + before - after,
    ]),
  )
}

/** Every time near a crossing at which the function may turn back, and those where it may cross. */
function cutsAround(
  crossing: [number, number],
  isBeyond: Test,
  uneven: Uneven,
  guess: number,
): number[] {
  const { isLocal, turnsAtMidnight, clocks, anchors = [guess] } = uneven
  const [before, after] = crossing
  const times = clocks ? [...clocks.times(before), ...clocks.times(after)] : []
  const changes = clocks ? [...clockChangesNear(times, clocks.distance + uneven.reach)] : []
  const offsetOf = (time: number): number => (isLocal ? offsetAt(time) : 0)
  const [start, end] = stretchAround(crossing, isBeyond, uneven, changes)
  // Work on the calendar keeps the time of day, so the times that a change of clocks skips or
  // repeats matter on every day.
  const onTheClock = new Set(turnsAtMidnight ? [0] : [])
  const offsets = new Set([offsetOf(start)])
  for (const change of changes) {
    for (const offset of change.offsets) {
      onTheClock.add(timeOfDay(change.at + offset))
      if (isLocal && change.at >= start && change.at <= end) offsets.add(offset)
    }
  }
  const cuts = [start, before, after, end]
  const everyDay = (shown: number, from: number, until: number): void => {
    for (const offset of offsets) {
      for (let cut = from + timeOfDay(shown - offset - from); cut <= until; cut += DAY)
        cuts.push(cut)
    }
  }
  for (const shown of onTheClock) everyDay(shown, start, end)
  // These only save halving.
  for (const anchor of anchors.filter(Number.isFinite)) {
    const shown = anchor + offsetOf(anchor)
    for (const each of [shown, shown + 1]) everyDay(each, before, after)
  }
  return cuts.filter((cut) => Math.abs(cut) < FARTHEST)
}

/** The times outside which a test has one answer on each side of its crossing. */
function stretchAround(
  [before, after]: [number, number],
  isBeyond: Test,
  { reach, isLocal, turnsAtMidnight, keepsDayOrder }: Uneven,
  changes: readonly ClockChange[],
): [number, number] {
  if (!keepsDayOrder || changes.length > 0) {
    // On its way to the end of a week, a late evening can land in the next, on each day of that week.
    const isFar = turnsAtMidnight && keepsDayOrder && changes.some(skipsEndOfDay)
    return [before - (isFar ? YEAR : reach), after + (isFar ? YEAR : reach)]
  }
  if (!turnsAtMidnight) return [before, after]
  // If a day ends short of the crossing, all before it do. If one starts beyond, all after it do.
  let start = before - timeOfDay(before + (isLocal ? offsetAt(before) : 0))
  let end = start + DAY
  while (isBeyond(start - 1)) start -= DAY
  while (!isBeyond(end)) end += DAY
  return [start, Math.max(end, after)]
}

function skipsEndOfDay({ at, offsets: [before, after] }: ClockChange): boolean {
  return timeOfDay(at + before) + after - before >= DAY
}

function timeOfDay(time: number): number {
  return time - Math.floor(time / DAY) * DAY
}
