import type { Column, Comparison, Scalar, Value } from '../../../ir/filter.js'
import { nativeTypeOfColumn } from '../../../schema/native/native.js'
import type { Context } from '../context.js'
import type { DateColumn, DatePart } from '../dialects/dialect.js'
import { bind, OPERATORS, sql, type Sql } from '../fragment.js'
import { stored } from '../tables/rows.js'
import type { OperationTable, Writer } from './writer.js'

export const DATE_OPERATIONS = {
  time: reading('time', 'getTime'),
  year: reading('year', 'getUTCFullYear'),
  month: reading('month', 'getUTCMonth'),
  day: reading('day', 'getUTCDate'),
  weekday: reading('weekday', 'getUTCDay'),
  hours: reading('hours', 'getUTCHours'),
  minutes: reading('minutes', 'getUTCMinutes'),
  seconds: reading('seconds', 'getUTCSeconds'),
  milliseconds: reading('milliseconds', 'getUTCMilliseconds'),
  isoText: (context, { args }) => isoTextOf(context, args[0] as Column, Infinity),
} satisfies OperationTable

function reading(part: DatePart, getter: Extract<keyof Date, `get${string}`>): Writer {
  return (context, { value, args, render, asNumber }) => {
    const date = args[0]!
    if (date.kind === 'column') return asNumber(partOfColumn(context, part, date))
    if (date.kind !== 'cases') {
      return context.dialect.toDouble(bind(((date as Value).value as Date)[getter]()))
    }
    // A part is read from a column as it is stored, so the reading moves inside the choice.
    const read = (arm: Scalar): Scalar => ({ ...value, args: [arm] })
    const arms = date.arms.map((arm) => ({ when: arm.when, value: read(arm.value) }))
    return render({ kind: 'cases', type: 'number', arms, otherwise: read(date.otherwise) })
  }
}

/** The result may be an integer. */
export function partOfColumn(context: Context, part: DatePart, column: Column): Sql {
  const { readDate, dateParts } = context.dialect
  return readDate(context, dateColumn(context, column), dateParts[part], part === 'time')
}

/** At least so many of the first characters of `toISOString()`. */
export function isoTextOf(context: Context, column: Column, least: number): Sql {
  const { readDate, isoText, asText } = context.dialect
  const length = ([7, 10, 16] as const).find((it) => it >= least) ?? 24
  return asText(readDate(context, dateColumn(context, column), (x) => isoText(x, length), false))
}

export const dateColumn = (context: Context, column: Column): DateColumn => ({
  stored: stored(context, column),
  quirk: quirkOf(column),
  isTimeOfDay: isTimeOfDay(column),
  storesMilliseconds: storesMilliseconds(column),
})

const quirkOf = (column: Column): DateColumn['quirk'] => nativeTypeOfColumn(column).quirk

const isTimeOfDay = (column: Column): boolean =>
  quirkOf(column) === 'timeOfDay' || quirkOf(column) === 'timeWithOffset'

/** Whether two values of such a column are equal just where their `Date`s are. */
export const storesMilliseconds = (column: Column): boolean =>
  !nativeTypeOfColumn(column).domain?.finer && !isTimeOfDay(column)

/** Whether the database compares two columns, as they are stored, like their `Date`s. */
export function compareAsStored({ dialect, anyDriver }: Context, a: Column, b: Column): boolean {
  if (dialect.compareDateForms || !storesMilliseconds(a) || !storesMilliseconds(b)) return false
  return !anyDriver || quirkOf(a) === quirkOf(b)
}

/** Whether the date can be written for the database. The last day is left for rounding up. */
export const isWritable = (date: Date): boolean =>
  date.getTime() >= Date.UTC(1000, 0) && date.getTime() < Date.UTC(9999, 11, 31)

export const storedDates = (context: Context, column: Column, date: Date): Sql[] =>
  context.dialect.storedDates(context, date, quirkOf(column))

/** A comparison that an index on the column can serve, if there is one. */
export function compareStoredDate(
  context: Context,
  column: Column,
  operator: Comparison,
  date: Date,
): Sql | undefined {
  if (!isWritable(date) || isTimeOfDay(column)) return undefined
  const bare = stored(context, column)
  const { compareDateForms } = context.dialect
  if (compareDateForms) return compareDateForms(bare, operator, storedDates(context, column, date))
  const test = (by: Comparison, offset = 0): Sql =>
    sql`${bare} ${OPERATORS[by]} ${storedDates(context, column, new Date(+date + offset))[0]!}`
  if (storesMilliseconds(column) || operator === 'gte' || operator === 'lt') return test(operator)
  // A Date drops the microseconds, so it stands for all of its millisecond.
  if (operator === 'eq') return sql`(${test('gte')} AND ${test('lt', 1)})`
  if (operator === 'ne') return sql`(${test('lt')} OR ${test('gte', 1)})`
  return test(operator === 'gt' ? 'gte' : 'lt', 1)
}
