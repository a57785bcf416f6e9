import { ExpressionifyError } from '../../ir/error.js'
import { isDate } from '../../ir/values.js'
import {
  HOLE,
  placeholder,
  quote,
  type Dialect,
  type SqlValue,
} from '../../targets/sql/template/context.js'
import { isSeal, ticketAt, ticketBetween, type Pieces, type Ticket } from './tickets.js'

/** A statement as Prisma hands it to a driver adapter. */
export interface Statement {
  readonly sql: string
  readonly args: readonly unknown[]
  readonly argTypes: readonly unknown[]
}

/** The holes that only the statement can fill: the row's alias, and a table in its namespace. */
export const ROW_HOLE = `${HOLE}r${HOLE}`
export const tableHole = (quoted: string): string => `${HOLE}t${quoted}${HOLE}`

export const NAME = '(?:"(?:[^"]|"")*"|`(?:[^`]|``)*`)'
export const VALUE = String.raw`(?:\?|\$\d+)`
const TOKEN = new RegExp(
  [
    String.raw`(?<row>${NAME}(?:\.${NAME})*)\.(?<column>${NAME})(?:` +
      String.raw`(?<marker> >= ${VALUE} AND \k<row>\.\k<column> > ${VALUE} AND \k<row>\.\k<column> < ${VALUE})` +
      '|(?<direction> ASC| DESC))?',
    `(?<value>${VALUE})`,
    NAME,
    String.raw`'[^']*'|/\*[^]*?\*/|[()]| WHERE `,
  ].join('|'),
  'g',
)
const WRITTEN_TABLE = new RegExp(String.raw`^(?:UPDATE|DELETE FROM) (?:${NAME}\.)?(${NAME})`)

/** What may follow a table's name, and not a copy of it. */
const INDEX_HINT = /^( AS \w+) USE INDEX (?:FOR GROUP BY )?\(\)/

const MAX_ARGS: Record<Dialect, number> = { postgresql: 65_535, sqlite: 32_766, mysql: 65_535 }

/** Collects the values of a statement that is written anew. */
export interface Writer {
  readonly args: unknown[]
  readonly argTypes: unknown[]
  /** Gives the value's placeholder. */
  add(this: void, value: unknown, type: unknown): string
  /** A ticket's SQL, for the row that has this name in the statement. */
  fill(this: void, pieces: Pieces, ticket: Ticket, row: string): string
  /** What must open the WHERE of a write on MariaDB, if this SQL reads the written table. */
  snapshotFor(this: void, ticket: Ticket): string | undefined
  /** Throws if the database does not take so many values. */
  requireRoom(this: void): void
}

export function writerFor(
  statement: Statement,
  dialect: Dialect,
  namespace: string | undefined,
): Writer {
  const args: unknown[] = []
  const argTypes: unknown[] = []
  const written = dialect === 'mysql' ? WRITTEN_TABLE.exec(statement.sql)?.[1] : undefined

  const add = (value: unknown, type: unknown): string => {
    argTypes.push(type)
    return placeholder(dialect, args.push(value))
  }
  const qualified = (name: string): string =>
    namespace ? `${quote(dialect, namespace)}.${name}` : name
  // MySQL lets a write read its own table only through a copy, which the LIMIT forces.
  const table = (name: string): string =>
    name === written
      ? `(SELECT * FROM ${qualified(name)} LIMIT 18446744073709551615)`
      : qualified(name)
  // MariaDB makes that copy at its first use, when other rows may already have changed. If it sees
  // the table itself in a subquery, it decides on every row before it changes any.
  const snapshotFor = ({ condition, setting }: Ticket): string | undefined =>
    written && (setting?.readsOwnTable || condition.includes(`t${written}`))
      ? `/*M! (1 OR EXISTS (SELECT 1 FROM ${qualified(written)} AS _own)) AND */ `
      : undefined
  const fill = (pieces: Pieces, { values }: Ticket, row: string): string =>
    pieces.reduce((sql, piece, at) => {
      if (at % 2 === 0) {
        const followsCopy = !!written && pieces[at - 1] === `t${written}`
        return sql + (followsCopy ? piece.replace(INDEX_HINT, '$1') : piece)
      }
      if (piece === 'r') return sql + row
      if (piece.startsWith('t')) return sql + table(piece.slice(1))
      const value = values[Number(piece)]!
      // The adapter gives a date the form in which it stores dates.
      if (isDate(value))
        return sql + add(value.toISOString(), { ...typeOf(value), scalarType: 'datetime' })
      return sql + add(value, typeOf(value))
    }, '')

  const requireRoom = (): void => {
    if (args.length > MAX_ARGS[dialect]) {
      throw new ExpressionifyError(
        'too-complex',
        `The statement would bind ${args.length} values, and the database takes ${MAX_ARGS[dialect]}.`,
        'Test long lists with includes() inside the predicate, where each binds as one value.',
      )
    }
  }
  return { args, argTypes, add, fill, snapshotFor, requireRoom }
}

/** Replaces every marker in a statement that has the seal among its values, or throws. */
export function rewrite(
  statement: Statement,
  dialect: Dialect,
  namespace: string | undefined,
): Statement {
  const { args, argTypes, add, fill, snapshotFor, requireRoom } = writerFor(
    statement,
    dialect,
    namespace,
  )
  const firstNot = /\bNOT [("`]/.exec(statement.sql)?.index ?? Infinity

  let sql = ''
  let copied = 0
  let read = 0
  let depth = 0
  let markers = 0
  let isOrderly = true
  let strayTicket = false
  let whereAt: number | undefined
  let snapshot: string | undefined
  let order: { ticket: Ticket; row: string; depth: number; keys: number } | undefined

  for (const match of statement.sql.matchAll(TOKEN)) {
    const { row = '', column, marker, direction, value } = match.groups!
    let text = match[0]
    const keep = (name: string): string => {
      isOrderly &&= name === placeholder(dialect, read + 1)
      const ticket = ticketAt(statement.args, read)
      // An update's stand-in is replaced later.
      strayTicket ||= !!ticket && !ticket.setting
      return add(statement.args[read], statement.argTypes[read++])
    }
    if (text === '(') depth++
    else if (text === ')') depth--
    else if (value) text = keep(value)
    else if (marker && !isSeal(statement.args[read])) {
      text = text.replace(new RegExp(`${NAME}|(${VALUE})`, 'g'), (all, name?: string) =>
        name ? keep(name) : all,
      )
    } else if (marker) {
      const ticket = ticketBetween(statement.args[read + 1], statement.args[read + 2])
      if (!ticket) notSent(EXPIRED)
      if (ticket.dialect !== dialect || column?.slice(1, -1) !== ticket.carrier.column)
        notSent(UNKNOWN)
      if (ticket.keys) {
        if (order) notSent(UNKNOWN)
        order = { ticket, row, depth, keys: 0 }
      }
      ticket.isSeen = true
      snapshot ??= snapshotFor(ticket)
      markers++
      read += 3
      text = `(${fill(ticket.condition, ticket, row)})`
      // NULL must count as false under a NOT too. Elsewhere this would only hide indexes.
      if (match.index > firstNot && !ticket.isRequired) text = `(${text} IS TRUE)`
    } else if (direction && order?.row === row && depth <= order.depth) {
      if (column?.slice(1, -1) === order.ticket.carrier.column) {
        const key = order.ticket.keys![order.keys++]
        if (key) text = fill(key, order.ticket, row) + direction
      }
    }
    sql += statement.sql.slice(copied, match.index) + text
    copied = match.index + match[0].length
    if (text === ' WHERE ' && depth === 0) whereAt ??= sql.length
  }

  if (strayTicket) notSent(UNKNOWN)
  if (markers === 0) return statement
  if (!isOrderly || read !== statement.args.length) notSent(UNKNOWN)
  if (order && (order.keys !== order.ticket.keys!.length || sql.includes('DISTINCT ON'))) {
    notSent(UNKNOWN)
  }
  requireRoom()
  if (snapshot) {
    const at = whereAt ?? notSent(UNKNOWN)
    sql = sql.slice(0, at) + snapshot + sql.slice(at)
  }
  return { ...statement, sql: sql + statement.sql.slice(copied), args, argTypes }
}

/** Values are already in the database's form, so the adapter must convert none. */
function typeOf(value: SqlValue): { scalarType: string; arity: string } {
  return { scalarType: 'unknown', arity: Array.isArray(value) ? 'list' : 'scalar' }
}

const EXPIRED = [
  'A statement holds the SQL marker of a query that has ended, so it was not sent.',
  'An extension may have kept the arguments of a query and sent them again. Repeat the original call.',
] as const

export const UNKNOWN = [
  'A statement holds an SQL marker in a form that cannot be replaced with certainty, so it was not sent.',
  'An extension may have changed the filter or the ordering, or this version of Prisma writes them differently.',
] as const

export function notSent([problem, hint]: readonly [string, string]): never {
  throw new ExpressionifyError('sql-marker', problem, hint)
}
