import type { Site } from '../call/site.js'
import { CALLS, isUpsert } from '../operations.js'
import type { Settings } from '../settings.js'
import type { Send, Session } from '../transactions/session.js'
import { needsKeys, writeByKeys } from './many-rows.js'
import { matchingNoRow, writeOneRow } from './one-row.js'
import { isOneStatement } from './races.js'

/**
 * Prisma tests some filters before the statement that writes, or again after it has begun to write,
 * and leaves a few out. There the database is asked first, in the write's own transaction. The rows
 * are locked, and the write is given the answer:
 *
 *     deleteMany({ where: hasDocs })   is sent as   deleteMany({ where: { id: { in: [3, 8] } } })
 *
 * Every other call is sent as it is.
 */
export async function decideRows(
  settings: Settings,
  call: Site,
  session: Session,
  send: Send,
): Promise<unknown> {
  const { operation } = call
  if (operation.reads) return send(call, session)
  // In the caller's transaction, Prisma would leave the first statements of a write that then fails.
  const whole: Send = (write, tx) =>
    tx.within === 'transaction' && tx.canRollBack && !isOneStatement(write, tx.bindLimit)
      ? tx.atomically(write, (inner) => send(write, inner))
      : send(write, tx)
  if (operation.finds !== 'many') {
    return (await writeOneRow(settings, call, session, whole)) ?? unwritten(call, session, whole)
  }
  if (!needsKeys(settings, call, session)) return whole(call, session)
  return session.atomically(call, (tx) => writeByKeys(settings, call, tx, send))
}

/**
 * Prisma gives null in place of an error for an `update` whose row has just been deleted, and for an
 * `upsert` whose row is there and fails the filter. With nested writes, null may be the true result.
 */
function unwritten(call: Site, session: Session, send: Send): unknown {
  const { model, operation, create, update, selection, options } = call
  if (!update || update.writes[0] || session.within === 'batch') return null
  if (!isUpsert(operation)) return send(matchingNoRow(call), session)
  return send({ model, operation: CALLS.create, create, selection, options }, session)
}
