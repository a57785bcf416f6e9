import type { Total } from '../../../ir/filters/totals.js'
import { UNKNOWN_SCOPE, type Scope } from '../../../ir/filters/scope.js'
import type { Field, Model, Schema } from '../../../ir/model.js'
import { ExpressionifyError, type Origin } from '../../../ir/error.js'
import { rangeOfNumber, type RangeOf } from '../../../schema/ranges.js'

export type Dialect = 'postgresql' | 'sqlite' | 'mysql'
export type TextMode = 'collation' | 'exact'

/** What every driver, and Prisma's raw queries, can bind. Only `@db.Timestamptz` needs a `Date`. */
export type SqlValue = string | number | boolean | Date | string[] | number[]

/**
 * The state of one rendering. SQL is built as a template: text in which a hole stands between two
 * NUL characters, which no identifier can hold. A hole is the index of a value, or is filled by the
 * marker's statement. So a piece of SQL can be repeated or dropped with no bookkeeping.
 */
export interface Context {
  readonly schema: Schema
  readonly dialect: Dialect
  readonly text: TextMode
  readonly values: SqlValue[]
  /** By row id: the alias of a table, or the value of a list's item. */
  readonly rows: string[]
  /** How to name a table that the schema puts in no namespace, from its quoted name. */
  readonly table: (quoted: string) => string
  /** Set where the SQL may be run by a bare driver as well as by Prisma. */
  anyDriver: boolean
  /** Set where the statement is known to write nothing. */
  onlyReads: boolean
  /** Under `restrict`: the condition for a related table's visible rows, if some are hidden. */
  guard?: ((model: Model, alias: string) => string | undefined) | undefined
  /** Set where the statement can take joins: the alias of a row's related row, if it is joined. */
  joined?: ((start: string, relations: readonly Field[]) => string | undefined) | undefined
  aliases: number
  scope: Scope
  /** Set where the forms that are faster, and nest more deeply, must not be used. */
  savesNesting: boolean
  /** What is known of numbers, for the rows that reach the SQL that is being written. */
  rangeOf: RangeOf
  /** Set while text is written for the rows that were found not to be printable ASCII. */
  isUnprintable: boolean
  /** Set while a test is written whose totals are already worked out: the SQL for each. */
  totals: ReadonlyMap<Total, string> | undefined
  /** The code being rendered, for errors. */
  origin: Origin | undefined
}

export const HOLE = '\0'
export const ALWAYS = '1 = 1'
export const NEVER = '1 = 0'

/** With Prisma's own values, this stays within what each database binds. */
const MAX_VALUES = 30_000
const MAX_LENGTH = 2_000_000

export function createContext(model: Model, text: TextMode, table: Context['table']): Context {
  const dialect = model.schema.provider
  if (dialect !== 'postgresql' && dialect !== 'sqlite' && dialect !== 'mysql') {
    throw new ExpressionifyError(
      'unsupported-operation',
      `There is no SQL target for the provider "${dialect}".`,
      'SQL is written for postgresql, sqlite and mysql. Keep to what toWhere() accepts.',
    )
  }
  return {
    schema: model.schema,
    dialect,
    text,
    values: [],
    rows: [],
    table,
    anyDriver: false,
    onlyReads: false,
    aliases: 0,
    scope: UNKNOWN_SCOPE,
    savesNesting: false,
    rangeOf: rangeOfNumber,
    isUnprintable: false,
    totals: undefined,
    origin: undefined,
  }
}

export function bind(context: Context, value: SqlValue): string {
  return HOLE + (context.values.push(value) - 1) + HOLE
}

export function quote(dialect: Dialect, name: string): string {
  const mark = dialect === 'mysql' ? '`' : '"'
  return mark + (name.includes(mark) ? name.replaceAll(mark, mark + mark) : name) + mark
}

export function placeholder(dialect: Dialect, position: number): string {
  return dialect === 'postgresql' ? `$${position}` : '?'
}

export function newAlias(context: Context): string {
  return `_e${++context.aliases}`
}

/** For a `body` that repeats a value: computes a costly one once, where the database allows it. */
export function share(context: Context, sql: string, body: (value: string) => string): string {
  // A derived table in MariaDB cannot read the outer row.
  if (context.dialect === 'mysql' || (sql.length < 120 && !sql.includes('SELECT'))) return body(sql)
  const alias = newAlias(context)
  const fence = context.dialect === 'postgresql' ? ' OFFSET 0' : ''
  return `(SELECT ${body(`${alias}.v`)} FROM (SELECT ${sql} AS v${fence}) AS ${alias})`
}

export function refuse(context: Context, problem: string, hint: string): never {
  throw new ExpressionifyError('unsupported-operation', problem, hint, context.origin)
}

/** Stops parts that are shared many times over from growing the text without end. */
export function limited(context: Context, sql: string): string {
  if (sql.length > MAX_LENGTH) tooComplex(context, `be longer than ${MAX_LENGTH} characters`)
  return sql
}

/** A template's text at even positions, and its holes at odd ones. */
export function piecesOf(context: Context, template: string): string[] {
  // For a short template this is several times as fast as split().
  const pieces: string[] = []
  let start = 0
  for (let end; (end = template.indexOf(HOLE, start)) >= 0; start = end + 1) {
    pieces.push(template.slice(start, end))
  }
  pieces.push(template.slice(start))
  if (pieces.length > 2 * MAX_VALUES + 1) {
    let count = 0
    for (let at = 1; at < pieces.length; at += 2) if (Number(pieces[at]) >= 0) count++
    if (count > MAX_VALUES) tooComplex(context, `bind more than ${MAX_VALUES} values`)
  }
  return pieces
}

function tooComplex(context: Context, what: string): never {
  throw new ExpressionifyError(
    'too-complex',
    `The SQL for this condition would ${what}.`,
    'Simplify it. A list that is tested with includes() binds as one value, whatever its length.',
    context.origin,
  )
}
