import { ExpressionifyError } from '../../../ir/error.js'
import { NAME, notSent, UNKNOWN, VALUE, writerFor, type Statement } from '../rewrite.js'
import { ticketFor, type Ticket } from '../tickets.js'

const HEAD = new RegExp(String.raw`^UPDATE ((?:${NAME}\.)?(${NAME})) SET `)
const ASSIGNED = new RegExp(String.raw`^(${NAME}) = `)
const QUOTED = String.raw`${NAME}|'[^']*'|/\*[^]*?\*/`
const STRUCTURE = new RegExp(String.raw`${QUOTED}|[(),]| WHERE `, 'g')
const VALUES = new RegExp(`${QUOTED}|(${VALUE})`, 'g')

/** Only MariaDB has this. MySQL refuses the statement, which is better than a wrong value. */
const SIMULTANEOUS = `SET STATEMENT sql_mode = CONCAT(@@sql_mode, ',SIMULTANEOUS_ASSIGNMENT') FOR `

/**
 * Puts a ticket's values into a statement whose markers have been replaced, or throws:
 *
 *     UPDATE t SET "price" = <ticket>, "note" = $2 WHERE …
 *     UPDATE t SET "old" = t."price", "price" = t."price" * $1, "note" = $2 WHERE …
 *
 * The SELECT with which Prisma may first find the rows is left as it is.
 */
export function rewriteUpdate(
  statement: Statement,
  ticket: Ticket,
  namespace: string | undefined,
): Statement {
  const { dialect } = ticket
  const { table, list, columns, standIn, isCircular, readsOwnTable, call } = ticket.setting!
  const holdsTicket = (args: readonly unknown[]): boolean =>
    args.some((it) => ticketFor(it) === ticket)
  if (statement.sql.startsWith('SELECT ') && !holdsTicket(statement.args)) return statement

  const [head, row, name] = HEAD.exec(statement.sql) ?? notSent(UNKNOWN)
  if (unquoted(name!) !== table) notSent(UNKNOWN)
  const { items, rest } = splitList(statement.sql.slice(head.length))
  if (readsOwnTable && call.statements > 0) throw inSeveralStatements()

  // MariaDB may take a copy of the table after it has begun to write. If a value reads the table
  // itself, it holds all writes back until the end.
  const { args, argTypes, add, fill, requireRoom } = writerFor(
    { ...statement, sql: '' },
    dialect,
    namespace,
  )
  let read = 0
  const renumbered = (sql: string, isKept: boolean): string =>
    sql.replace(VALUES, (text, value?: string) => {
      if (!value) return text
      if (value !== '?' && value !== `$${read + 1}`) notSent(UNKNOWN)
      const at = read++
      return isKept ? add(statement.args[at], statement.argTypes[at]) : ''
    })

  // Prisma's own assignments come last, since on MySQL ours would see what those set.
  let sql = head + fill(list, ticket, row!)
  let hasStandIn = false
  for (const item of items) {
    const column = unquoted(ASSIGNED.exec(item)?.[1] ?? notSent(UNKNOWN))
    hasStandIn ||= column === standIn
    const isKept = column !== standIn && !columns.includes(column)
    const text = renumbered(item, isKept)
    if (isKept) sql += `, ${text}`
  }
  // With a FROM, SQLite works out the values for all rows before it writes any.
  if (dialect === 'sqlite' && readsOwnTable) sql += ' FROM (SELECT 1)'
  sql += renumbered(rest, true)

  if (!hasStandIn || read !== statement.args.length || holdsTicket(args)) notSent(UNKNOWN)
  requireRoom()
  call.statements++
  return { ...statement, sql: (isCircular ? SIMULTANEOUS : '') + sql, args, argTypes }
}

function unquoted(name: string): string {
  return name.slice(1, -1).replaceAll(name[0]! + name[0]!, name[0]!)
}

/** The assignments at the start of some SQL, and what follows them. */
function splitList(sql: string): { items: string[]; rest: string } {
  const items: string[] = []
  let start = 0
  let depth = 0
  for (const { 0: token, index } of sql.matchAll(STRUCTURE)) {
    if (token === '(') depth++
    else if (token === ')') depth--
    else if (depth === 0 && (token === ',' || token === ' WHERE ')) {
      items.push(sql.slice(start, index).trim())
      if (token !== ',') return { items, rest: sql.slice(index) }
      start = index + 1
    }
  }
  return notSent(UNKNOWN)
}

function inSeveralStatements(): ExpressionifyError {
  return new ExpressionifyError(
    'unsupported-operation',
    'This update reads other rows of its own table, and takes several statements. The later ones would read new values.',
    'Nothing was changed. Update fewer rows at a time, or compute from the row itself.',
  )
}
