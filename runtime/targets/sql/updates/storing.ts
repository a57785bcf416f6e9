// How a value goes into a column. Each is tested first, since a database would round it, cut it or
// store it as it is.

import type { Literal, Scalar, Value, ValueType } from '../../../ir/filter.js'
import type { ScalarField, ScalarType } from '../../../ir/model.js'
import type { StoredField } from '../../../ir/update.js'
import { timesOf } from '../../../schema/capacity.js'
import { nativeTypeOf } from '../../../schema/native/native.js'
import { limited, refuse, share, type Context } from '../context.js'
import { asItIs } from '../dialects/common.js'
import type { Storing, Wrap } from '../dialects/dialect.js'
import { ALWAYS, bind, EMPTY, sql, type Sql } from '../fragment.js'
import { uncast } from '../render/scalar.js'
import { fieldOf } from '../tables/rows.js'
import { computedValue } from '../types/values.js'
import { storingDecimal, storingInteger } from './numbers.js'
import { isSurelyShort, type QuickStoring } from './sizes.js'

/** A shorter value is as quickly tested as its columns are. */
const LONG = 100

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
export function storedLiteral(context: Context, field: StoredField, value: Literal): Sql {
  if (field.kind === 'enum' && !field.list) return bind(field.enum.values.get(value as string)!)
  const type = field.kind === 'scalar' && !field.list && LITERAL_TYPES[field.type]
  if (!type) return cannotCompute(context, field)
  const literal: Value = { kind: 'value', type, value }
  const bound = computedValue(context, literal)
  if (type === 'boolean') return bound
  const { stored } = storing(context, field, literal)
  return stored(type === 'string' ? context.dialect.asText(bound) : bound)
}

/** A value as its column takes it. For one that does not fit, the condition `unfit` is run. */
export function checked(
  context: Context,
  field: StoredField,
  value: Scalar,
  unfit: () => Sql,
): Sql {
  const { fits, stored, surelyFits } = storing(context, field, value)
  const result = uncast(context, value)
  const from = value.kind === 'column' && !value.path && fieldOf(value)
  const isSameType = from && typeNameOf(from) === typeNameOf(field)
  if (!fits || isSameType || surelyFits?.when === ALWAYS) return stored(result)
  const ifFits = (x: Sql, then: Sql): Sql =>
    sql`CASE WHEN ${fits(x)} THEN ${then} WHEN ${unfit()} THEN NULL END`
  const { testOnce } = context.dialect
  const tested =
    testOnce && result.hasSubquery
      ? stored(testOnce(context, result, (x) => ifFits(x, sql`1`)))
      : share(context, result, (x) => ifFits(x, stored(x)))
  if (!surelyFits || result.length < LONG || context.savesNesting) return tested
  const untested = uncast({ ...context, rangeOf: surelyFits.rangeOf ?? context.rangeOf }, value)
  return limited(
    context,
    sql`CASE WHEN ${surelyFits.when} THEN ${stored(untested)} ELSE ${tested} END`,
  )
}

const typeNameOf = (field: StoredField): string =>
  JSON.stringify(field.kind === 'scalar' && [field.type, field.native])

function storing(context: Context, field: StoredField, value: Scalar): QuickStoring {
  if (field.kind === 'enum') return cannotCompute(context, field)
  const type = nativeTypeOf(field)
  if (/^(opaque|address|timeWithOffset)$/.test(`${type.quirk}`)) cannotCompute(context, field)
  const native = context.dialect.storingNative?.(type)
  if (field.type === 'String') return native ?? storingText(context, field, value)
  if (field.type === 'DateTime') return storingDate(context, field)
  if (field.type === 'Float') return { fits: context.dialect.fitsFloat(type), stored: asItIs }
  if (field.type === 'Decimal') return storingDecimal(context, field, value)
  return storingInteger(context, field, value, native?.stored)
}

function storingText(context: Context, field: ScalarField, value: Scalar): QuickStoring {
  const { characterLength, byteLength } = context.dialect
  const { width, limits: { characters, bytes, dropsSpaces } = {} } = nativeTypeOf(field)
  if (width) return { fits: (x) => sql`${characterLength(x)} = ${width}`, stored: asItIs }
  if (bytes) return { fits: (x) => sql`${byteLength(x)} <= ${bytes}`, stored: asItIs }
  if (!characters) return { stored: asItIs }
  const fits: Wrap = (x) =>
    sql`${characterLength(x)} <= ${characters}${dropsSpaces ? sql` AND ${x} NOT LIKE '% '` : EMPTY}`
  const surelyFits = dropsSpaces ? undefined : isSurelyShort(context, value, characters)
  return { fits, surelyFits, stored: asItIs }
}

function storingDate({ dialect }: Context, field: ScalarField): Storing {
  const { first, last, step } = timesOf(field)
  const fits: Wrap = (x) => {
    const isInRange = sql`${x} BETWEEN ${first} AND ${last}`
    if (step === 1) return isInRange
    return sql`CASE WHEN ${isInRange} THEN ${dialect.toInt64(x)} % ${step} = 0 END`
  }
  return { fits, stored: (x) => dialect.storeTime(x, nativeTypeOf(field).quirk) }
}

function cannotCompute(context: Context, { name }: StoredField): never {
  return refuse(
    context,
    `The type of ${name} takes no value that depends on the row.`,
    'Give it one value for all rows, and choose the rows with `where`.',
  )
}
