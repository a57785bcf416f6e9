import { bind, sql, subquery, tuple } from '../../fragment.js'
import { quoted } from '../common.js'
import type { Dialect } from '../dialect.js'
import { DATES } from './dates.js'
import { NUMBERS } from './numbers.js'
import { TEXTS } from './text.js'

const ITEM_TYPES = {
  ...({ text: 'text', uuid: 'uuid', int16: 'int2', int32: 'int4', int64: 'int8' } as const),
  ...({ bigint: 'numeric', decimal: 'numeric', double: 'float8' } as const),
}

export const POSTGRESQL: Dialect = {
  ...NUMBERS,
  ...TEXTS,
  ...DATES,
  provider: 'postgresql',
  maxValues: 65_535,
  defaultNamespace: 'public',
  quote: (name) => quoted('"', name),
  placeholder: (position) => `$${position}`,
  // In plain quotes, a backslash depends on `standard_conforming_strings`.
  textLiteral: (text) =>
    (text.includes('\\') ? 'E' : '') + quoted("'", text).replace(/\\/g, '$&$&'),
  doubleLiteral: String,
  hasStrictTypes: true,
  sortsNullsLast: true,
  oneRow: (columns) => subquery`SELECT ${columns} OFFSET 0`,
  fence: sql` OFFSET 0`,
  // A list is hashed only if its items have the column's own type.
  inList(_, value, { type, values, negated }) {
    const items = bind(values.map((item) => String(item instanceof Date ? +item : item)))
    return sql`${value} ${negated ? '<> ALL' : '= ANY'}(${items}::${ITEM_TYPES[type]}[])`
  },
  readAs(column, { quirk, width }) {
    if (quirk === 'single') return sql`${column}::text`
    if (quirk === 'oid') return sql`${column}::int8`
    if (quirk === 'money') return sql`${column}::numeric`
    if (quirk === 'padded') return sql`rpad(${column}, ${width!})`
    return quirk === 'address' ? sql`abbrev(${column})` : undefined
  },
  storingNative({ quirk, form }) {
    if (quirk === 'oid') return { stored: (x) => sql`${x}::int8::oid` }
    if (quirk !== 'identifier') return undefined
    return { fits: (x) => sql`${x} ~ ${bind(form!.source)}`, stored: (x) => sql`${x}::uuid` }
  },
  raise: (label) => sql`current_setting('${label}') = ''`,

  prefersSet({ reach, isQuadratic, mayRound, stopsEarly, isRequired, key }) {
    // A set that cannot be joined is reused only if it fits in work_mem, so a look-up is safer.
    if (isQuadratic) return isRequired || !key.isTextual
    // For some of the rows it plans the set in both ways, and chooses by its statistics.
    return reach === 'all' || (reach === 'some' && !mayRound && !stopsEarly)
  },
  setForm: 'exists',
  // A subquery would scan the table for each row, and a jsonb object is searched by halves.
  lookUp(table, alias, keys, parent) {
    const object = subquery`SELECT jsonb_object_agg(${tuple(keys)}::text, ${alias}.v)
      FROM ${table} AS ${alias}`
    return sql`(${object} ->> ${tuple(parent)}::text)`
  },
  looksUpByText: true,
  reordersRows: 'inJoinsAndGroups',
  // The factors are spread out because a product that overflows or underflows is an error.
  roughSum: (term) => ({
    near: sql`COALESCE(SUM(${term}), 0)`,
    error: sql`(GREATEST(MAX(abs(${term})), 1e-200) * 1e-9 * COUNT(*)) * 1e-6 * COUNT(*)`,
    isExact: sql`MAX(abs(${term})) = 0`,
  }),
  agreement: (term) => sql`COALESCE(AVG(${term}), 0)`,
  hiddenInHaving: [],
  splitsBetween: true,

  jsonAt(document, path, spell) {
    if (path.length === 0) return sql`${document}::jsonb`
    const strict = bind(`strict ${spell(path)}`)
    return sql`jsonb_path_query_first(${document}::jsonb, ${strict}::jsonpath, '{}', true)`
  },
  noJson: sql`NULL::jsonb`,
  jsonTypeOf: (json) => sql`jsonb_typeof(${json})`,
  jsonTypes: {
    null: sql`'null'`,
    boolean: sql`'boolean'`,
    number: sql`'number'`,
    string: sql`'string'`,
    array: sql`'array'`,
    object: sql`'object'`,
  },
  unwrapJson: {
    string: (json) => sql`${json} #>> '{}'`,
    number: NUMBERS.toDouble,
    boolean: (json) => sql`${json}::boolean`,
  },
  jsonItems: (array, alias) => ({
    from: sql`jsonb_array_elements(${array}) WITH ORDINALITY AS ${alias}(v, n)`,
    anchor: sql`${alias}.n`,
    item: sql`${alias}.v`,
  }),
}
