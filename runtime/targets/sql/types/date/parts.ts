import type { Column } from '../../../../ir/filter.js'
import { nativeTypeOfColumn } from '../../../../schema/native/native.js'
import { stored } from '../../tables/columns.js'
import type { Context } from '../../template/context.js'
import { isTimeOfDay, storesMilliseconds } from './stored.js'
import { timestampOf } from './zone.js'

/** How to read each part in JavaScript, and in each database from a `$`. */
const PARTS = {
  year: {
    js: (date: Date) => date.getUTCFullYear(),
    postgresql: `date_part('year', $)`,
    sqlite: `CAST(strftime('%Y', $) AS INTEGER)`,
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
    sqlite: `CAST(strftime('%d', $) AS INTEGER)`,
    mysql: 'DAYOFMONTH($)',
  },
  weekday: {
    js: (date: Date) => date.getUTCDay(),
    postgresql: `date_part('dow', $)`,
    sqlite: `CAST(strftime('%w', $) AS INTEGER)`,
    mysql: 'DAYOFWEEK($) - 1',
  },
  hours: {
    js: (date: Date) => date.getUTCHours(),
    postgresql: `date_part('hour', $)`,
    sqlite: `CAST(strftime('%H', $) AS INTEGER)`,
    mysql: 'HOUR($)',
  },
  minutes: {
    js: (date: Date) => date.getUTCMinutes(),
    postgresql: `date_part('minute', $)`,
    sqlite: `CAST(strftime('%M', $) AS INTEGER)`,
    mysql: 'MINUTE($)',
  },
  seconds: {
    js: (date: Date) => date.getUTCSeconds(),
    postgresql: `floor(date_part('second', $))`,
    sqlite: `CAST(strftime('%S', $) AS INTEGER)`,
    mysql: 'SECOND($)',
  },
  milliseconds: {
    js: (date: Date) => date.getUTCMilliseconds(),
    postgresql: `(date_part('microseconds', $)::int4 / 1000 % 1000)`,
    sqlite: `CAST(substr(strftime('%f', $), 4) AS INTEGER)`,
    mysql: 'MICROSECOND($) DIV 1000',
  },
  time: {
    js: (date: Date) => date.getTime(),
    // The first two go through doubles, which up to the year 9999 are off by at most 0.1 ms.
    postgresql: `round(date_part('epoch', $) * 1000)`,
    sqlite: `CAST(julianday($) * 86400000 + 0.5 AS INTEGER) - 210866760000000`,
    // DIV rounds towards zero, so the count starts before the year 0.
    mysql: `(TIMESTAMPDIFF(MICROSECOND, TIMESTAMP '1970-01-01 00:00:00', $) + 63000000000000000) DIV 1000 - 63000000000000`,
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

/** On SQLite text is greater than any number, which is quicker to test than `typeof`. */
export const holdsText = (sql: string): string => `+${sql} > 9e999`

/** The result still needs a cast: to a double, or for 'isoText' to text. */
export function partOfColumn(context: Context, part: DatePart | 'isoText', column: Column): string {
  const sql = stored(context, column)
  const read = (timestamp: string): string =>
    (part === 'isoText' ? ISO_TEXT : PARTS[part])[context.dialect].split('$').join(timestamp)
  switch (context.dialect) {
    case 'postgresql': {
      const timestamp = isTimeOfDay(column)
        ? `(DATE '1970-01-01' + ${sql}::time)`
        : nativeTypeOfColumn(column).quirk === 'instant'
          ? timestampOf(context, sql)
          : `${sql}::timestamp`
      const isFiner = part === 'time' && !storesMilliseconds(column)
      return read(isFiner ? `date_trunc('milliseconds', ${timestamp})` : timestamp)
    }
    case 'mysql':
      return read(isTimeOfDay(column) ? `TIMESTAMP('1970-01-01', ${sql})` : sql)
    case 'sqlite': {
      // The adapters store text or milliseconds, by an option that they keep private.
      const fromNumber = part === 'time' ? sql : read(`2440587.5 + ${sql} / 86400000.0`)
      return `CASE WHEN ${holdsText(sql)} THEN ${read(sql)} ELSE ${fromNumber} END`
    }
  }
}
