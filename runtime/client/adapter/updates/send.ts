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
  return send(rewriteUpdate(statement, ticket, namespace)).catch((error: unknown) => {
    ticket.failure ??= ticket.setting!.explain(error)
    throw error
  })
}
