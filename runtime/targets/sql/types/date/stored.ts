import type { Column, Comparison } from '../../../../ir/filter.js'
import { nativeTypeOfColumn } from '../../../../schema/native/native.js'
import { stored } from '../../tables/columns.js'
import { bind, type Context } from '../../template/context.js'
import { OPERATORS } from '../../template/operators.js'
import { instantOf } from './zone.js'

/** Whether two values of such a column are equal just where their `Date`s are. */
export function storesMilliseconds(column: Column): boolean {
  return !nativeTypeOfColumn(column).domain?.finer && !isTimeOfDay(column)
}

/** Whether the database compares two columns, as they are stored, like their `Date`s. */
export function compareAsStored(context: Context, a: Column, b: Column): boolean {
  if (context.dialect === 'sqlite' || !storesMilliseconds(a) || !storesMilliseconds(b)) return false
  return !context.anyDriver || nativeTypeOfColumn(a).quirk === nativeTypeOfColumn(b).quirk
}

/** Whether the date can be written for the database. The last day is left for rounding up. */
export function isWritable(date: Date): boolean {
  return date.getTime() >= Date.UTC(1000, 0) && date.getTime() < Date.UTC(9999, 11, 31)
}

/** The forms in which a column may hold the date. */
export function storedDates(context: Context, column: Column, date: Date): string[] {
  const iso = date.toISOString().slice(0, -1)
  switch (context.dialect) {
    case 'postgresql': {
      const timestamp = `${bind(context, iso)}::timestamp`
      const isInstant = nativeTypeOfColumn(column).quirk === 'instant'
      return [isInstant ? instantOf(context, timestamp) : timestamp]
    }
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
    `${sql} ${OPERATORS[by]} ${storedDates(context, column, new Date(date.getTime() + offset))[0]}`
  if (context.dialect === 'sqlite') {
    // Every number sorts before all text.
    const [text, number] = storedDates(context, column, date)
    const sign = OPERATORS[operator]
    if (operator === 'eq') return `${sql} IN (${text}, ${number})`
    if (operator === 'ne') return `${sql} NOT IN (${text}, ${number})`
    return operator === 'gt' || operator === 'gte'
      ? `(${sql} ${sign} ${text} OR ${sql} ${sign} ${number} AND ${sql} < '')`
      : `(${sql} ${sign} ${number} OR ${sql} ${sign} ${text} AND ${sql} > '')`
  }
  if (storesMilliseconds(column)) return test(operator)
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

export function isTimeOfDay(column: Column): boolean {
  const { quirk } = nativeTypeOfColumn(column)
  return quirk === 'timeOfDay' || quirk === 'timeWithOffset'
}
