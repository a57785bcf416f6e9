import type { Literal } from '../../ir/filter.js'
import type { Field } from '../../ir/model.js'
import { DAY } from '../../schema/native/dates.js'
import type { NativeType } from '../../schema/native/native-type.js'
import { nativeTypeOf } from '../../schema/native/native.js'
import { INT64 } from '../../schema/native/numbers.js'
import type { Dialect } from './dialect.js'
import { beyond, tagged } from './target.js'

/** A field's native type, unless no `where` compares it as JavaScript does. */
export function comparableType(field: Field): NativeType {
  const type = nativeTypeOf(field)
  if (type.quirk === 'opaque' || type.quirk === 'address')
    beyond(`compare ${attributeOf(field)} as text`)
  if (type.quirk === 'timeWithOffset')
    beyond(`compare ${attributeOf(field)} without its offset, as the client reads it`)
  return type
}

/** For messages about a field that has a quirk. */
export function attributeOf(field: Field): string {
  return `@db.${field.kind === 'scalar' && field.native?.name}`
}

/** Whether a value is the time of day 24:00, which Prisma would send as 00:00. */
export function isEndOfDay(value: Literal, { quirk }: NativeType): boolean {
  return quirk === 'timeOfDay' && Number(value) === DAY
}

/** A number, decimal or date that a column can hold, in the form in which Prisma keeps it whole. */
export function operandFor(value: Literal, type: NativeType, { family }: Dialect): unknown {
  if (typeof value === 'bigint' && !INT64.has(value)) beyond('take an integer of 2^63 or more')
  if (isEndOfDay(value, type)) beyond('take the time 24:00')
  // SQL Server widens the column to meet a double.
  const isWidened = type.quirk === 'single' && family === 'sqlserver'
  const sent = isWidened ? Math.fround(value as number) : value
  return hasTooManyDigits(sent) ? tagged('Decimal', `${sent}`) : sent
}

/** Prisma rounds a bare number to 16 digits: 6.19 always, and 7.10 in Json and in some lists. */
export function hasTooManyDigits(value: unknown): boolean {
  return typeof value === 'number' && value !== (value | 0) && +value.toPrecision(16) !== value
}
