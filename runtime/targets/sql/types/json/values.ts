import type { Column, DynamicType } from '../../../../ir/filter.js'
import type { Source } from '../../tables/source.js'
import { NEVER, newAlias, refuse, share, type Context } from '../../template/context.js'
import { jsonAt } from './path.js'

const TYPE_NAMES: Record<Context['dialect'], Partial<Record<DynamicType, string>>> = {
  postgresql: {
    null: `'null'`,
    boolean: `'boolean'`,
    number: `'number'`,
    string: `'string'`,
    array: `'array'`,
    object: `'object'`,
  },
  sqlite: {
    null: `'null'`,
    boolean: `'true', 'false'`,
    number: `'integer', 'real'`,
    string: `'text'`,
    array: `'array'`,
    object: `'object'`,
  },
  mysql: {
    null: `'NULL'`,
    boolean: `'BOOLEAN'`,
    number: `'INTEGER', 'UNSIGNED INTEGER', 'DOUBLE', 'DECIMAL'`,
    string: `'STRING'`,
    array: `'ARRAY'`,
    object: `'OBJECT'`,
  },
}

const TYPE_OF = { postgresql: 'jsonb_typeof', sqlite: 'json_type', mysql: 'JSON_TYPE' }

/** Whether the value at the column's path in `document` has one of the types. */
export function jsonHasType(
  context: Context,
  document: string,
  { path = [] }: Column,
  types: readonly DynamicType[],
): string {
  const { dialect } = context
  const names = types.flatMap((type) => TYPE_NAMES[dialect][type] ?? [])
  if (types.includes(path.length > 0 ? 'undefined' : 'null')) names.push(`''`)
  if (names.length === 0) return NEVER
  const type = `${TYPE_OF[dialect]}(${jsonAt(context, document, path)})`
  return `COALESCE(${type}, '') IN (${names.join(', ')})`
}

/** The value at the column's path in `document` if it has the column's type, and otherwise NULL. */
export function jsonValue(context: Context, document: string, column: Column): string {
  const { dialect } = context
  const { type, path = [] } = column
  if (type !== 'string' && type !== 'number' && type !== 'boolean') {
    return refuse(context, `A Json value is never a ${type}.`, 'Compare text, numbers or booleans.')
  }
  const value = share(context, jsonAt(context, document, path), (json) => {
    const test = `${TYPE_OF[dialect]}(${json}) IN (${TYPE_NAMES[dialect][type]})`
    return `CASE WHEN ${test} THEN ${unwrap(context, json, type)} END`
  })
  // SQLite stores a document that is only a number as one, and would round it to read it as Json.
  return dialect === 'sqlite' && type === 'number' && path.length === 0
    ? `CASE typeof(${document}) WHEN 'real' THEN ${document} ELSE ${value} END`
    : value
}

/** Adds the items of the array at the column's path to `source`, and gives an item's Json. */
export function jsonItems(
  context: Context,
  source: Source,
  document: string,
  { path = [] }: Column,
): string {
  const { dialect } = context
  const alias = newAlias(context)
  const array = share(
    context,
    jsonAt(context, document, path),
    (json) =>
      `CASE WHEN ${TYPE_OF[dialect]}(${json}) = ${TYPE_NAMES[dialect].array} THEN ${json} END`,
  )
  source.anchor = `${alias}.${dialect === 'sqlite' ? 'key' : 'n'}`
  switch (dialect) {
    case 'postgresql':
      source.from.push(`jsonb_array_elements(${array}) WITH ORDINALITY AS ${alias}(v, n)`)
      return `${alias}.v`
    case 'sqlite':
      source.from.push(`json_each(${array}) AS ${alias}`)
      return `(${alias}.json -> ${alias}.fullkey)`
    case 'mysql':
      source.from.push(
        `JSON_TABLE(${array}, '$[*]' COLUMNS (n FOR ORDINALITY, v JSON PATH '$')) AS ${alias}`,
      )
      return `${alias}.v`
  }
}

function unwrap(context: Context, json: string, type: 'string' | 'number' | 'boolean'): string {
  switch (context.dialect) {
    case 'postgresql':
      if (type === 'string') return `${json} #>> '{}'`
      return `${json}::${type === 'number' ? 'float8' : 'boolean'}`
    case 'sqlite':
      return type === 'number' ? `CAST(${json} ->> '$' AS REAL)` : `${json} ->> '$'`
    case 'mysql':
      if (type === 'string') return `JSON_UNQUOTE(${json})`
      return type === 'number'
        ? `CAST(JSON_UNQUOTE(${json}) AS DOUBLE)`
        : `JSON_UNQUOTE(${json}) = 'true'`
  }
}
