import type { Statement } from '../rewrite.js'
import type { Ticket } from '../tickets.js'
import { rewriteUpdate } from './rewrite-update.js'

/** Sends a statement of an update that has computed values, and notes on the ticket why it fails. */
export function sendUpdate(
  send: (statement: Statement) => Promise<unknown>,
  statement: Statement,
  ticket: Ticket,
  namespace: string | undefined,
): Promise<unknown> {
  const { call, explain } = ticket.setting!
  const rewritten = rewriteUpdate(statement, ticket, namespace)
  return send(rewritten).then(
    (result) => {
      if (rewritten !== statement) call.hasWritten = true
      return result
    },
    (error: unknown) => {
      ticket.failure ??= explain(error)
      throw error
    },
  )
}
