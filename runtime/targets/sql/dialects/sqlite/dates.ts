// The adapters store a date as text or as milliseconds, by an option that they keep private.

import { among, bind, OPERATORS, sql } from '../../fragment.js'
import type { Dates, Wrap } from '../dialect.js'

const ISO_FORMATS = {
  7: '%Y-%m',
  10: '%Y-%m-%d',
  16: '%Y-%m-%dT%H:%M',
  24: '%Y-%m-%dT%H:%M:%fZ',
} as const

/** Text is greater than any number, which is quicker to test than `typeof`. */
const holdsText: Wrap = (x) => sql`+${x} > 9e999`
const julianDay: Wrap = (time) => sql`2440587.5 + ${time} / 86400000.0`

export const DATES: Dates = {
  dateParts: {
    // This goes through a double, which up to the year 9999 is off by at most 0.1 ms.
    time: (x) => sql`CAST(julianday(${x}) * 86400000 + 0.5 AS INTEGER) - 210866760000000`,
    year: (x) => sql`CAST(strftime('%Y', ${x}) AS INTEGER)`,
    month: (x) => sql`strftime('%m', ${x}) - 1`,
    day: (x) => sql`CAST(strftime('%d', ${x}) AS INTEGER)`,
    weekday: (x) => sql`CAST(strftime('%w', ${x}) AS INTEGER)`,
    hours: (x) => sql`CAST(strftime('%H', ${x}) AS INTEGER)`,
    minutes: (x) => sql`CAST(strftime('%M', ${x}) AS INTEGER)`,
    seconds: (x) => sql`CAST(strftime('%S', ${x}) AS INTEGER)`,
    milliseconds: (x) => sql`CAST(substr(strftime('%f', ${x}), 4) AS INTEGER)`,
  },
  isoText: (x, length) => sql`strftime('${ISO_FORMATS[length]}', ${x})`,
  readDate: (_, { stored }, read, isTime) => sql`CASE WHEN ${holdsText(stored)}
    THEN ${read(stored)} ELSE ${isTime ? stored : read(julianDay(stored))} END`,
  elapsed: ({ stored: from }, { stored: to }, apart) =>
    sql`CASE WHEN ${holdsText(to)} AND ${holdsText(from)}
      THEN round((julianday(${to}) - julianday(${from})) * 86400000) ELSE ${apart()} END`,
  storedDates: (_, date) => [bind(date.toISOString().replace('Z', '+00:00')), bind(date.getTime())],
  // Every number sorts before all text.
  compareDateForms(column, operator, forms) {
    if (operator === 'eq' || operator === 'ne') return among(column, forms, operator === 'ne')
    const [text, number] = forms.map((form) => sql`${column} ${OPERATORS[operator]} ${form}`)
    return operator === 'gt' || operator === 'gte'
      ? sql`(${text!} OR ${number!} AND ${column} < '')`
      : sql`(${number!} OR ${text!} AND ${column} > '')`
  },
  // A bound date shows which of the two this adapter stores.
  storeTime: (x) => sql`CASE typeof(${bind(new Date(0))}) WHEN 'text'
    THEN strftime('%Y-%m-%dT%H:%M:%f+00:00', ${julianDay(x)}) ELSE CAST(${x} AS INTEGER) END`,
}
