import type { Column, DynamicType } from '../../../ir/filter.js'
import { jsonStep } from '../../../schema/json-path.js'
import { isStorable } from '../../../schema/storable.js'
import { newAlias, refuse, share, type Context } from '../context.js'
import { join, NEVER, sql, type Sql } from '../fragment.js'
import { stored, type Source } from '../tables/rows.js'

/** The Json at a column's path, or NULL where there is none. */
function jsonAt({ dialect, schema }: Context, document: Sql, { path = [] }: Column): Sql {
  const isReachable = path.every((step) =>
    typeof step === 'string' ? isStorable(dialect.provider, step) : step >= 0 && step < 2 ** 31,
  )
  if (!isReachable) return dialect.noJson
  const spell = (steps: typeof path): string =>
    `$${steps.map((it) => jsonStep(schema, it)).join('')}`
  return dialect.jsonAt(document, path, spell)
}

export function jsonHasType(context: Context, column: Column, types: readonly DynamicType[]): Sql {
  const { jsonTypes, jsonTypeOf } = context.dialect
  const names = types.flatMap((type) => jsonTypes[type] ?? [])
  if (types.includes(column.path?.length ? 'undefined' : 'null')) names.push(sql`''`)
  if (names.length === 0) return NEVER
  const json = jsonAt(context, stored(context, column), column)
  return sql`COALESCE(${jsonTypeOf(json)}, '') IN (${join(names)})`
}

/** The value at a column's path if it has the column's type, and otherwise NULL. */
export function jsonValue(context: Context, column: Column): Sql {
  const { jsonTypes, jsonTypeOf, unwrapJson, bareNumber } = context.dialect
  const { type, path } = column
  if (type !== 'string' && type !== 'number' && type !== 'boolean') {
    return refuse(context, `A Json value is never a ${type}.`, 'Compare text, numbers or booleans.')
  }
  const document = stored(context, column)
  const value = share(context, jsonAt(context, document, column), (json) => {
    return sql`CASE WHEN ${jsonTypeOf(json)} IN (${jsonTypes[type]!}) THEN ${unwrapJson[type](json)} END`
  })
  return bareNumber && type === 'number' && !path?.length ? bareNumber(document, value) : value
}

/** Adds the items of the array at a column's path to `source`, and gives an item's Json. */
export function jsonItems(context: Context, source: Source, column: Column): Sql {
  const { dialect } = context
  const array = share(context, jsonAt(context, stored(context, column), column), (json) => {
    return sql`CASE WHEN ${dialect.jsonTypeOf(json)} = ${dialect.jsonTypes.array!} THEN ${json} END`
  })
  const { from, anchor, item } = dialect.jsonItems(array, newAlias(context))
  source.from.push(from)
  source.anchor = anchor
  return item
}
