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

/** How to write ever more of `toISOString()`, by the number of characters that this gives. */
const ISO_TEXTS = [
  { length: 7, postgresql: 'YYYY-MM', sqlite: '%Y-%m', mysql: '%Y-%m' },
  { length: 10, postgresql: 'YYYY-MM-DD', sqlite: '%Y-%m-%d', mysql: '%Y-%m-%d' },
  {
    length: 16,
    postgresql: 'YYYY-MM-DD"T"HH24:MI',
    sqlite: '%Y-%m-%dT%H:%M',
    mysql: '%Y-%m-%dT%H:%i',
  },
  {
    length: Infinity,
    postgresql: 'YYYY-MM-DD"T"HH24:MI:SS.MS"Z"',
    sqlite: '%Y-%m-%dT%H:%M:%fZ',
    mysql: '%Y-%m-%dT%H:%i:%s.%f',
  },
]

export type DatePart = keyof typeof PARTS

export function partOfDate(part: DatePart, date: Date): number {
  return PARTS[part].js(date)
}

/** On SQLite text is greater than any number, which is quicker to test than `typeof`. */
export const holdsText = (sql: string): string => `+${sql} > 9e999`

/** The result may be an integer. */
export function partOfColumn(context: Context, part: DatePart, column: Column): string {
  return fromColumn(context, PARTS[part][context.dialect], column, part === 'time')
}

/** At least the first characters of `toISOString()`. The result still needs a cast to text. */
export function isoTextOf(context: Context, column: Column, least = Infinity): string {
  const { dialect } = context
  const { length, [dialect]: format } = ISO_TEXTS.find((it) => it.length >= least)!
  const written = {
    postgresql: `to_char($, '${format}')`,
    sqlite: `strftime('${format}', $)`,
    mysql: `DATE_FORMAT($, '${format}')`,
  }[dialect]
  const hasMicroseconds = dialect === 'mysql' && length === Infinity
  return fromColumn(
    context,
    hasMicroseconds ? `CONCAT(LEFT(${written}, 23), 'Z')` : written,
    column,
    false,
  )
}

function fromColumn(context: Context, template: string, column: Column, isTime: boolean): string {
  const sql = stored(context, column)
  const read = (timestamp: string): string => template.split('$').join(timestamp)
  switch (context.dialect) {
    case 'postgresql': {
      const timestamp = isTimeOfDay(column)
        ? `(DATE '1970-01-01' + ${sql}::time)`
        : nativeTypeOfColumn(column).quirk === 'instant'
          ? timestampOf(context, sql)
          : `${sql}::timestamp`
      const isFiner = isTime && !storesMilliseconds(column)
      return read(isFiner ? `date_trunc('milliseconds', ${timestamp})` : timestamp)
    }
    case 'mysql':
      return read(isTimeOfDay(column) ? `TIMESTAMP('1970-01-01', ${sql})` : sql)
    case 'sqlite': {
      // The adapters store text or milliseconds, by an option that they keep private.
      const fromNumber = isTime ? sql : read(`2440587.5 + ${sql} / 86400000.0`)
      return `CASE WHEN ${holdsText(sql)} THEN ${read(sql)} ELSE ${fromNumber} END`
    }
  }
}
