import type { Kit } from '../predicates/libraries.js'

// What the date libraries have in common. Every `date` here is a `Date`, real or from the row.

export const SECOND = 1000
export const MINUTE = 60 * SECOND
export const HOUR = 60 * MINUTE
export const DAY = 24 * HOUR

/** Whose parts a getter or setter works on: the infix of `getUTCHours`. */
export type Clock = '' | 'UTC'

export type Edge = 'start' | 'end'

export type ClockUnit = 'day' | 'hour' | 'minute' | 'second'

/** The setter that moves a date to either end of a unit, and its arguments for the last moment. */
const EDGES: Record<ClockUnit, readonly [part: string, last: readonly number[]]> = {
  day: ['Hours', [23, 59, 59, 999]],
  hour: ['Minutes', [59, 59, 999]],
  minute: ['Seconds', [59, 999]],
  second: ['Milliseconds', [999]],
}

export function isClockUnit(unit: string): unit is ClockUnit {
  return Object.hasOwn(EDGES, unit)
}

export function edgeOf(
  kit: Kit,
  date: unknown,
  edge: Edge,
  unit: ClockUnit,
  clock: Clock = '',
): unknown {
  const [part, last] = EDGES[unit]
  const values = edge === 'end' ? last : last.map(() => 0)
  return kit.date(kit.method(date, `set${clock}${part}`, ...values))
}

export function timeOf(kit: Kit, date: unknown): unknown {
  return kit.method(date, 'getTime')
}

export function compareDates(
  kit: Kit,
  left: unknown,
  operator: '<' | '<=' | '===' | '>=' | '>',
  right: unknown,
): unknown {
  return kit.operate(timeOf(kit, left), operator, timeOf(kit, right))
}

/** `amount * factor`, without a step that changes nothing. */
export function scaled(kit: Kit, amount: unknown, factor: number): unknown {
  return factor === 1 ? amount : kit.operate(amount, '*', factor)
}

export function plusTime(kit: Kit, date: unknown, milliseconds: unknown): unknown {
  return kit.date(kit.operate(timeOf(kit, date), '+', milliseconds))
}

/** The same time of day, some days later. */
export function plusDays(kit: Kit, date: unknown, days: unknown, clock: Clock = ''): unknown {
  const day = kit.operate(kit.method(date, `get${clock}Date`), '+', days)
  return kit.date(kit.method(date, `set${clock}Date`, day))
}

/** The time from one date to another, in units that all have one length. */
export function elapsed(kit: Kit, later: unknown, earlier: unknown, unit: number): unknown {
  const difference = kit.operate(timeOf(kit, later), '-', timeOf(kit, earlier))
  return unit === 1 ? difference : kit.operate(difference, '/', unit)
}

/** Both libraries turn a rounded -0 into 0. */
export function rounded(kit: Kit, number: unknown, round = Math.trunc): unknown {
  return kit.operate(kit.call(round, number), '+', 0)
}

export function both(kit: Kit, first: unknown, second: () => unknown): unknown {
  return kit.choose(first, second, () => false)
}

export function either(kit: Kit, first: unknown, second: () => unknown): unknown {
  return kit.choose(first, () => true, second)
}

export function not(kit: Kit, test: unknown): unknown {
  return kit.operate(test, '===', false)
}
