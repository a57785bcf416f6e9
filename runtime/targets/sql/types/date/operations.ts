import type { Column, Comparison } from '../../../../ir/filter.js'
import { bind, type Context } from '../../template/context.js'
import { OPERATORS } from '../../template/operators.js'
import { nativeOf, stored } from '../../tables/rows.js'

/** How to read each part in JavaScript, and in each database from a `$`. */
const PARTS = {
  year: {
    js: (date: Date) => date.getUTCFullYear(),
    postgresql: `date_part('year', $)`,
    sqlite: `strftime('%Y', $)`,
    mysql: 'YEAR($)',
  },
  month: {
    js: (date: Date) => date.getUTCMonth(),
    postgresql: `(date_part('month', $) - 1)`,
    sqlite: `strftime('%m', $) - 1`,
    mysql: 'MONTH($) - 1',
  },
  day: {
    js: (date: Date) => date.getUTCDate(),
    postgresql: `date_part('day', $)`,
    sqlite: `strftime('%d', $)`,
    mysql: 'DAYOFMONTH($)',
  },
  weekday: {
    js: (date: Date) => date.getUTCDay(),
    postgresql: `date_part('dow', $)`,
    sqlite: `strftime('%w', $)`,
    mysql: 'DAYOFWEEK($) - 1',
  },
  hours: {
    js: (date: Date) => date.getUTCHours(),
    postgresql: `date_part('hour', $)`,
    sqlite: `strftime('%H', $)`,
    mysql: 'HOUR($)',
  },
  minutes: {
    js: (date: Date) => date.getUTCMinutes(),
    postgresql: `date_part('minute', $)`,
    sqlite: `strftime('%M', $)`,
    mysql: 'MINUTE($)',
  },
  seconds: {
    js: (date: Date) => date.getUTCSeconds(),
    postgresql: `floor(date_part('second', $))`,
    sqlite: `strftime('%S', $)`,
    mysql: 'SECOND($)',
  },
  milliseconds: {
    js: (date: Date) => date.getUTCMilliseconds(),
    postgresql: `(date_part('microseconds', $)::int4 / 1000 % 1000)`,
    sqlite: `substr(strftime('%f', $), 4)`,
    mysql: 'MICROSECOND($) DIV 1000',
  },
  time: {
    js: (date: Date) => date.getTime(),
    postgresql: `round(extract(epoch FROM date_trunc('milliseconds', $)) * 1000)`,
    sqlite: `round((julianday($) - 2440587.5) * 86400000)`,
    mysql: `FLOOR(TIMESTAMPDIFF(MICROSECOND, '1970-01-01', $) * 0.001)`,
  },
}

export type DatePart = keyof typeof PARTS

export function partOfDate(part: DatePart, date: Date): number {
  return PARTS[part].js(date)
}

/** The result still needs a cast to a double. */
export function partOfColumn(context: Context, part: DatePart, column: Column): string {
  const sql = stored(context, column)
  const read = (timestamp: string): string =>
    PARTS[part][context.dialect].split('$').join(timestamp)
  switch (context.dialect) {
    case 'postgresql':
      return read(isTimeOfDay(column) ? `(DATE '1970-01-01' + ${sql}::time)` : `${sql}::timestamp`)
    case 'mysql':
      return read(isTimeOfDay(column) ? `TIMESTAMP('1970-01-01', ${sql})` : sql)
    case 'sqlite': {
      // The adapters store text or milliseconds, by an option that they keep private.
      const fromNumber = part === 'time' ? sql : read(`2440587.5 + ${sql} / 86400000.0`)
      return `CASE typeof(${sql}) WHEN 'text' THEN ${read(sql)} ELSE ${fromNumber} END`
    }
  }
}

/** Whether two values of such a column are equal just where their `Date`s are. */
export function storesMilliseconds(context: Context, column: Column): boolean {
  const native = nativeOf(column)
  if (!native || native.name === 'Date') return true
  const digits = Number(native.args[0] ?? (context.dialect === 'mysql' ? 0 : 6))
  return digits <= 3 && !isTimeOfDay(column)
}

/** Whether the date can be written for the database. The last day is left for rounding up. */
export function isWritable(date: Date): boolean {
  return date.getTime() >= Date.UTC(1000, 0) && date.getTime() < Date.UTC(9999, 11, 31)
}

/** The forms in which a column may hold the date. */
export function storedDates(context: Context, date: Date): string[] {
  const iso = date.toISOString().slice(0, -1)
  switch (context.dialect) {
    case 'postgresql':
      return [`${bind(context, iso)}::timestamp`]
    case 'sqlite':
      return [bind(context, `${iso}+00:00`), bind(context, date.getTime())]
    case 'mysql':
      return [`CAST(${bind(context, iso)} AS DATETIME(3))`]
  }
}

/** A comparison that an index on the column can serve, if there is one. */
export function compareStoredDate(
  context: Context,
  column: Column,
  operator: Comparison,
  date: Date,
): string | undefined {
  if (!isWritable(date) || isTimeOfDay(column)) return undefined
  const sql = stored(context, column)
  const test = (by: Comparison, offset = 0): string =>
    `${sql} ${OPERATORS[by]} ${storedDates(context, new Date(date.getTime() + offset))[0]}`
  if (context.dialect === 'sqlite') {
    // Every number sorts before all text.
    const [text, number] = storedDates(context, date)
    const sign = OPERATORS[operator]
    if (operator === 'eq') return `${sql} IN (${text}, ${number})`
    if (operator === 'ne') return `${sql} NOT IN (${text}, ${number})`
    return operator === 'gt' || operator === 'gte'
      ? `(${sql} ${sign} ${text} OR ${sql} ${sign} ${number} AND ${sql} < '')`
      : `(${sql} ${sign} ${number} OR ${sql} ${sign} ${text} AND ${sql} > '')`
  }
  if (storesMilliseconds(context, column)) return test(operator)
  // A Date drops the microseconds.
  switch (operator) {
    case 'eq':
      return `(${test('gte')} AND ${test('lt', 1)})`
    case 'ne':
      return `(${test('lt')} OR ${test('gte', 1)})`
    case 'gt':
      return test('gte', 1)
    case 'lte':
      return test('lt', 1)
    case 'gte':
    case 'lt':
      return test(operator)
  }
}

function isTimeOfDay(column: Column): boolean {
  const name = nativeOf(column)?.name
  return name === 'Time' || name === 'Timetz'
}
