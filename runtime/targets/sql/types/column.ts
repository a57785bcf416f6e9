import type { Column, Scalar } from '../../../ir/filter.js'
import { fieldOf, nativeOf, stored } from '../tables/columns.js'
import { bind, type Context } from '../template/context.js'
import { partOfColumn } from './date/parts.js'
import { jsonValue } from './json/values.js'
import { toDouble, widened } from './number/casts.js'
import { asText, textValue } from './text/forms.js'

/** Whether a column, as it is stored, compares like the value that the client reads from it. */
export function isPlain(context: Context, value: Scalar): value is Column & { path: undefined } {
  if (value.kind !== 'column' || value.path) return false
  return context.dialect !== 'postgresql' || !READ_AS.has(nativeOf(value)?.name)
}

/** PostgreSQL types that the client reads differently from how a cast would give them. */
const READ_AS = new Map<string | undefined, (sql: string, args: readonly string[]) => string>([
  ['Real', (sql) => `${sql}::text`],
  ['Oid', (sql) => `${sql}::int8`],
  ['Money', (sql) => `${sql}::numeric`],
  ['Char', (sql, [length = 1]) => `rpad(${sql}, ${Number(length)})`],
  ['Inet', (sql) => `abbrev(${sql})`],
  ['Uuid', (sql) => sql],
  ['Xml', (sql) => sql],
  ['Bit', (sql) => sql],
  ['VarBit', (sql) => sql],
])

/** A column in the form that computations use. */
export function columnValue(context: Context, value: Column): string {
  if (value.path) {
    const sql = `(${jsonValue(context, stored(context, value), value)})`
    return value.type === 'string' ? asText(context, sql) : sql
  }
  if (value.type === 'date') return toDouble(context, partOfColumn(context, 'time', value))
  let sql = stored(context, value)
  const native = context.dialect === 'postgresql' ? nativeOf(value) : undefined
  if (native) sql = READ_AS.get(native.name)?.(sql, native.args) ?? sql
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
