import type { Daily } from '../../../ir/filter.js'
import { DAY } from '../../../schema/domain.js'
import type { Crossing } from '../../cases/operand.js'
import { wholeAbove } from '../number/undo.js'
import { clockChangeWithinADay, offsetAt } from './clock-changes.js'

/** For the search of a boundary: guesses the time at which the year crosses a goal. */
export function newYear(getter: string): (goal: Crossing) => Crossing {
  return (goal) => {
    const year = wholeAbove(goal)
    return { at: getter.includes('UTC') ? Date.UTC(year, 0) : +new Date(year, 0), isAbove: false }
  }
}

/** Making a date costs more than reading it. */
const SCRATCH = new Date(0)

export function partAt({ getter }: Daily, time: number): number {
  SCRATCH.setTime(time)
  return SCRATCH[getter]()
}

/**
 * A later time, before which a test of the month or the day keeps its answer. It is guessed from
 * the calendar and confirmed just before. Failing that, it is the next midnight.
 */
export function nextChange(daily: Daily, time: number): number {
  const { getter, test } = daily
  const part = partAt(daily, time)
  const answer = test(part)
  const last = getter.endsWith('Month') ? 11 : getter.endsWith('Date') ? 31 : 6
  let next = part + 1
  while (next <= last && test(next) === answer) next++
  const guess = startOf(daily, time, next, part)
  const isConfirmed = guess > time && test(partAt(daily, guess - 1)) === answer
  const change = isConfirmed ? guess : nextMidnight(time)
  // Clocks that go back just after midnight bring back the day before.
  return getter.includes('UTC') ? change : Math.min(change, clockChangeWithinADay(time))
}

/** When the part, which is `now` at `time`, next is `part`, or else starts again. */
function startOf({ getter }: Daily, time: number, part: number, now: number): number {
  const date = new Date(time)
  const isUtc = getter.includes('UTC')
  const year = isUtc ? date.getUTCFullYear() : date.getFullYear()
  // `Date` would take such a year for one in the 1900s.
  if (year < 100) return NaN
  const midnight = (month: number, day: number): number =>
    isUtc ? Date.UTC(year, month, day) : +new Date(year, month, day)
  if (getter.endsWith('Month')) return midnight(part, 1)
  const month = isUtc ? date.getUTCMonth() : date.getMonth()
  if (getter.endsWith('Date')) return Math.min(midnight(month, part), midnight(month + 1, 1))
  return midnight(month, (isUtc ? date.getUTCDate() : date.getDate()) + part - now)
}

function nextMidnight(time: number): number {
  const offset = offsetAt(time)
  const local = (Math.floor((time + offset) / DAY) + 1) * DAY - offset
  return Math.min(local, (Math.floor(time / DAY) + 1) * DAY)
}
