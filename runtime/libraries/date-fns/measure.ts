import {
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
  getYear,
} from 'date-fns'
import type { AnyFunction } from '../../ir/attachment.js'
import { isInUtc } from '../../ir/dates.js'
import type { Kit, Recipe } from '../../predicates/libraries.js'
import { DAY, elapsed, HOUR, MINUTE, rounded, SECOND, timeOf } from '../times.js'
import { dateOf, entries, isFixed, onCalendar, refuseOptions, type Entry } from './inputs.js'

/** The functions that give a number. */
export const MEASURES: readonly Entry[] = [
  [getTime, part('getTime')],
  [getYear, part('getFullYear')],
  [getMonth, part('getMonth')],
  [getDate, part('getDate')],
  [getDay, part('getDay')],
  [getHours, part('getHours')],
  [getMinutes, part('getMinutes')],
  [getSeconds, part('getSeconds')],
  [differenceInMilliseconds, (kit, a, b) => elapsed(kit, dateOf(kit, a), dateOf(kit, b), 1)],
  [differenceInSeconds, inUnits('differenceInSeconds', SECOND)],
  [differenceInMinutes, inUnits('differenceInMinutes', MINUTE)],
  [differenceInHours, inUnits('differenceInHours', HOUR)],
  [differenceInDays, fullDays],
  [differenceInWeeks, fullWeeks],
  [differenceInCalendarDays, calendarDays],
  [differenceInCalendarMonths, calendarMonths],
  [differenceInCalendarYears, (kit, a, b) => partsApart(kit, 'getFullYear', a, b)],
  ...entries({ differenceInMonths, differenceInQuarters, differenceInYears }, between),
  ...entries(
    { differenceInCalendarWeeks, differenceInCalendarISOWeeks, differenceInCalendarQuarters },
    between,
  ),
]

export function part(getter: string): Recipe {
  return (kit, date) => kit.method(dateOf(kit, date), getter)
}

function between(name: string, fn: AnyFunction): Recipe {
  return (kit, a, b, options) =>
    onCalendar(kit, name, fn, [dateOf(kit, a), dateOf(kit, b)], options)
}

function inUnits(name: string, unit: number): Recipe {
  return (kit, a, b, options) =>
    roundedBy(kit, name, elapsed(kit, dateOf(kit, a), dateOf(kit, b), unit), options)
}

function roundedBy(kit: Kit, name: string, number: unknown, options: unknown): unknown {
  if (!isFixed(kit, options)) return refuseOptions(kit, name)
  const method = (options as { roundingMethod?: 'round' } | undefined)?.roundingMethod
  return rounded(kit, number, Math[method || 'trunc'])
}

// In UTC all days have one length, so the database can count them between two columns.

function fullDays(kit: Kit, a: unknown, b: unknown): unknown {
  if (!isInUtc()) return between('differenceInDays', differenceInDays)(kit, a, b)
  return rounded(kit, elapsed(kit, dateOf(kit, a), dateOf(kit, b), DAY))
}

function fullWeeks(kit: Kit, a: unknown, b: unknown, options: unknown): unknown {
  return roundedBy(kit, 'differenceInWeeks', kit.operate(fullDays(kit, a, b), '/', 7), options)
}

function calendarDays(kit: Kit, a: unknown, b: unknown): unknown {
  if (!isInUtc()) return between('differenceInCalendarDays', differenceInCalendarDays)(kit, a, b)
  const dayOf = (date: unknown): unknown =>
    kit.call(Math.floor, kit.operate(timeOf(kit, dateOf(kit, date)), '/', DAY))
  return kit.operate(dayOf(a), '-', dayOf(b))
}

export function calendarMonths(kit: Kit, a: unknown, b: unknown): unknown {
  if (!kit.dependsOnRow(a) || !kit.dependsOnRow(b)) {
    return between('differenceInCalendarMonths', differenceInCalendarMonths)(kit, a, b)
  }
  const inYears = kit.operate(partsApart(kit, 'getFullYear', a, b), '*', 12)
  return kit.operate(inYears, '+', partsApart(kit, 'getMonth', a, b))
}

function partsApart(kit: Kit, getter: string, a: unknown, b: unknown): unknown {
  return kit.operate(part(getter)(kit, a), '-', part(getter)(kit, b))
}
