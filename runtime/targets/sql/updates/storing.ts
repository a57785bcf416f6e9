import type { Literal, Scalar, Value, ValueType } from '../../../ir/filter.js'
import type { ScalarField, ScalarType } from '../../../ir/model.js'
import type { StoredField } from '../../../ir/update.js'
import { timesOf } from '../../../schema/capacity.js'
import { nativeTypeOf } from '../../../schema/native/native.js'
import { fieldOf } from '../tables/columns.js'
import { bind, refuse, type Context } from '../template/context.js'
import { literalValue } from '../types/literal.js'
import { toInt64 } from '../types/number/casts.js'
import { asText } from '../types/text/forms.js'
import { byteLength, characterLength } from '../types/text/plain.js'
import { storingNumber, type Storing } from './numbers.js'
import { isSurelyShort } from './sizes.js'

const LITERAL_TYPES: Partial<Record<ScalarType, ValueType>> = {
  String: 'string',
  Boolean: 'boolean',
  Int: 'number',
  Float: 'number',
  BigInt: 'bigint',
  Decimal: 'decimal',
  DateTime: 'date',
}

/** A literal that the column is known to hold. */
export function storedLiteral(context: Context, field: StoredField, value: Literal): string {
  if (field.kind === 'enum' && !field.list)
    return bind(context, field.enum.values.get(value as string)!)
  const type = field.kind === 'scalar' && !field.list && LITERAL_TYPES[field.type]
  if (!type) return cannotCompute(context, field)
  const literal: Value = { kind: 'value', type, value }
  const sql = literalValue(context, literal)
  if (type === 'boolean') return sql
  return storing(context, field, literal).stored(type === 'string' ? asText(context, sql) : sql)
}

export function storing(context: Context, field: StoredField, value: Scalar): Storing {
  if (field.kind === 'enum') return cannotCompute(context, field)
  const way =
    field.type === 'String'
      ? storingText(context, field, value)
      : field.type === 'DateTime'
        ? storingDate(context, field)
        : storingNumber(context, field, value)
  const source = value.kind === 'column' && !value.path && fieldOf(value)
  const isAlike = source && source.kind === 'scalar' && typeNameOf(source) === typeNameOf(field)
  return isAlike ? { stored: way.stored } : way
}

const typeNameOf = ({ type, native }: ScalarField): string => JSON.stringify([type, native])

function storingText(context: Context, field: ScalarField, value: Scalar): Storing {
  const {
    quirk,
    form,
    width,
    limits: { characters, bytes, dropsSpaces } = {},
  } = nativeTypeOf(field)
  if (quirk === 'opaque' || quirk === 'address') cannotCompute(context, field)
  if (quirk === 'identifier') {
    return { fits: (x) => `${x} ~ ${bind(context, form!.source)}`, stored: (x) => `${x}::uuid` }
  }
  const fits = (x: string): string => {
    if (width) return `${characterLength(context, x)} = ${width}`
    if (bytes) return `${byteLength(context, x)} <= ${bytes}`
    return `${characterLength(context, x)} <= ${characters}${dropsSpaces ? ` AND ${x} NOT LIKE '% '` : ''}`
  }
  const isOnlyLimit = characters && !width && !bytes && !dropsSpaces
  const surelyFits = isOnlyLimit ? isSurelyShort(context, value, characters) : undefined
  return { fits: width || bytes || characters ? fits : undefined, surelyFits, stored: (x) => x }
}

function storingDate(context: Context, field: ScalarField): Storing {
  const { first, last, step } = timesOf(field)
  const { quirk } = nativeTypeOf(field)
  if (quirk === 'timeWithOffset') cannotCompute(context, field)
  const { dialect } = context
  const whole = (x: string): string => toInt64(context, x)
  const fits = (x: string): string => {
    const isInRange = `${x} BETWEEN ${first} AND ${last}`
    return step === 1 ? isInRange : `CASE WHEN ${isInRange} THEN ${whole(x)} % ${step} = 0 END`
  }
  const stored = (x: string): string => {
    switch (dialect) {
      case 'postgresql': {
        // An interval is multiplied as a double, which would round a count of microseconds.
        const seconds = `${whole(x)} / 1000 * INTERVAL '1 second'`
        const timestamp = `(TIMESTAMP 'epoch' + ${seconds} + ${whole(x)} % 1000 * INTERVAL '1 millisecond')`
        return timestamp + (quirk === 'timeOfDay' ? '::time' : quirk ? '::timestamptz' : '')
      }
      case 'mysql': {
        const timestamp = `TIMESTAMPADD(MICROSECOND, ${whole(x)} * 1000, TIMESTAMP '1970-01-01 00:00:00')`
        return quirk === 'timeOfDay' ? `TIME(${timestamp})` : timestamp
      }
      case 'sqlite': {
        // A bound date shows whether this adapter stores text or milliseconds.
        const text = `strftime('%Y-%m-%dT%H:%M:%f+00:00', 2440587.5 + ${x} / 86400000.0)`
        return `CASE typeof(${bind(context, new Date(0))}) WHEN 'text' THEN ${text} ELSE ${whole(x)} END`
      }
    }
  }
  return { fits, stored }
}

function cannotCompute(context: Context, { name }: StoredField): never {
  return refuse(
    context,
    `The type of ${name} takes no value that depends on the row.`,
    'Give it one value for all rows, and choose the rows with `where`.',
  )
}
