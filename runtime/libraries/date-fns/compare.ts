import {
  addDays,
  compareAsc,
  compareDesc,
  isAfter,
  isBefore,
  isEqual,
  isFriday,
  isFuture,
  isMonday,
  isPast,
  isSameDay,
  isSameHour,
  isSameISOWeek,
  isSameMinute,
  isSameMonth,
  isSameQuarter,
  isSameSecond,
  isSameWeek,
  isSameYear,
  isSaturday,
  isSunday,
  isThisHour,
  isThisISOWeek,
  isThisMinute,
  isThisMonth,
  isThisQuarter,
  isThisSecond,
  isThisWeek,
  isThisYear,
  isThursday,
  isToday,
  isTomorrow,
  isTuesday,
  isValid,
  isWednesday,
  isWeekend,
  isYesterday,
  startOfISOWeek,
  startOfQuarter,
  startOfWeek,
} from 'date-fns'
import type { Kit, Recipe } from '../../predicates/libraries.js'
import { both, compareDates, either, elapsed, not, timeOf } from '../times.js'
import { dateOf, type Entry } from './inputs.js'
import { calendarMonths, part } from './measure.js'
import { toCalendarEdge, toEdge, toStartOfMonth } from './shift.js'

const sameSecond = sameStart(toEdge('start', 'second'))
const sameMinute = sameStart(toEdge('start', 'minute'))
const sameHour = sameStart(toEdge('start', 'hour'))
const sameDay = sameStart(toEdge('start', 'day'))
const sameWeek = sameStart(toCalendarEdge('isSameWeek', startOfWeek))
const sameIsoWeek = sameStart(toCalendarEdge('isSameISOWeek', startOfISOWeek))
const sameQuarter = sameStart(toCalendarEdge('isSameQuarter', startOfQuarter))

const WEEKDAYS = { isSunday, isMonday, isTuesday, isWednesday, isThursday, isFriday, isSaturday }

/** The functions that test a date. */
export const COMPARISONS: readonly Entry[] = [
  [{ isBefore }, comparing('<')],
  [{ isAfter }, comparing('>')],
  [{ isEqual }, comparing('===')],
  [{ isPast }, withNow(comparing('<'))],
  [{ isFuture }, withNow(comparing('>'))],
  [{ compareAsc }, sign],
  [{ compareDesc }, (kit, a, b) => sign(kit, b, a)],
  [{ isSameSecond }, sameSecond],
  [{ isSameMinute }, sameMinute],
  [{ isSameHour }, sameHour],
  [{ isSameDay }, sameDay],
  [{ isSameWeek }, sameWeek],
  [{ isSameISOWeek }, sameIsoWeek],
  [{ isSameMonth }, sameMonth],
  [{ isSameQuarter }, sameQuarter],
  [{ isSameYear }, sameYear],
  [{ isThisSecond }, withNow(sameSecond)],
  [{ isThisMinute }, withNow(sameMinute)],
  [{ isThisHour }, withNow(sameHour)],
  [{ isToday }, withNow(sameDay)],
  [{ isTomorrow }, withNow(sameDay, 1)],
  [{ isYesterday }, withNow(sameDay, -1)],
  [{ isThisWeek }, withNow(sameWeek)],
  [{ isThisISOWeek }, withNow(sameIsoWeek)],
  [{ isThisMonth }, withNow(sameMonth)],
  [{ isThisQuarter }, withNow(sameQuarter)],
  [{ isThisYear }, withNow(sameYear)],
  ...Object.entries(WEEKDAYS).map(([name, fn], day): Entry => [
    { [name]: fn },
    (kit, date) => isOnDay(kit, date, day),
  ]),
  [{ isWeekend }, (kit, date) => either(kit, isOnDay(kit, date, 0), () => isOnDay(kit, date, 6))],
  [{ isValid }, valid],
]

function comparing(operator: '<' | '>' | '==='): Recipe {
  return (kit, a, b) => compareDates(kit, dateOf(kit, a), operator, dateOf(kit, b))
}

function withNow(recipe: Recipe, daysLater = 0): Recipe {
  return (kit, date, options) => recipe(kit, date, kit.perform(daysFromNow, daysLater), options)
}

function daysFromNow(days: number): Date {
  return days ? addDays(Date.now(), days) : new Date(Date.now())
}

function sign(kit: Kit, a: unknown, b: unknown): unknown {
  const difference = elapsed(kit, dateOf(kit, a), dateOf(kit, b), 1)
  return kit.call(Math.max, -1, kit.call(Math.min, 1, difference))
}

function sameStart(start: Recipe): Recipe {
  return (kit, a, b, options) =>
    compareDates(kit, start(kit, a, options), '===', start(kit, b, options))
}

function sameMonth(kit: Kit, a: unknown, b: unknown): unknown {
  return kit.dependsOnRow(a) && kit.dependsOnRow(b)
    ? kit.operate(calendarMonths(kit, a, b), '===', 0)
    : sameStart(toStartOfMonth)(kit, a, b)
}

function sameYear(kit: Kit, a: unknown, b: unknown): unknown {
  const year = part('getFullYear')
  return kit.operate(year(kit, a), '===', year(kit, b))
}

function isOnDay(kit: Kit, date: unknown, day: number): unknown {
  return kit.operate(part('getDay')(kit, date), '===', day)
}

function valid(kit: Kit, value: unknown): unknown {
  if (!kit.dependsOnRow(value)) return kit.perform(isValid, value)
  const isOfType = (type: string): unknown => kit.operate(kit.typeOf(value), '===', type)
  const isObject = both(kit, isOfType('object'), () => kit.operate(value, '!==', null))
  return both(
    kit,
    either(kit, isObject, () => isOfType('number')),
    () => not(kit, kit.call(Number.isNaN, timeOf(kit, kit.date(value)))),
  )
}
