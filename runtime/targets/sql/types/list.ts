import type { Column, Literal, Scalar } from '../../../ir/filter.js'
import { nativeTypeOfColumn } from '../../../schema/native/native.js'
import { fieldOf } from '../tables/columns.js'
import { bind, newAlias, type Context } from '../template/context.js'
import { fitsInt64, isShortestDouble, tooPrecise } from './number/exact.js'

export function among(sql: string, items: readonly string[], negated: boolean): string {
  return `${sql} ${negated ? 'NOT ' : ''}IN (${items.join(', ')})`
}

/** The type of a bound list's items. PostgreSQL hashes a list only if it is the column's own. */
export function numericType(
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
      if (stores === 'Int')
        return nativeTypeOfColumn(left as Column).domain!.has(2 ** 15) ? 'int4' : 'int2'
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

/** A test against a list that is bound as one value. `type` is that of its items in the database. */
export function amongMany(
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
  // MySQL reads a long Json number as a double.
  const isQuoted = isText || type.startsWith('DECIMAL')
  const list = bind(context, isQuoted ? JSON.stringify(items) : `[${numbers.join(',')}]`)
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
