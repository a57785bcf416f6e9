import { bind, sql } from '../../fragment.js'
import type { Dates } from '../dialect.js'

const EPOCH = sql`TIMESTAMP '1970-01-01 00:00:00'`
const ISO_FORMATS = { 7: '%Y-%m', 10: '%Y-%m-%d', 16: '%Y-%m-%dT%H:%i' } as const

export const DATES: Dates = {
  dateParts: {
    // DIV rounds towards zero, so the count starts before the year 0.
    time: (x) => sql`((TIMESTAMPDIFF(MICROSECOND, ${EPOCH}, ${x}) + 63000000000000000) DIV 1000
      - 63000000000000)`,
    year: (x) => sql`YEAR(${x})`,
    month: (x) => sql`(MONTH(${x}) - 1)`,
    day: (x) => sql`DAYOFMONTH(${x})`,
    weekday: (x) => sql`(DAYOFWEEK(${x}) - 1)`,
    hours: (x) => sql`HOUR(${x})`,
    minutes: (x) => sql`MINUTE(${x})`,
    seconds: (x) => sql`SECOND(${x})`,
    milliseconds: (x) => sql`(MICROSECOND(${x}) DIV 1000)`,
  },
  isoText: (x, length) =>
    length === 24
      ? sql`CONCAT(LEFT(DATE_FORMAT(${x}, '%Y-%m-%dT%H:%i:%s.%f'), 23), 'Z')`
      : sql`DATE_FORMAT(${x}, '${ISO_FORMATS[length]}')`,
  readDate: (_, { stored, isTimeOfDay }, read) =>
    read(isTimeOfDay ? sql`TIMESTAMP('1970-01-01', ${stored})` : stored),
  elapsed: (from, to, _, cast) =>
    cast(sql`(TIMESTAMPDIFF(MICROSECOND, ${from.stored}, ${to.stored}) DIV 1000)`),
  storedDates: (_, date) => [sql`CAST(${bind(date.toISOString().slice(0, -1))} AS DATETIME(3))`],
  storeTime(x, quirk) {
    const timestamp = sql`TIMESTAMPADD(MICROSECOND, CAST(${x} AS SIGNED) * 1000, ${EPOCH})`
    return quirk === 'timeOfDay' ? sql`TIME(${timestamp})` : timestamp
  },
}
