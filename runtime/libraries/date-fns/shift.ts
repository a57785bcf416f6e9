import {
  add,
  addBusinessDays,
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
  fromUnixTime,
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
  subBusinessDays,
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
  type Edge,
} from '../times.js'
import { amountOf, dateOf, entries, onCalendar, onlyInUtc, type Entry } from './inputs.js'

const laterByMonths = onCalendar('addMonths', addMonths, 2, { keepsDayOrder: true, roams: true })
const laterByFraction = onCalendar('addDays', addDays, 2, { keepsDayOrder: true })

/** The functions that make a date from another. */
export const SHIFTS: readonly Entry[] = [
  [{ toDate }, dateOf],
  [{ fromUnixTime }, (kit, seconds) => kit.date(scaled(kit, amountOf(kit, seconds), SECOND))],
  [{ addMilliseconds }, byTime(1)],
  [{ subMilliseconds }, byTime(-1)],
  [{ addSeconds }, byTime(SECOND)],
  [{ subSeconds }, byTime(-SECOND)],
  [{ addMinutes }, byTime(MINUTE)],
  [{ subMinutes }, byTime(-MINUTE)],
  [{ addHours }, byTime(HOUR)],
  [{ subHours }, byTime(-HOUR)],
  [{ addDays }, byDays(1)],
  [{ subDays }, byDays(-1)],
  [{ addWeeks }, byDays(7)],
  [{ subWeeks }, byDays(-7)],
  ...entries({ addMonths, subMonths, addQuarters, subQuarters, addYears, subYears }, byMonths),
  ...entries({ addBusinessDays, subBusinessDays }, (name, fn) =>
    onlyInUtc(name, shifting(onCalendar(name, fn, 2, {}))),
  ),
  [{ add }, byDuration('add', 1)],
  [{ sub }, byDuration('sub', -1)],
  [{ startOfSecond }, toEdge('start', 'second')],
  [{ endOfSecond }, toEdge('end', 'second')],
  [{ startOfMinute }, toEdge('start', 'minute')],
  [{ endOfMinute }, toEdge('end', 'minute')],
  [{ startOfHour }, toEdge('start', 'hour')],
  [{ endOfHour }, toEdge('end', 'hour')],
  [{ startOfDay }, toEdge('start', 'day')],
  [{ endOfDay }, toEdge('end', 'day')],
  [{ startOfMonth }, toStartOfMonth],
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
  if (!kit.dependsOnRow(days) && kit.operate(days, '%', 1))
    return kit.date(laterByFraction(kit, date, days))
  // Setting the same day again would move a time in the hour that is repeated in autumn.
  const later = kit.choose(
    kit.operate(days, '===', 0),
    () => kit.date(date),
    () => plusDays(kit, date, days),
  )
  return kit.date(later)
}

function byMonths(name: string, fn: AnyFunction): Recipe {
  return shifting(onCalendar(name, fn, 2, { keepsDayOrder: true, roams: true }))
}

function shifting(recipe: Recipe): Recipe {
  return (kit, date, argument) => kit.date(recipe(kit, dateOf(kit, date), argument))
}

function byDuration(name: string, sign: number): Recipe {
  return (kit, date, duration) => {
    const total = (units: Record<string, number>): unknown =>
      Object.entries(units).reduce<unknown>((sum, [unit, length]) => {
        const count = kit.get(duration, unit)
        if (count === undefined || count === null) return sum
        const amount = scaled(kit, amountOf(kit, count), sign * length)
        return sum === 0 ? amount : kit.operate(sum, '+', amount)
      }, 0)
    const months = total({ months: 1, years: 12 })
    const days = total({ days: 1, weeks: 7 })
    const seconds = kit.operate(
      total({ seconds: 1 }),
      '+',
      scaled(kit, total({ minutes: 1, hours: 60 }), 60),
    )
    const shifted = (): unknown => {
      const start = dateOf(kit, date)
      const inMonth = kit.choose(
        months,
        () => laterByMonths(kit, start, months),
        () => start,
      )
      return plusTime(kit, laterByDays(kit, inMonth, days), scaled(kit, seconds, SECOND))
    }
    return kit.choose(
      kit.call(Number.isNaN, kit.operate(months, '+', days)),
      () =>
        kit.refuse(`${name}() is given a duration that is not a number.`, 'Check the duration.'),
      shifted,
    )
  }
}

export function toEdge(edge: Edge, unit: ClockUnit): Recipe {
  return (kit, date) => edgeOf(kit, dateOf(kit, date), edge, unit)
}

export function toStartOfMonth(kit: Kit, date: unknown): unknown {
  return edgeOf(kit, kit.date(kit.method(dateOf(kit, date), 'setDate', 1)), 'start', 'day')
}

export function toCalendarEdge(name: string, fn: AnyFunction): Recipe {
  return shifting(onCalendar(name, fn, 1, { keepsDayOrder: true, roams: name.includes('Quarter') }))
}
