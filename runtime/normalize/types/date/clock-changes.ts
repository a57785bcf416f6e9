import { charge } from '../../../ir/budget.js'
import { TELLING_TIMES, wallTime } from '../../../ir/dates.js'
import { DAY } from '../../../schema/domain.js'
import { firstAfter } from './search.js'

/** A time at which the offset of local time from UTC changes. */
export interface ClockChange {
  readonly at: number
  readonly offsets: readonly [before: number, after: number]
}

/** No zone has changed its clocks and changed them back within this time. */
const SHORTEST_SEASON = 3 * DAY

/** The changes are looked for, and cached, in blocks of this length. */
const BLOCK = 20 * SHORTEST_SEASON
const MAX_BLOCKS = 2000

let cached = { zone: '', blocks: new Map<number, ClockChange[]>() }

/** The changes of the process's zone that lie within a distance of any of the times. */
export function clockChangesNear(times: readonly number[], distance: number): Set<ClockChange> {
  const zone = TELLING_TIMES.map(offsetAt).join()
  if (cached.zone !== zone || cached.blocks.size > MAX_BLOCKS) cached = { zone, blocks: new Map() }
  const changes = new Set<ClockChange>()
  for (const time of times) {
    const last = (time + distance) / BLOCK
    for (let block = Math.floor((time - distance - 1) / BLOCK); block <= last; block++) {
      charge(40)
      const found = cached.blocks.get(block) ?? changesFrom(block * BLOCK)
      cached.blocks.set(block, found)
      for (const change of found) if (Math.abs(change.at - time) <= distance) changes.add(change)
    }
  }
  return changes
}

/** The first change after a time, if it comes within a day. Otherwise Infinity. */
export function clockChangeWithinADay(time: number): number {
  const offset = new Date(time).getTimezoneOffset()
  const hasChanged = (later: number): boolean => new Date(later).getTimezoneOffset() !== offset
  return hasChanged(time + DAY) ? firstAfter(time, time + DAY, hasChanged) : Infinity
}

function changesFrom(start: number): ClockChange[] {
  const changes: ClockChange[] = []
  let before = offsetAt(start)
  for (let time = start; time < start + BLOCK; time += SHORTEST_SEASON) {
    const after = offsetAt(time + SHORTEST_SEASON)
    if (after === before) continue
    const at = firstAfter(time, time + SHORTEST_SEASON, (each) => offsetAt(each) !== before)
    changes.push({ at, offsets: [before, after] })
    before = after
  }
  return changes
}

export function offsetAt(time: number): number {
  return wallTime(time) - time || 0
}
