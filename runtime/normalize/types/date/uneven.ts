import { charge } from '../../../ir/budget.js'
import { wallTime } from '../../../ir/dates.js'
import type { Origin } from '../../../ir/error.js'
import type { Filter, Refused } from '../../../ir/filter.js'
import { all, any, negate, TRUE } from '../../../ir/logic.js'
import { DAY } from '../../../schema/domain.js'
import type { DatabaseValue, Monotone } from '../../cases/operand.js'
import { compareNumber } from '../../compare/same-type.js'

/**
 * A function of a time that rises or falls with it on the whole, but may turn back at midnight or
 * around a change of clocks. A month after January 30 at 23:00 is later than a month after January
 * 31 at 01:00, since both are on February 28.
 */
export interface Uneven {
  at(time: number): number
  /** Two times that are further apart than this have their values in order. */
  readonly reach: number
  /** The times near which it consults the local clock, on its way from a time. */
  clockReadAt(time: number): readonly number[]
  /** Times at which it jumps by any amount. */
  readonly seams?: readonly number[] | undefined
}

type Test = (time: number) => boolean

/** The search stays short of the ends of `Date`, to leave room for what is added. */
const FARTHEST = 8e15

/** Enough for one range on each day of a month. */
const MAX_CHANGES = 64

/** No zone has changed its clocks and changed them back within this time. */
const SHORTEST_SEASON = 3 * DAY

/**
 * Lets comparisons of `uneven.at(time)` be solved. Each becomes one or a few ranges of `time`, which
 * are then solved in their turn.
 */
export function through(time: DatabaseValue, uneven: Uneven, refused: Refused): Monotone {
  return {
    source: refused,
    at: uneven.at,
    solve(operator, order, origin) {
      if (Number.isNaN(order(-FARTHEST) + order(FARTHEST))) return undefined
      const rowsWhere = (test: Test): Filter => {
        const changes = changesOf(test, uneven)
        if (changes.length > MAX_CHANGES) return refused
        return asRanges(time, test(-FARTHEST) ? [-Infinity, ...changes] : changes, origin)
      }
      const reaching = (): Filter => rowsWhere((at) => order(at) >= 0)
      const passing = (): Filter => rowsWhere((at) => order(at) > 0)
      if (operator === 'gte' || operator === 'gt') return operator === 'gt' ? passing() : reaching()
      if (operator === 'lte' || operator === 'lt')
        return negate(operator === 'lt' ? reaching() : passing())
      const equal = all([reaching(), negate(passing())])
      return operator === 'eq' ? equal : negate(equal)
    },
  }
}

/** `edges` holds the start of each range, followed by its end if it has one. */
function asRanges(time: DatabaseValue, edges: number[], origin: Origin | undefined): Filter {
  const ranges: Filter[] = []
  for (let index = 0; index < edges.length; index += 2) {
    const [start, end] = edges.slice(index) as [number, number?]
    const from = start === -Infinity ? TRUE : compareNumber(time, '>=', start, origin)
    const until = end === undefined ? TRUE : negate(compareNumber(time, '>=', end, origin))
    ranges.push(all([from, until]))
  }
  return any(ranges)
}

/** The times at which a test gives another answer than it did a millisecond before. */
function changesOf(test: Test, uneven: Uneven): number[] {
  const seams = [-FARTHEST, ...(uneven.seams ?? []), FARTHEST]
  // Between seams there is one crossing on the whole, and all the unevenness that matters is near it.
  const cuts = changesBetween(seams, test).flatMap((crossing) =>
    seams.includes(crossing) ? [] : cutsAround(crossing, uneven),
  )
  return changesBetween(
    [...new Set([...seams, ...cuts])].sort((a, b) => a - b),
    test,
  )
}

/** The same, for a test whose answer changes at most once from one cut up to the next. */
function changesBetween(cuts: readonly number[], test: Test): number[] {
  const changes: number[] = []
  let before: boolean | undefined
  for (let index = 1; index < cuts.length; index++) {
    charge(4)
    const [first, last] = [cuts[index - 1] as number, (cuts[index] as number) - 1]
    const atFirst = test(first)
    if (before === !atFirst) changes.push(first)
    before = test(last)
    if (before !== atFirst) changes.push(firstAfter(first, last, (at) => test(at) !== atFirst))
  }
  return changes
}

/** The first time that passes a test, which `low` fails and `high` passes. */
function firstAfter(low: number, high: number, test: Test): number {
  while (high - low > 1) {
    charge(2)
    const middle = low + Math.floor((high - low) / 2)
    if (test(middle)) high = middle
    else low = middle
  }
  return high
}

/** Every time near a crossing at which the function may turn back. */
function cutsAround(crossing: number, { reach, clockReadAt }: Uneven): number[] {
  const [start, end] = [crossing - reach - 1, crossing + reach]
  const readings = [...clockReadAt(crossing - 1), ...clockReadAt(crossing)]
  // Work on the calendar keeps the time of day, so the times that a change of clocks skips or
  // repeats matter on every day.
  const onTheClock = new Set([0])
  const offsets = new Set([0])
  if (readings.length > 0) offsets.add(offsetAt(start))
  for (const change of clockChangesNear(readings, reach)) {
    for (const offset of [offsetAt(change - 1), offsetAt(change)]) {
      onTheClock.add(timeOfDay(change + offset))
      if (change >= start && change <= end) offsets.add(offset)
    }
  }
  const cuts = [start, crossing, end]
  for (const offset of offsets) {
    for (const shown of onTheClock) {
      for (let cut = start + timeOfDay(shown - offset - start); cut < end; cut += DAY)
        cuts.push(cut)
    }
  }
  return cuts.filter((cut) => Math.abs(cut) < FARTHEST)
}

function clockChangesNear(times: readonly number[], distance: number): number[] {
  const seasons = new Set<number>()
  for (const time of times) {
    const last = (time + distance + 1) / SHORTEST_SEASON
    let season = Math.floor((time - distance - 2) / SHORTEST_SEASON)
    while (season <= last) seasons.add(season++)
  }
  return [...seasons].flatMap((season) => {
    charge(4)
    const [start, end] = [season * SHORTEST_SEASON, (season + 1) * SHORTEST_SEASON]
    const offset = offsetAt(start)
    return offset === offsetAt(end) ? [] : firstAfter(start, end, (at) => offsetAt(at) !== offset)
  })
}

/** `getTimezoneOffset()` would drop the seconds that old offsets have. */
function offsetAt(time: number): number {
  return wallTime(time) - time || 0
}

function timeOfDay(time: number): number {
  return time - Math.floor(time / DAY) * DAY
}
