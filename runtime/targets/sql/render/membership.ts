import type { Column, Literal, Scalar, TestOf, ValueType } from '../../../ir/filter.js'
import { isStorable } from '../../../schema/storable.js'
import { storedValue } from './compare.js'
import { bind, newAlias, type Context } from '../template/context.js'
import { isWritable, storedDates, storesMilliseconds } from '../types/date/operations.js'
import { fitsInt64, isShortestDouble, tooPrecise } from '../types/number/arithmetic.js'
import { nativeOf, fieldOf, stored } from '../tables/rows.js'
import { isPlain, matchedAgainst, scalar } from './scalar.js'
import { bindText, identity, textValue } from '../types/text/units.js'
import { canEqual, isCollated, isUuid, noMatch, unpadded } from './text-tests.js'

/** A longer list is bound as one value. */
const MAX_INLINE = 100
/** MySQL cannot give the items of one bound value the column's collation, nor use its index. */
const MAX_INLINE_MYSQL_TEXT = 5000

export function membership(context: Context, { left, values, negated }: TestOf<'in'>): string {
  if (left.type === 'string' || left.type === 'enum') {
    const possible = (values as string[]).filter((value) => canEqual(context, left, value))
    return possible.length > 0
      ? amongTexts(context, left, possible, negated)
      : noMatch(context, left, negated)
  }
  const isBare = isPlain(context, left) && left.type !== 'date'
  if (values.length > MAX_INLINE) {
    const sql = isBare ? stored(context, left) : scalar(context, left)
    return amongMany(context, sql, values, negated, numericType(context, left, isBare, values))
  }
  if (isBare) {
    const items = values.map((value) => storedValue(context, left, value))
    return among(stored(context, left), items, negated)
  }
  if (left.kind === 'column' && left.type === 'date' && storesMilliseconds(context, left)) {
    const dates = values as Date[]
    if (dates.every(isWritable)) {
      const items = dates.flatMap((date) => storedDates(context, date))
      return among(stored(context, left), items, negated)
    }
  }
  const type = left.type as ValueType
  const items = values.map((value) => scalar(context, { kind: 'value', type, value }))
  return among(scalar(context, left), items, negated)
}

function among(sql: string, items: readonly string[], negated: boolean): string {
  return `${sql} ${negated ? 'NOT ' : ''}IN (${items.join(', ')})`
}

function amongTexts(context: Context, left: Scalar, values: string[], negated: boolean): string {
  const { dialect } = context
  const isLong = values.length > (dialect === 'mysql' ? MAX_INLINE_MYSQL_TEXT : MAX_INLINE)
  const bare = (column: Column, type = 'text'): string => {
    const sql = stored(context, column)
    if (isLong && column.type !== 'enum') return amongMany(context, sql, values, negated, type)
    const items = values.map((value) => storedValue(context, column, value))
    return among(sql, items, negated)
  }
  if (left.kind === 'column' && left.type === 'enum') return bare(left)
  if (isUuid(context, left)) return bare(left, 'uuid')

  const canBeBare = isPlain(context, left) && !(dialect === 'mysql' && isLong)
  let test: string
  if (canBeBare && isCollated(context, left)) {
    if (dialect !== 'mysql') return bare(left)
    const items = values.map((value) => bind(context, `${value}|`))
    test = among(unpadded(stored(context, left)), items, negated)
  } else {
    const text = identity(context, matchedAgainst(context, left, values.join('')))
    if (isLong) {
      const unstorable = values.find((value) => !isStorable(dialect, value))
      if (unstorable !== undefined) bindText(context, unstorable)
      test = amongMany(context, text, values, negated, 'text')
    } else {
      const item = (value: string): string =>
        dialect === 'mysql'
          ? identity(context, textValue(context, value))
          : bindText(context, value)
      test = among(text, values.map(item), negated)
    }
  }
  return canBeBare && !negated ? `(${bare(left as Column)} AND ${test})` : test
}

/** The type of a bound list's items. PostgreSQL hashes a list only if it is the column's own. */
function numericType(
  context: Context,
  left: Scalar,
  isBare: boolean,
  values: readonly Literal[],
): string {
  const field = isBare ? fieldOf(left as Column) : undefined
  const stores = field?.kind === 'scalar' ? field.type : undefined
  const isExact = left.type === 'bigint' || left.type === 'decimal'
  const check = (fits: (digits: string) => boolean): void => {
    const misfit = isExact ? values.find((value) => !fits(String(value))) : undefined
    if (misfit !== undefined) tooPrecise(context, String(misfit))
  }
  switch (context.dialect) {
    case 'postgresql':
      if (stores === 'Int') return nativeOf(left as Column)?.name === 'SmallInt' ? 'int2' : 'int4'
      return stores === 'BigInt' ? 'int8' : isExact ? 'numeric' : 'float8'
    case 'sqlite':
      check(
        (digits) =>
          (!digits.includes('.') && fitsInt64(BigInt(digits))) ||
          (left.type === 'decimal' && isShortestDouble(digits)),
      )
      return ''
    case 'mysql':
      if (left.type === 'decimal') {
        check((digits) => /^-?\d{1,35}(\.\d{1,30})?$/.test(digits))
        return 'DECIMAL(65, 30)'
      }
      if (stores === 'Int') return 'BIGINT'
      if (!isExact) return 'DOUBLE'
      check((digits) => digits.length <= 65)
      return (values as bigint[]).every(fitsInt64) ? 'BIGINT' : 'DECIMAL(65, 0)'
  }
}

function amongMany(
  context: Context,
  sql: string,
  values: readonly Literal[],
  negated: boolean,
  type: string,
): string {
  const isText = type === 'text' || type === 'uuid'
  const items = values.map((value) => String(value instanceof Date ? value.getTime() : value))
  if (context.dialect === 'postgresql') {
    return `${sql} ${negated ? '<> ALL' : '= ANY'}(${bind(context, items)}::${type}[])`
  }
  const numbers = context.dialect === 'sqlite' && !isText ? values.map(sqliteNumber) : items
  const list = bind(context, isText ? JSON.stringify(items) : `[${numbers.join(',')}]`)
  if (context.dialect === 'sqlite') {
    return among(sql, [`SELECT value FROM json_each(${list})`], negated)
  }

  // A derived table with DISTINCT is filled once and given a key. A digest keeps that key short.
  const [inner, outer] = [newAlias(context), newAlias(context)]
  const digest = (text: string): string => `CAST(UNHEX(SHA2(${text}, 256)) AS BINARY(32))`
  const column = isText ? 'LONGTEXT CHARACTER SET utf8mb4' : type
  const table = `JSON_TABLE(${list}, '$[*]' COLUMNS (v ${column} PATH '$')) AS ${inner}`
  const distinct = `(SELECT DISTINCT ${isText ? digest('v') : 'v'} AS v FROM ${table}) AS ${outer}`
  return among(isText ? digest(sql) : sql, [`SELECT v FROM ${distinct}`], negated)
}

/** SQLite misreads some doubles from their shortest digits, and takes large ones for integers. */
function sqliteNumber(value: Literal): string {
  const number = Number(value)
  if (Number.isSafeInteger(number)) return String(number)
  const isInteger = typeof value !== 'number' && !String(value).includes('.')
  return isInteger && fitsInt64(BigInt(value as string)) ? String(value) : number.toExponential(18)
}
