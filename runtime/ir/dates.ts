/** The parts of a date that have a getter and a setter, largest first. */
export const DATE_PARTS = [
  'FullYear',
  'Month',
  'Date',
  'Hours',
  'Minutes',
  'Seconds',
  'Milliseconds',
] as const

/** In a term these leave the date as it is, and only give the new time. */
export const SETTERS: ReadonlySet<string> = new Set([
  'setTime',
  ...DATE_PARTS.flatMap((part) => [`set${part}`, `setUTC${part}`]),
])

/**
 * A library's calculation on the calendar, which is run to find where its result crosses a value.
 * In each date, it may turn back only at midnight or around a change of clocks, and by a few days.
 */
export interface CalendarStep {
  /** It must capture nothing of the query. What it needs comes as arguments. */
  readonly run: (...args: never[]) => Date | number
  /** Set if it works in UTC, whatever the zone of the process. */
  readonly isUtc?: boolean
  /** Set if, away from changes of clocks, it keeps the order of days at each time of day. */
  readonly keepsDayOrder?: boolean
  /** Set if on its way it may visit any day of a month, and not only those near its dates. */
  readonly roams?: boolean
  /** Times on its clock at which the result jumps by any amount. */
  readonly seams?: readonly number[]
}

/** What the process's clock shows at a time, as the time at which UTC shows the same. */
export function wallTime(time: number): number {
  const date = new Date(time)
  // `getTimezoneOffset()` drops the seconds that old offsets have.
  if (date.getSeconds() === date.getUTCSeconds()) return time - date.getTimezoneOffset() * 60_000
  const wall = new Date(0)
  wall.setUTCFullYear(date.getFullYear(), date.getMonth(), date.getDate())
  return wall.setUTCHours(
    date.getHours(),
    date.getMinutes(),
    date.getSeconds(),
    date.getMilliseconds(),
  )
}

/** The opposite of `wallTime`. Where clocks change, it picks the time that a setter would. */
export function timeOnWall(wall: number): number {
  const date = new Date(wall)
  const year = date.getUTCFullYear()
  // The constructor reads 0 to 99 as 1900 to 1999. No clock changed that early.
  if (year >= 0 && year < 100) return wall - (wallTime(wall) - wall)
  return new Date(
    year,
    date.getUTCMonth(),
    date.getUTCDate(),
    date.getUTCHours(),
    date.getUTCMinutes(),
    date.getUTCSeconds(),
    date.getUTCMilliseconds(),
  ).getTime()
}

/** The offsets at these tell zones apart: in winter, in summer, and when each place used solar time. */
export const TELLING_TIMES = [Date.UTC(2020, 0), Date.UTC(2020, 6), Date.UTC(1800, 0)]

/** Whether local time is UTC, and always was. It is asked each time, since `TZ` can be changed. */
export function isInUtc(): boolean {
  return TELLING_TIMES.every((time) => new Date(time).getTimezoneOffset() === 0)
}
