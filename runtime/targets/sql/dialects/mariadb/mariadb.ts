// Prisma calls both MariaDB and MySQL `mysql`. Where only one of them needs some SQL, that stands in
// a comment which the other skips: /*M! … */ is for MariaDB, and /*!50700 … */ for MySQL.

import { newAlias, tooPrecise } from '../../context.js'
import { bind, equalKeys, join, not, sql, subquery, type Sql } from '../../fragment.js'
import { asItIs, fitsInt64, hexLiteral, quoted } from '../common.js'
import type { BoundList, Dialect, Writing } from '../dialect.js'
import { DATES } from './dates.js'
import { NUMBERS } from './numbers.js'
import { PATTERNS } from './patterns.js'
import { TEXTS } from './text.js'

const NO_LIMIT = 'LIMIT 18446744073709551615'

export const MARIADB: Dialect = {
  ...NUMBERS,
  ...TEXTS,
  ...PATTERNS,
  ...DATES,
  provider: 'mysql',
  maxValues: 65_535,
  quote: (name) => quoted('`', name),
  placeholder: () => '?',
  // In quotes, a backslash depends on `sql_mode`, and all but ASCII on the connection's character set.
  textLiteral: (text) =>
    /^[ -[\]-~]*$/.test(text) ? quoted("'", text) : `_utf8mb4 ${hexLiteral(text)}`,
  // Without an exponent it would be a decimal.
  doubleLiteral: (value) => value.toExponential(),
  enumPosition: (column, values) => sql`NULLIF(FIELD(${column}, ${values}), 0)`,
  fence: sql` ${NO_LIMIT}`,
  inList,
  // No `sql_mode` turns this overflow into a warning.
  raise: (label) => sql`~0 + length('${label}')`,
  // The result of an aggregate is worked out once. It must read a row of its own, so as not to be
  // taken for an aggregate of the outer statement.
  testOnce(context, value, test) {
    const [row, name] = [newAlias(context), newAlias(context)]
    return subquery`SELECT MAX(CASE WHEN ${row}.one = 1 THEN ${value} END) AS ${name}
      FROM ${subquery`SELECT 1 AS one`} AS ${row} HAVING ${test(name)}`
  },
  // MySQL refuses this, which is better than a wrong value.
  simultaneously: `SET STATEMENT sql_mode = CONCAT(@@sql_mode, ',SIMULTANEOUS_ASSIGNMENT') FOR `,
  // MySQL lets a write read its own table only through a copy, which the LIMIT forces.
  writtenTable: (name) => `/*!50700 (SELECT * FROM */ ${name} /*!50700 ${NO_LIMIT}) */`,
  // MariaDB holds its writes back if it sees the table in a subquery, but overlooks derived tables.
  whereBeforeWriting: (name) => `WHERE /*M! (1 OR EXISTS (SELECT 1 FROM ${name} AS _own)) AND */`,

  prefersSet({ reach, isQuadratic, skipsIndex, mayRound, key }) {
    // Rows are lost when what is looked for in a set is itself a subquery.
    if (!key.isOwn || key.isLong) return false
    return isQuadratic || skipsIndex || (reach === 'all' && !mayRound)
  },
  setForm: 'having',
  lookUp: (table, alias, keys, parent) =>
    subquery`SELECT ${alias}.v FROM ${table} AS ${alias} WHERE ${equalKeys(keys, parent)}`,
  // In the index's order, each row would be fetched on its own for any column that the index lacks.
  withoutIndex: (onlyForGrouping) =>
    sql` /*M! USE INDEX ${onlyForGrouping ? 'FOR GROUP BY ' : ''}() */`,
  reordersRows: 'inJoins',
  // An average keeps too few decimals for this.
  agreement: (term) => sql`BIT_OR(${term})`,
  joinsSubqueriesBadly: true,
  plansDerivedTablesBadly: true,
  hiddenInHaving: ['totals', 'keys'],
  needsIntegerOffset: true,

  jsonAt(document, path, spell) {
    if (path.length === 0) return sql`JSON_EXTRACT(${document}, '$')`
    const upTo = (end: number): Sql =>
      sql`JSON_EXTRACT(${document}, ${bind(spell(path.slice(0, end)))})`
    // Any value is taken for an array of one item.
    const arrays = path.flatMap((step, at) =>
      step === 0 ? sql`JSON_TYPE(${upTo(at)}) = 'ARRAY'` : [],
    )
    const json = upTo(path.length)
    return arrays.length > 0 ? sql`CASE WHEN ${join(arrays, ' AND ')} THEN ${json} END` : json
  },
  noJson: sql`NULL`,
  jsonTypeOf: (json) => sql`JSON_TYPE(${json})`,
  jsonTypes: {
    null: sql`'NULL'`,
    boolean: sql`'BOOLEAN'`,
    number: sql`'INTEGER', 'UNSIGNED INTEGER', 'DOUBLE', 'DECIMAL'`,
    string: sql`'STRING'`,
    array: sql`'ARRAY'`,
    object: sql`'OBJECT'`,
  },
  unwrapJson: {
    string: (json) => sql`JSON_UNQUOTE(${json})`,
    number: (json) => sql`CAST(JSON_UNQUOTE(${json}) AS DOUBLE)`,
    boolean: (json) => sql`JSON_UNQUOTE(${json}) = 'true'`,
  },
  jsonItems: (array, alias) => ({
    from: sql`JSON_TABLE(${array}, '$[*]' COLUMNS (n FOR ORDINALITY, v JSON PATH '$')) AS ${alias}`,
    anchor: sql`${alias}.n`,
    item: sql`${alias}.v`,
  }),
}

/** A derived table with DISTINCT is filled once and given a key. For text a digest keeps that short. */
function inList(context: Writing, value: Sql, list: BoundList): Sql {
  const items = list.values.map((item) => String(item instanceof Date ? +item : item))
  const type = itemType(context, list, items)
  const isText = type.startsWith('LONGTEXT')
  // A long Json number would be read as a double.
  const json = isText || type.startsWith('DECIMAL') ? JSON.stringify(items) : `[${items}]`
  const key = isText ? (x: Sql) => sql`CAST(UNHEX(SHA2(${x}, 256)) AS BINARY(32))` : asItIs
  const distinct = subquery`SELECT DISTINCT ${key(sql`v`)} AS v
    FROM JSON_TABLE(${bind(json)}, '$[*]' COLUMNS (v ${type} PATH '$')) AS ${newAlias(context)}`
  const set = subquery`SELECT v FROM ${distinct} AS ${newAlias(context)}`
  return sql`${key(value)} ${not(list.negated)}IN ${set}`
}

type ItemType = 'LONGTEXT CHARACTER SET utf8mb4' | 'DOUBLE' | 'BIGINT' | `DECIMAL(65, ${0 | 30})`

function itemType(context: Writing, { type, values }: BoundList, items: string[]): ItemType {
  if (type === 'text' || type === 'uuid') return 'LONGTEXT CHARACTER SET utf8mb4'
  if (type === 'double') return 'DOUBLE'
  if (type === 'int16' || type === 'int32') return 'BIGINT'
  const fitting = type === 'decimal' ? /^-?\d{1,35}(\.\d{1,30})?$/ : /^.{1,65}$/
  for (const digits of items) if (!fitting.test(digits)) tooPrecise(context, digits)
  if (type === 'decimal') return 'DECIMAL(65, 30)'
  return (values as bigint[]).every(fitsInt64) ? 'BIGINT' : 'DECIMAL(65, 0)'
}
