import {
  add,
  addDays,
  addHours,
  addMilliseconds,
  addMinutes,
  addMonths,
  addQuarters,
  addSeconds,
  addWeeks,
  addYears,
  endOfDay,
  endOfHour,
  endOfISOWeek,
  endOfMinute,
  endOfMonth,
  endOfQuarter,
  endOfSecond,
  endOfWeek,
  endOfYear,
  startOfDay,
  startOfHour,
  startOfISOWeek,
  startOfMinute,
  startOfMonth,
  startOfQuarter,
  startOfSecond,
  startOfWeek,
  startOfYear,
  sub,
  subDays,
  subHours,
  subMilliseconds,
  subMinutes,
  subMonths,
  subQuarters,
  subSeconds,
  subWeeks,
  subYears,
  toDate,
} from 'date-fns'
import type { AnyFunction } from '../../ir/attachment.js'
import type { Kit, Recipe } from '../../predicates/libraries.js'
import {
  edgeOf,
  HOUR,
  MINUTE,
  plusDays,
  plusTime,
  scaled,
  SECOND,
  type ClockUnit,
} from '../times.js'
import {
  amountOf,
  dateOf,
  entries,
  isFixed,
  onCalendar,
  refuseOptions,
  type Entry,
} from './inputs.js'

/** The functions that make a date from another. */
export const SHIFTS: readonly Entry[] = [
  [toDate, dateOf],
  [addMilliseconds, byTime(1)],
  [subMilliseconds, byTime(-1)],
  [addSeconds, byTime(SECOND)],
  [subSeconds, byTime(-SECOND)],
  [addMinutes, byTime(MINUTE)],
  [subMinutes, byTime(-MINUTE)],
  [addHours, byTime(HOUR)],
  [subHours, byTime(-HOUR)],
  [addDays, byDays(1)],
  [subDays, byDays(-1)],
  [addWeeks, byDays(7)],
  [subWeeks, byDays(-7)],
  ...entries({ addMonths, subMonths, addQuarters, subQuarters, addYears, subYears }, byMonths),
  [add, byDuration('add', 1)],
  [sub, byDuration('sub', -1)],
  [startOfSecond, toEdge('start', 'second')],
  [endOfSecond, toEdge('end', 'second')],
  [startOfMinute, toEdge('start', 'minute')],
  [endOfMinute, toEdge('end', 'minute')],
  [startOfHour, toEdge('start', 'hour')],
  [endOfHour, toEdge('end', 'hour')],
  [startOfDay, toEdge('start', 'day')],
  [endOfDay, toEdge('end', 'day')],
  [startOfMonth, toStartOfMonth],
  ...entries({ startOfWeek, endOfWeek, startOfISOWeek, endOfISOWeek, endOfMonth }, toCalendarEdge),
  ...entries({ startOfQuarter, endOfQuarter, startOfYear, endOfYear }, toCalendarEdge),
]

function byTime(unit: number): Recipe {
  return (kit, date, amount) =>
    plusTime(kit, dateOf(kit, date), scaled(kit, amountOf(kit, amount), unit))
}

function byDays(unit: number): Recipe {
  return (kit, date, amount) =>
    laterByDays(kit, dateOf(kit, date), scaled(kit, amountOf(kit, amount), unit))
}

function laterByDays(kit: Kit, date: unknown, days: unknown): unknown {
  if (typeof days === 'number' && days % 1) return onCalendar(kit, 'addDays', addDays, [date, days])
  // Setting the same day again would move a time in the hour that is repeated in autumn.
  const later = kit.choose(
    kit.operate(days, '===', 0),
    () => kit.date(date),
    () => plusDays(kit, date, days),
  )
  return kit.date(later)
}

function byMonths(name: string, fn: AnyFunction): Recipe {
  return (kit, date, amount) => kit.date(onCalendar(kit, name, fn, [dateOf(kit, date), amount]))
}

function byDuration(name: string, sign: number): Recipe {
  return (kit, date, duration) => {
    if (!isFixed(kit, duration)) return refuseOptions(kit, name)
    const count = (unit: string): number =>
      sign * (amountOf(kit, (duration as Record<string, unknown>)[unit] ?? 0) as number)
    const months = count('months') + count('years') * 12
    const seconds = count('seconds') + (count('minutes') + count('hours') * 60) * 60
    const days = count('days') + count('weeks') * 7
    if (Number.isNaN(months + days)) {
      return kit.refuse(
        `${name}() is given a duration that is not a number.`,
        'Check the duration.',
      )
    }
    const start = dateOf(kit, date)
    const inMonth = months ? onCalendar(kit, name, addMonths, [start, months]) : start
    return plusTime(kit, laterByDays(kit, inMonth, days), seconds * SECOND)
  }
}

export function toEdge(edge: 'start' | 'end', unit: ClockUnit): Recipe {
  return (kit, date) => edgeOf(kit, dateOf(kit, date), edge, unit)
}

export function toStartOfMonth(kit: Kit, date: unknown): unknown {
  return edgeOf(kit, kit.date(kit.method(dateOf(kit, date), 'setDate', 1)), 'start', 'day')
}

export function toCalendarEdge(name: string, fn: AnyFunction): Recipe {
  return (kit, date, options) => kit.date(onCalendar(kit, name, fn, [dateOf(kit, date)], options))
}
