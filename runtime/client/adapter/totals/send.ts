import { HOLE } from '../../../targets/sql/template/context.js'
import { writerFor, type Statement } from '../rewrite.js'
import type { Ticket } from '../tickets.js'
import { reshape } from './reshape.js'
import { setAside, type ResultSet } from './results.js'

/** Sends a statement whose markers have been replaced, with the totals that one of them stood for. */
export function sendTotals(
  query: (statement: Statement) => Promise<unknown>,
  statement: Statement,
  ticket: Ticket,
  namespace: string | undefined,
): Promise<ResultSet> {
  const { dialect, totals } = ticket
  const { sql: parts, aside } = totals!
  const { template, row, counter } = reshape(statement, dialect, parts)
  const { args, argTypes, add, fill, requireRoom } = writerFor(statement, dialect, namespace)
  const pieces = template.split(HOLE).map((piece, at) => {
    if (at % 2 === 0) return piece
    if (!piece.startsWith('a')) return fill(['', piece], ticket, row)
    const index = Number(piece.slice(1))
    return add(statement.args[index], statement.argTypes[index])
  })
  requireRoom()
  return query({ ...statement, sql: pieces.join(''), args, argTypes }).then((result) =>
    setAside(result as ResultSet, parts.plan, counter, aside),
  )
}
