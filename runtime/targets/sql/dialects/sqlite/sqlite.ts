import { ExpressionifyError } from '../../../../ir/error.js'
import type { Literal } from '../../../../ir/filter.js'
import { tooPrecise } from '../../context.js'
import { bind, equalKeys, leavesOf, not, sql, subquery, type Sql } from '../../fragment.js'
import { hexLiteral, isInt64Text, quoted } from '../common.js'
import type { Dialect } from '../dialect.js'
import { DATES } from './dates.js'
import { isShortestDouble, NUMBERS, sumInTurn } from './numbers.js'
import { PATTERNS } from './patterns.js'
import { TEXTS } from './text.js'

/** SQLite before 3.46 parses with a stack of 100 entries, and the statement around takes some. */
const MAX_STACK = 72
/** A shorter text cannot fill it. */
const MIN_LENGTH = 300

/** Some doubles are misread from their shortest digits, and large ones are taken for integers. */
const allDigits = (value: number): string => value.toExponential(18)

export const SQLITE: Dialect = {
  ...NUMBERS,
  ...TEXTS,
  ...PATTERNS,
  ...DATES,
  provider: 'sqlite',
  maxValues: 32_766,
  quote: (name) => quoted('"', name),
  placeholder: () => '?',
  // A statement ends at a NUL. Unlike a cast, joining makes text of bytes without an affinity.
  textLiteral: (text) => (text.includes('\0') ? `('' || ${hexLiteral(text)})` : quoted("'", text)),
  // The digits of the very largest doubles are read as Infinity.
  doubleLiteral: (value) => (value > 1e308 ? `(${allDigits(value / 2)} * 2)` : allDigits(value)),
  oneRow: (columns) => subquery`SELECT ${columns}`,
  fence: sql` LIMIT -1 OFFSET 0`,
  inList(context, value, { type, values, negated }) {
    const isExact = type === 'int64' || type === 'bigint' || type === 'decimal'
    for (const digits of isExact ? values.map(String) : []) {
      const fits = isInt64Text(digits) || (type === 'decimal' && isShortestDouble(digits))
      if (!fits) tooPrecise(context, digits)
    }
    const json = type === 'text' ? JSON.stringify(values) : `[${values.map(jsonNumber)}]`
    return sql`${value} ${not(negated)}IN ${subquery`SELECT value FROM json_each(${bind(json)})`}`
  },
  nestsTooDeeply: (fragment) => fragment.length >= MIN_LENGTH && stackFor(fragment) > MAX_STACK,
  explain(error) {
    const message = error instanceof Error ? error.message : ''
    if (!/^(SQLITE_ERROR: )?parser stack overflow$/.test(message)) return undefined
    return new ExpressionifyError(
      'too-complex',
      'The SQL is nested too deeply for this version of SQLite (parser stack overflow), so it did not run.',
      'Use SQLite 3.46 or later, or nest fewer text methods, roundings and relation filters in one another.',
    )
  },
  raise: (label) => sql`json_extract('{}', '${label}')`,
  // With a FROM, the values for all rows are worked out before any is written.
  whereBeforeWriting: (_, isReadByValues) => (isReadByValues ? 'FROM (SELECT 1) WHERE' : 'WHERE'),

  prefersSet: ({ reach, isQuadratic, mayRound, stopsEarly }) =>
    isQuadratic || (reach === 'all' && !mayRound && !stopsEarly),
  setForm: 'in',
  // The table gets an index only if more than one search is expected. The first row ends the search.
  lookUp: (table, alias, keys, parent) => subquery`WITH ${alias} AS MATERIALIZED ${table}
    SELECT v FROM ${subquery`SELECT 1 UNION ALL SELECT 2`} CROSS JOIN ${alias}
    WHERE ${equalKeys(keys, parent)}`,
  reordersRows: 'never',
  roughSum: (term) => ({
    near: sql`TOTAL(${term})`,
    error: sql`TOTAL(abs(${term})) * 1e-15 * COUNT(*)`,
  }),
  sumInTurn,
  agreement: (term) => sql`COALESCE(AVG(${term}), 0)`,
  neverJoinsExists: true,
  copiesNestedJoins: true,
  hiddenInHaving: ['totals'],
  ordersOnlyByOwnRow: true,

  jsonAt: (document, path, spell) =>
    path.length === 0 ? document : sql`(${document} -> ${bind(spell(path))})`,
  noJson: sql`NULL`,
  jsonTypeOf: (json) => sql`json_type(${json})`,
  jsonTypes: {
    null: sql`'null'`,
    boolean: sql`'true', 'false'`,
    number: sql`'integer', 'real'`,
    string: sql`'text'`,
    array: sql`'array'`,
    object: sql`'object'`,
  },
  unwrapJson: {
    string: (json) => sql`${json} ->> '$'`,
    number: (json) => sql`CAST(${json} ->> '$' AS REAL)`,
    boolean: (json) => sql`${json} ->> '$'`,
  },
  // To read it as Json would round it.
  bareNumber: (document, unwrapped) =>
    sql`CASE typeof(${document}) WHEN 'real' THEN ${document} ELSE ${unwrapped} END`,
  jsonItems: (array, alias) => ({
    from: sql`json_each(${array}) AS ${alias}`,
    anchor: sql`${alias}.key`,
    item: sql`(${alias}.json -> ${alias}.fullkey)`,
  }),
}

function jsonNumber(value: Literal): string {
  const number = Number(value)
  if (Number.isSafeInteger(number)) return String(number)
  return typeof value !== 'number' && isInt64Text(String(value)) ? String(value) : allDigits(number)
}

/** About how many entries the parser holds at the deepest point of the text. */
function stackFor(fragment: Sql): number {
  const text = leavesOf(fragment).filter((leaf) => typeof leaf === 'string')
  const levels = [0]
  let most = 0
  for (const [token] of text.join('').matchAll(/\((?:SELECT|WITH)\b|[()]|\bCASE\b|\bEND\b/g)) {
    if (token === ')' || token === 'END') levels.pop()
    else levels.push((levels.at(-1) ?? 0) + (token === '(' ? 2 : token === 'CASE' ? 4 : 8))
    most = Math.max(most, levels.at(-1) ?? 0)
  }
  return most
}
