import {
  differenceInBusinessDays,
  differenceInCalendarDays,
  differenceInCalendarISOWeeks,
  differenceInCalendarMonths,
  differenceInCalendarQuarters,
  differenceInCalendarWeeks,
  differenceInCalendarYears,
  differenceInDays,
  differenceInHours,
  differenceInMilliseconds,
  differenceInMinutes,
  differenceInMonths,
  differenceInQuarters,
  differenceInSeconds,
  differenceInWeeks,
  differenceInYears,
  getDate,
  getDay,
  getHours,
  getMinutes,
  getMonth,
  getSeconds,
  getTime,
  getUnixTime,
  getYear,
} from 'date-fns'
import type { AnyFunction } from '../../ir/attachment.js'
import { isInUtc } from '../../ir/dates.js'
import type { Kit, Recipe } from '../../predicates/libraries.js'
import { DAY, elapsed, HOUR, MINUTE, rounded, SECOND, timeOf } from '../times.js'
import { dateOf, entries, onCalendar, onlyInUtc, optionOf, type Entry } from './inputs.js'

const daysApart = steady('differenceInDays', differenceInDays)
const calendarDaysApart = steady('differenceInCalendarDays', differenceInCalendarDays)
const calendarMonthsApart = steady('differenceInCalendarMonths', differenceInCalendarMonths)
const businessDaysApart = steady('differenceInBusinessDays', differenceInBusinessDays)

/** The functions that give a number. */
export const MEASURES: readonly Entry[] = [
  [{ getTime }, part('getTime')],
  [{ getUnixTime }, unixTime],
  [{ getYear }, part('getFullYear')],
  [{ getMonth }, part('getMonth')],
  [{ getDate }, part('getDate')],
  [{ getDay }, part('getDay')],
  [{ getHours }, part('getHours')],
  [{ getMinutes }, part('getMinutes')],
  [{ getSeconds }, part('getSeconds')],
  [{ differenceInMilliseconds }, (kit, a, b) => elapsed(kit, dateOf(kit, a), dateOf(kit, b), 1)],
  [{ differenceInSeconds }, inUnits('differenceInSeconds', SECOND)],
  [{ differenceInMinutes }, inUnits('differenceInMinutes', MINUTE)],
  [{ differenceInHours }, inUnits('differenceInHours', HOUR)],
  [{ differenceInDays }, fullDays],
  [{ differenceInWeeks }, fullWeeks],
  [{ differenceInBusinessDays }, onlyInUtc('differenceInBusinessDays', businessDays)],
  [{ differenceInCalendarDays }, calendarDays],
  [{ differenceInCalendarMonths }, calendarMonths],
  [{ differenceInCalendarYears }, (kit, a, b) => partsApart(kit, 'getFullYear', a, b)],
  ...entries({ differenceInMonths, differenceInQuarters, differenceInYears }, (name, fn) =>
    between(onCalendar(name, fn, 2, { roams: true })),
  ),
  ...entries(
    { differenceInCalendarWeeks, differenceInCalendarISOWeeks, differenceInCalendarQuarters },
    steady,
  ),
]

export function part(getter: string): Recipe {
  return (kit, date) => kit.method(dateOf(kit, date), getter)
}

function unixTime(kit: Kit, date: unknown): unknown {
  const seconds = kit.operate(timeOf(kit, dateOf(kit, date)), '/', SECOND)
  return kit.call(getUnixTime(-1) < 0 ? Math.floor : Math.trunc, seconds)
}

function between(recipe: Recipe): Recipe {
  return (kit, a, b, options) => recipe(kit, dateOf(kit, a), dateOf(kit, b), options)
}

function steady(name: string, fn: AnyFunction): Recipe {
  return between(onCalendar(name, fn, 2, { keepsDayOrder: true }))
}

function inUnits(name: string, unit: number): Recipe {
  return (kit, a, b, options) =>
    roundedBy(kit, name, elapsed(kit, dateOf(kit, a), dateOf(kit, b), unit), options)
}

function roundedBy(kit: Kit, name: string, number: unknown, options: unknown): unknown {
  const method = optionOf(kit, options, 'roundingMethod')
  if (kit.dependsOnRow(method))
    return kit.refuse(`The options of ${name}() depend on the row.`, 'Give it plain options.')
  return rounded(kit, number, Math[kit.pin(String, method || 'trunc') as 'round'])
}

// In UTC all days have one length, so the database can count them between two columns.

function fullDays(kit: Kit, a: unknown, b: unknown): unknown {
  if (!kit.perform(isInUtc)) return daysApart(kit, a, b)
  return rounded(kit, elapsed(kit, dateOf(kit, a), dateOf(kit, b), DAY))
}

function fullWeeks(kit: Kit, a: unknown, b: unknown, options: unknown): unknown {
  return roundedBy(kit, 'differenceInWeeks', kit.operate(fullDays(kit, a, b), '/', 7), options)
}

function dayOf(kit: Kit, date: unknown): unknown {
  return kit.call(Math.floor, kit.operate(timeOf(kit, dateOf(kit, date)), '/', DAY))
}

function calendarDays(kit: Kit, a: unknown, b: unknown): unknown {
  if (!kit.perform(isInUtc)) return calendarDaysApart(kit, a, b)
  return kit.operate(dayOf(kit, a), '-', dayOf(kit, b))
}

/** The weekdays from `b` on, up to but without `a`, in whichever direction `a` lies. */
function businessDays(kit: Kit, a: unknown, b: unknown): unknown {
  if (!kit.dependsOnRow(a) || !kit.dependsOnRow(b)) return businessDaysApart(kit, a, b)
  const [last, first] = [dayOf(kit, a), dayOf(kit, b)]
  const weeks = (day: unknown, ahead: number): unknown =>
    kit.call(Math.floor, kit.operate(kit.operate(day, '+', ahead), '/', 7))
  // Day 0 was a Thursday, so these count the Sundays and the Saturdays before a day.
  const weekdaysBefore = (day: unknown, later: number): unknown =>
    kit.operate(kit.operate(day, '-', weeks(day, later + 3)), '-', weeks(day, later + 4))
  const count = (later: number): unknown =>
    kit.operate(weekdaysBefore(last, later), '-', weekdaysBefore(first, later))
  return kit.choose(
    kit.operate(last, '<', first),
    () => count(1),
    () => count(0),
  )
}

export function calendarMonths(kit: Kit, a: unknown, b: unknown): unknown {
  if (!kit.dependsOnRow(a) || !kit.dependsOnRow(b)) return calendarMonthsApart(kit, a, b)
  const inYears = kit.operate(partsApart(kit, 'getFullYear', a, b), '*', 12)
  return kit.operate(inYears, '+', partsApart(kit, 'getMonth', a, b))
}

function partsApart(kit: Kit, getter: string, a: unknown, b: unknown): unknown {
  return kit.operate(part(getter)(kit, a), '-', part(getter)(kit, b))
}
