import { bind, sql, type Sql } from '../../fragment.js'
import type { Dates, Writing } from '../dialect.js'

const ISO_FORMATS = {
  7: 'YYYY-MM',
  10: 'YYYY-MM-DD',
  16: 'YYYY-MM-DD"T"HH24:MI',
  24: 'YYYY-MM-DD"T"HH24:MI:SS.MS"Z"',
} as const

/** This goes through a double, which up to the year 9999 is off by at most 0.1 ms. */
const time = (x: Sql): Sql => sql`round(date_part('epoch', ${x}) * 1000)`

export const DATES: Dates = {
  dateParts: {
    time,
    year: (x) => sql`date_part('year', ${x})`,
    month: (x) => sql`(date_part('month', ${x}) - 1)`,
    day: (x) => sql`date_part('day', ${x})`,
    weekday: (x) => sql`date_part('dow', ${x})`,
    hours: (x) => sql`date_part('hour', ${x})`,
    minutes: (x) => sql`date_part('minute', ${x})`,
    seconds: (x) => sql`floor(date_part('second', ${x}))`,
    milliseconds: (x) => sql`(date_part('microseconds', ${x})::int4 / 1000 % 1000)`,
  },
  isoText: (x, length) => sql`to_char(${x}, '${ISO_FORMATS[length]}')`,
  readDate(context, { stored, quirk, isTimeOfDay, storesMilliseconds }, read, isTime) {
    let timestamp = sql`${stored}::timestamp`
    if (isTimeOfDay) timestamp = sql`(DATE '1970-01-01' + ${stored}::time)`
    else if (quirk === 'instant') timestamp = acrossZone(context, stored, 'timestamp')
    const isFiner = isTime && !storesMilliseconds
    return read(isFiner ? sql`date_trunc('milliseconds', ${timestamp})` : timestamp)
  },
  elapsed: (from, to, apart) =>
    from.quirk || to.quirk
      ? apart()
      : time(sql`${to.stored}::timestamp - ${from.stored}::timestamp`),
  storedDates(context, date, quirk) {
    const timestamp = sql`${bind(date.toISOString().slice(0, -1))}::timestamp`
    return [quirk === 'instant' ? acrossZone(context, timestamp, 'timestamptz') : timestamp]
  },
  // An interval is multiplied as a double, which would round a count of microseconds.
  storeTime(x, quirk) {
    const cast = quirk === 'timeOfDay' ? '::time' : quirk ? '::timestamptz' : ''
    return sql`(TIMESTAMP 'epoch' + ${x}::int8 / 1000 * INTERVAL '1 second'
      + ${x}::int8 % 1000 * INTERVAL '1 millisecond')${cast}`
  },
}

const MIDSUMMER = '2020-07-01T00:00:00Z'

/**
 * Converts between a timestamptz and the UTC parts of the `Date` that is read from it. A bare driver
 * reads the true instant, while Prisma's adapters take the connection's wall clock for UTC. The SQL
 * tells which of them runs it by whether a bound `Date` arrives unchanged.
 */
function acrossZone(context: Writing, x: Sql, to: 'timestamp' | 'timestamptz'): Sql {
  if (!context.anyDriver) return sql`${x}::${to}`
  return sql`CASE WHEN ${bind(new Date(MIDSUMMER))}::timestamptz = '${MIDSUMMER}'
    THEN ${x} AT TIME ZONE 'UTC' ELSE ${x}::${to} END`
}
