import type { Column } from '../../../../ir/filter.js'
import { nativeTypeOfColumn } from '../../../../schema/native/native.js'
import { stored } from '../../tables/columns.js'
import type { Context } from '../../template/context.js'
import { isTimeOfDay } from './stored.js'
import { timestampOf } from './zone.js'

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

const ISO_TEXT = {
  postgresql: `to_char($, 'YYYY-MM-DD"T"HH24:MI:SS.MS"Z"')`,
  sqlite: `strftime('%Y-%m-%dT%H:%M:%fZ', $)`,
  mysql: `CONCAT(LEFT(DATE_FORMAT($, '%Y-%m-%dT%H:%i:%s.%f'), 23), 'Z')`,
}

export type DatePart = keyof typeof PARTS

export function partOfDate(part: DatePart, date: Date): number {
  return PARTS[part].js(date)
}

/** The result still needs a cast: to a double, or for 'isoText' to text. */
export function partOfColumn(context: Context, part: DatePart | 'isoText', column: Column): string {
  const sql = stored(context, column)
  const read = (timestamp: string): string =>
    (part === 'isoText' ? ISO_TEXT : PARTS[part])[context.dialect].split('$').join(timestamp)
  switch (context.dialect) {
    case 'postgresql':
      if (isTimeOfDay(column)) return read(`(DATE '1970-01-01' + ${sql}::time)`)
      return read(
        nativeTypeOfColumn(column).quirk === 'instant'
          ? timestampOf(context, sql)
          : `${sql}::timestamp`,
      )
    case 'mysql':
      return read(isTimeOfDay(column) ? `TIMESTAMP('1970-01-01', ${sql})` : sql)
    case 'sqlite': {
      // The adapters store text or milliseconds, by an option that they keep private.
      const fromNumber = part === 'time' ? sql : read(`2440587.5 + ${sql} / 86400000.0`)
      return `CASE typeof(${sql}) WHEN 'text' THEN ${read(sql)} ELSE ${fromNumber} END`
    }
  }
}
