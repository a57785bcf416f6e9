import type { Column, Scalar } from '../../../ir/filter.js'
import type { NativeType, Quirk } from '../../../schema/native/native-type.js'
import { nativeTypeOfColumn } from '../../../schema/native/native.js'
import { fieldOf, stored } from '../tables/columns.js'
import { bind, type Context } from '../template/context.js'
import { partOfColumn } from './date/parts.js'
import { jsonValue } from './json/values.js'
import { toDouble, widened } from './number/casts.js'
import { asText, textValue } from './text/forms.js'

/** Whether a column, as it is stored, compares like the value that the client reads from it. */
export function isPlain(value: Scalar): value is Column & { path: undefined } {
  if (value.kind !== 'column' || value.path) return false
  return !READ_AS.has(nativeTypeOfColumn(value).quirk)
}

/** How to come nearer to what the client reads, before the cast to a double or to text. */
const READ_AS = new Map<Quirk | undefined, (sql: string, type: NativeType) => string>([
  ['single', (sql) => `${sql}::text`],
  ['oid', (sql) => `${sql}::int8`],
  ['money', (sql) => `${sql}::numeric`],
  ['padded', (sql, { width }) => `rpad(${sql}, ${width})`],
  ['address', (sql) => `abbrev(${sql})`],
  ['identifier', (sql) => sql],
  ['opaque', (sql) => sql],
])

/** A column in the form that computations use. */
export function columnValue(context: Context, value: Column): string {
  if (value.path) {
    const sql = `(${jsonValue(context, stored(context, value), value)})`
    return value.type === 'string' ? asText(context, sql) : sql
  }
  if (value.type === 'date') return toDouble(context, partOfColumn(context, 'time', value))
  let sql = stored(context, value)
  const type = nativeTypeOfColumn(value)
  sql = READ_AS.get(type.quirk)?.(sql, type) ?? sql
  const field = fieldOf(value)
  if (field?.kind === 'enum') {
    const names = [...field.enum.values]
    if (names.every(([name, inDatabase]) => name === inDatabase)) return asText(context, sql)
    const arms = names.map(
      ([name, inDatabase]) => `WHEN ${bind(context, inDatabase)} THEN ${textValue(context, name)}`,
    )
    return asText(context, `CASE ${sql} ${arms.join(' ')} END`)
  }
  if (value.type === 'number') return toDouble(context, sql)
  if (value.type === 'bigint') return widened(context, sql)
  return value.type === 'string' ? asText(context, sql) : sql
}
