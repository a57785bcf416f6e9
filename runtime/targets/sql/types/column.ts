import type { Column, Scalar } from '../../../ir/filter.js'
import { nativeTypeOfColumn } from '../../../schema/native/native.js'
import { textValue, type Context } from '../context.js'
import { bind, join, sql, type Sql } from '../fragment.js'
import { fieldOf, stored } from '../tables/rows.js'
import { partOfColumn } from './dates.js'
import { jsonValue } from './json.js'

/** The quirks with which a column must be converted before it is compared. */
const CONVERTED = new Set('single oid money padded address identifier opaque'.split(' '))

/** Whether a column, as it is stored, compares like the value that the client reads from it. */
export function isPlain(value: Scalar): value is Column & { path: undefined } {
  return value.kind === 'column' && !value.path && !CONVERTED.has(nativeTypeOfColumn(value).quirk!)
}

/** A column in the form that computations use. */
export function columnValue(context: Context, column: Column): Sql {
  const { asText, toDouble, widened, readAs } = context.dialect
  if (column.path) {
    const value = sql`(${jsonValue(context, column)})`
    return column.type === 'string' ? asText(value) : value
  }
  if (column.type === 'date') return toDouble(partOfColumn(context, 'time', column))
  const bare = stored(context, column)
  const value = readAs?.(bare, nativeTypeOfColumn(column)) ?? bare
  const field = fieldOf(column)
  if (field?.kind === 'enum') {
    const names = [...field.enum.values]
    if (names.every(([name, mapped]) => name === mapped)) return asText(value)
    const arms = names.map(
      ([name, mapped]) => sql`WHEN ${bind(mapped)} THEN ${textValue(context, name)}`,
    )
    return asText(sql`CASE ${value} ${join(arms, ' ')} END`)
  }
  if (column.type === 'number') return toDouble(value)
  if (column.type === 'bigint') return widened(value)
  return column.type === 'string' ? asText(value) : value
}
