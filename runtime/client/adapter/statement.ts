// The one reader of the SQL that Prisma writes, and the one writer of what is sent in its place.
// Between the two, `markers.ts`, `update.ts` and `totals/` exchange tokens for fragments of our own.

import { ExpressionifyError } from '../../ir/error.js'
import { isDate } from '../../ir/values.js'
import { readsOf, Sql, type SqlValue } from '../../targets/sql/fragment.js'
import { print, tableName } from '../../targets/sql/print.js'
import type { Dialect } from '../../targets/sql/sql.js'

/** A statement as Prisma hands it to a driver adapter. */
export interface Statement {
  readonly sql: string
  readonly args: readonly unknown[]
  readonly argTypes: readonly unknown[]
}

/** Where a statement is sent. */
export interface Destination {
  readonly dialect: Dialect
  /** The namespace that Prisma puts before a table that has no `@@schema`. */
  readonly namespace: string | undefined
}

export interface Token {
  /** The white space before it. */
  readonly space: string
  readonly text: string
  /** How many parentheses are open around it. */
  readonly depth: number
  /** For a quoted name: its last part without the quotes, and what stands before that part's dot. */
  readonly name?: string | undefined
  readonly row?: string | undefined
  /** For a placeholder: the position of its value. */
  readonly at?: number | undefined
  /** Our SQL, which is printed in place of the text. */
  readonly ours?: Sql
}

const NAME = '(?:"(?:[^"]|"")*"|`(?:[^`]|``)*`)'
const OTHER = String.raw`'[^']*'|/\*[^]*?\*/|(?:GROUP|ORDER) BY|DISTINCT ON|DELETE FROM|\w+|[<>=]+|\S`
const TOKEN = new RegExp(
  String.raw`(\s*)((?:(${NAME}(?:\.${NAME})*)\.)?(${NAME})|(\?|\$\d+)|${OTHER})`,
  'g',
)

export function tokensOf({ sql }: Statement): Token[] {
  let [depth, values] = [0, 0]
  return Array.from(sql.matchAll(TOKEN), ([, space, text, row, quoted, placeholder]) => {
    const name = quoted?.slice(1, -1).replaceAll(quoted[0]! + quoted[0]!, quoted[0]!)
    const own = text === '(' ? depth++ : text === ')' ? --depth : depth
    return {
      space: space!,
      text: text!,
      depth: own,
      name,
      row,
      at: placeholder ? values++ : undefined,
    }
  })
}

/** Throws unless the placeholders take the values one by one, as all code here assumes. */
export function requireOrderly(
  tokens: readonly Token[],
  { args }: Statement,
  dialect: Dialect,
): void {
  const placeholders = tokens.filter(({ at }) => at !== undefined)
  const isOrderly = placeholders.every(({ text, at }) => text === dialect.placeholder(at! + 1))
  if (!isOrderly || placeholders.length !== args.length) notSent(UNKNOWN)
}

/** Some tokens as a fragment, without the space before the first. */
export function sqlOf(tokens: readonly Token[]): Sql {
  return new Sql(
    tokens.flatMap(({ space, text, at, ours }, index) => {
      const value = at !== undefined && new Sql([], { kind: 'value', value: '', given: at })
      return [index > 0 ? space : '', ours ?? (value || text)]
    }),
  )
}

/** The statement that some tokens spell. If it is a write, our SQL in it sees none of its changes. */
export function writeTokens(
  tokens: readonly Token[],
  given: Statement,
  to: Destination,
): Statement {
  const { writtenTable, whereBeforeWriting } = to.dialect
  const isWrite = whereBeforeWriting && /^(UPDATE|DELETE FROM)$/.test(tokens[0]!.text)
  const written = isWrite ? tokens[1]! : undefined
  const isWritten = ({ table }: { table: string }): boolean => table === written?.name
  const reader = tokens.findIndex(
    ({ ours }) => written && ours && readsOf(ours).tables.some(isWritten),
  )
  if (reader < 0) return writeSql(sqlOf(tokens), given, to)

  const at = tokens.findIndex(({ text, depth }) => text === 'WHERE' && depth === 0)
  const where = tokens[at] ?? notSent(UNKNOWN)
  const text = whereBeforeWriting!(written!.text, reader < at)
  return writeSql(sqlOf(tokens.with(at, { ...where, text })), given, to, (table, name) =>
    writtenTable && isWritten(table) ? writtenTable(name) : name,
  )
}

/** The statement that a fragment spells. `rename` may put something else in the place of a table. */
export function writeSql(
  fragment: Sql,
  given: Statement,
  { dialect, namespace }: Destination,
  rename = (_: { table: string }, name: string): string => name,
): Statement {
  const args: unknown[] = []
  const argTypes: unknown[] = []
  const sql = print(fragment, {
    table: (table) => rename(table, tableName(dialect, table, namespace)),
    value(value, at) {
      argTypes.push(at === undefined ? typeOf(value) : given.argTypes[at])
      const own = isDate(value) ? value.toISOString() : value
      return dialect.placeholder(args.push(at === undefined ? own : given.args[at]))
    },
  })
  if (args.length <= dialect.maxValues) return { ...given, sql, args, argTypes }
  throw new ExpressionifyError(
    'too-complex',
    `The statement would bind ${args.length} values, and the database takes ${dialect.maxValues}.`,
    'Test long lists with includes() inside the predicate, where each binds as one value.',
  )
}

/** The adapter must convert only a date, to the form in which it stores those. */
function typeOf(value: SqlValue): { scalarType: string; arity: string } {
  const scalarType = isDate(value) ? 'datetime' : 'unknown'
  return { scalarType, arity: Array.isArray(value) ? 'list' : 'scalar' }
}

export const UNKNOWN = [
  'A statement holds an SQL marker in a form that cannot be replaced with certainty, so it was not sent.',
  'An extension may have changed the filter or the ordering, or this version of Prisma writes them differently.',
] as const

export function notSent([problem, hint]: readonly [string, string]): never {
  throw new ExpressionifyError('sql-marker', problem, hint)
}
