import { isInUtc } from '../../ir/dates.js'
import { isObject } from '../../ir/values.js'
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
  type Clock,
  type Edge,
} from '../times.js'
import { objectOf, type Dayjs, type Moment, type Utils } from './moment.js'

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

/** Here dayjs takes the years 0 to 99 for 1900 to 1999. */
const SEAMS = [Date.parse('0000-01-01'), Date.parse('0100-01-01')]

export function add(kit: Kit, self: Moment, amount: unknown, unit: unknown, sign: number): unknown {
  const { utils, date, clock } = self
  if (!kit.dependsOnRow(amount) && kit.pin(isObject, amount))
    return kit.refuse('add() and subtract() take no duration here.', 'Give a number and a unit.')
  const name = kit.pin(nameOf, utils, unit)
  if (hasOwnZone(kit, self)) return refuseZone(kit, 'add')
  const [length, days] = [LENGTHS.get(name), DAYS.get(name)]
  const times = (factor: number): unknown => scaled(kit, kit.call(Number, amount), sign * factor)
  if (length) return plusTime(kit, date, times(length))
  if (days) return plusDays(kit, date, kit.call(Math.round, times(days)), clock)
  const step = { run: added, isUtc: !!clock, keepsDayOrder: true, roams: true }
  return kit.onCalendar(named('add', name), step, utils, date, clock, times(1), unit)
}

function added(utils: Utils, date: Date, clock: Clock, count: number, unit: unknown): Date {
  return objectOf(utils, date, clock).add(count, unit).toDate()
}

export function edge(kit: Kit, self: Moment, which: Edge, unit: unknown): unknown {
  const { utils, date, clock, real } = self
  if (real) return kit.perform(edgeOfReal, real, which, unit)
  const name = kit.pin(nameOf, utils, unit).replace(/^date$/, 'day')
  if (LENGTHS.get(name) === 1) return date
  if (isClockUnit(name)) return edgeOf(kit, date, which, name, clock)
  const roams = name === 'quarter'
  const step = { run: edgeAt, isUtc: !!clock, keepsDayOrder: true, roams, seams: SEAMS }
  return kit.onCalendar(named(`${which}Of`, name), step, utils, date, clock, which, unit)
}

function edgeAt(utils: Utils, date: Date, clock: Clock, which: Edge, unit: unknown): Date {
  return edgeOfReal(objectOf(utils, date, clock), which, unit)
}

function edgeOfReal(real: Dayjs, which: Edge, unit: unknown): Date {
  return (which === 'start' ? real.startOf(unit) : real.endOf(unit)).toDate()
}

export function diff(
  kit: Kit,
  self: Moment,
  other: Moment,
  unit: unknown,
  asFraction: unknown,
): unknown {
  const name = kit.pin(nameOf, self.utils, unit)
  const hasEqualDays = (): boolean => !!(self.clock && other.clock) || kit.perform(isInUtc)
  const length =
    LENGTHS.get(name) ?? (DAYS.has(name) && hasEqualDays() && (DAYS.get(name) as number) * DAY)
  if (!LENGTHS.has(name) && [self, other].some((each) => hasOwnZone(kit, each)))
    return refuseZone(kit, 'diff')
  if (length) {
    const difference = elapsed(kit, self.date, other.date, length)
    return asFraction ? difference : rounded(kit, difference)
  }
  const step = { run: apart, keepsDayOrder: DAYS.has(name), roams: !DAYS.has(name) }
  const ends = [self.date, self.clock, other.date, other.clock]
  return kit.onCalendar(named('diff', name), step, self.utils, ...ends, unit, asFraction)
}

function apart(
  utils: Utils,
  later: Date,
  clock: Clock,
  earlier: Date,
  otherClock: Clock,
  unit: unknown,
  asFraction: unknown,
): number {
  return objectOf(utils, later, clock).diff(objectOf(utils, earlier, otherClock), unit, asFraction)
}

function nameOf(utils: Utils, unit: unknown): string {
  return utils.p(unit)
}

/** For a message. The cache stores those, so it names no unit that the app made up. */
function named(method: string, unit: string): string {
  return /^(day|week|isoweek|month|quarter|year)$/.test(unit)
    ? `${method}() by ${unit}`
    : `${method}()`
}

function hasOwnZone(kit: Kit, { real }: Moment): boolean {
  return !!real && kit.get(real, '$offset') !== undefined
}

function refuseZone(kit: Kit, name: string): unknown {
  return kit.refuse(
    `${name}() has no translation on a dayjs object with a zone or an offset of its own.`,
    'Work out the bounds in that zone first, and compare with isBefore() or isAfter().',
  )
}
