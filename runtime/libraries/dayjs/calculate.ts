import { isInUtc, timeOnWall } from '../../ir/dates.js'
import type { Kit } from '../../predicates/libraries.js'
import {
  DAY,
  edgeOf,
  elapsed,
  HOUR,
  isClockUnit,
  MINUTE,
  plusDays,
  plusTime,
  rounded,
  scaled,
  SECOND,
} from '../times.js'
import { objectAt, type Moment } from './moment.js'

// Each gives a date or a number. What is not plain arithmetic is left to dayjs itself.

/** The units that have one length in every zone. Without a unit, dayjs counts milliseconds. */
const LENGTHS = new Map([
  ['', 1],
  ['millisecond', 1],
  ['second', SECOND],
  ['minute', MINUTE],
  ['hour', HOUR],
])

const DAYS = new Map([
  ['day', 1],
  ['week', 7],
])

export function add(kit: Kit, self: Moment, amount: unknown, unit: unknown, sign: number): unknown {
  const isObject = typeof amount === 'object' && amount !== null && !kit.dependsOnRow(amount)
  if (isObject)
    return kit.refuse('add() and subtract() take no duration here.', 'Give a number and a unit.')
  const name = self.utils.p(unit)
  if (hasOwnZone(self)) return refuseZone(kit, 'add')
  const [length, days] = [LENGTHS.get(name), DAYS.get(name)]
  const times = (factor: number): unknown => scaled(kit, kit.call(Number, amount), sign * factor)
  if (length) return plusTime(kit, self.date, times(length))
  if (days) return plusDays(kit, self.date, kit.call(Math.round, times(days)), self.clock)
  const run = (date: Date, count: number): Date => objectAt(self, date).add(count, unit).toDate()
  return kit.onCalendar(`add() by ${name}`, { run, isUtc: !!self.clock }, self.date, times(1))
}

export function edge(kit: Kit, self: Moment, which: 'start' | 'end', unit: unknown): unknown {
  const run = (date: Date): Date => objectAt(self, date)[`${which}Of`](unit).toDate()
  if (self.real) return run(self.date as Date)
  const name = self.utils.p(unit).replace(/^date$/, 'day')
  if (LENGTHS.get(name) === 1) return self.date
  if (isClockUnit(name)) return edgeOf(kit, self.date, which, name, self.clock)
  // Here dayjs takes the years 0 to 99 for 1900 to 1999.
  const seams = [Date.parse('0000-01-01'), Date.parse('0100-01-01')].map((start) =>
    self.clock ? start : timeOnWall(start),
  )
  return kit.onCalendar(`${which}Of('${name}')`, { run, seams, isUtc: !!self.clock }, self.date)
}

export function diff(
  kit: Kit,
  self: Moment,
  other: Moment,
  unit: unknown,
  asFraction: unknown,
): unknown {
  const name = self.utils.p(unit)
  const hasEqualDays = isInUtc() || (self.clock === 'UTC' && other.clock === 'UTC')
  const length = LENGTHS.get(name) ?? (hasEqualDays && (DAYS.get(name) ?? 0) * DAY)
  if (!LENGTHS.has(name) && [self, other].some(hasOwnZone)) return refuseZone(kit, 'diff')
  if (length) {
    const difference = elapsed(kit, self.date, other.date, length)
    return asFraction ? difference : rounded(kit, difference)
  }
  const run = (later: Date, earlier: Date): number =>
    objectAt(self, later).diff(objectAt(other, earlier), unit, asFraction)
  return kit.onCalendar(`diff() by ${name}`, { run }, self.date, other.date)
}

function hasOwnZone({ real }: Moment): boolean {
  return real?.$offset !== undefined
}

function refuseZone(kit: Kit, name: string): unknown {
  return kit.refuse(
    `${name}() has no translation on a dayjs object with a zone or an offset of its own.`,
    'Work out the bounds in that zone first, and compare with isBefore() or isAfter().',
  )
}
