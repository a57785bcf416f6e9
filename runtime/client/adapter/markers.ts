// A marker is a filter that no row passes and no real query holds. Prisma writes it as
//
//     "j0"."id" >= <seal> AND "j0"."id" > <ticket> AND "j0"."id" < <ticket>
//
// which shows where our SQL belongs, and what the row is called there.

import { sql } from '../../targets/sql/fragment.js'
import { onRow } from '../../targets/sql/print.js'
import type { Dialect } from '../../targets/sql/sql.js'
import { notSent, UNKNOWN, type Statement, type Token } from './statement.js'
import { isSeal, ticketAt, ticketBetween, type Ticket } from './tickets.js'

/** `column` is any one column, three times over. */
const SHAPE = 'column >= ? AND column > ? AND column < ?'.split(' ')

const EXPIRED = [
  'A statement holds the SQL marker of a query that has ended, so it was not sent.',
  'An extension may have held on to the arguments of a query and sent them again. Repeat the original call.',
] as const

function isMarkerAt(tokens: readonly Token[], start: number, { args }: Statement): boolean {
  const column = tokens[start]!
  const isShaped = (word: string, offset: number): boolean => {
    const token = tokens[start + offset]
    if (!token || (offset > 0 && token.space !== ' ')) return false
    return word === '?'
      ? token.at !== undefined
      : token.text === (word === 'column' ? column.text : word)
  }
  return !!column.row && SHAPE.every(isShaped) && isSeal(args[tokens[start + 2]!.at!])
}

/** The tokens with our SQL in the place of each marker and of its sort keys, or an error. */
export function replaceMarkers(
  tokens: readonly Token[],
  statement: Statement,
  dialect: Dialect,
): Token[] {
  const { args } = statement
  const replaced: Token[] = []
  let followsNot = false
  let order: { ticket: Ticket; marker: Token; keys: number } | undefined

  for (let index = 0; index < tokens.length; index++) {
    let token = tokens[index]!
    const next = tokens[index + 1]
    if (isMarkerAt(tokens, index, statement)) {
      const seal = tokens[index + 2]!.at!
      const ticket = ticketBetween(args[seal + 1], args[seal + 2]) ?? notSent(EXPIRED)
      const { provider, column } = ticket.carrier
      const fits = provider === dialect.provider && token.name === column
      if (!fits || (ticket.keys && order)) notSent(UNKNOWN)
      if (ticket.keys) order = { ticket, marker: token, keys: 0 }
      ticket.isSeen = true
      const test = sql`(${onRow(ticket.condition, token.row!)})`
      // NULL must count as false under a NOT too. Elsewhere this would only hide indexes.
      token = { ...token, ours: followsNot && !ticket.isRequired ? sql`(${test} IS TRUE)` : test }
      index += SHAPE.length - 1
    } else if (token.at !== undefined) {
      // A ticket's number outside a marker means that the marker was changed. An update's dummy is none.
      const ticket = ticketAt(args, token.at)
      if (ticket && !ticket.update) notSent(UNKNOWN)
    } else if (token.text === order?.marker.text && token.depth <= order.marker.depth) {
      const key = /^(ASC|DESC)$/.test(`${next?.text}`) && order.ticket.keys![order.keys++]
      if (key) token = { ...token, ours: onRow(key, token.row!) }
    }
    followsNot ||= token.text === 'NOT' && (next?.text === '(' || next?.name !== undefined)
    replaced.push(token)
  }

  const isDistinct = tokens.some(({ text }) => text === 'DISTINCT ON')
  if (order && (order.keys !== order.ticket.keys!.length || isDistinct)) notSent(UNKNOWN)
  return replaced
}
