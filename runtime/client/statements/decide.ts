import type { Site } from '../call/site.js'
import { CALLS, isUpsert } from '../operations.js'
import type { Settings } from '../settings.js'
import { codeOf } from '../transactions/database.js'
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
 * Every other write is sent as it is.
 */
export async function decideRows(
  settings: Settings,
  call: Site,
  session: Session,
  send: Send,
): Promise<unknown> {
  const { operation } = call
  // In the caller's transaction, Prisma would leave the first statements of a write that then fails.
  const whole: Send = (write, tx) =>
    tx.within === 'transaction' && tx.canRollBack && !isOneStatement(write, tx.bindLimit)
      ? tx.atomically(write, (inner) => send(write, inner))
      : send(write, tx)
  if (operation.finds !== 'many') {
    const mayCreate = isUpsert(operation) && mayTellUnwritten(call, session)
    const result = await writeOneRow(settings, call, session, whole).catch((error: unknown) => {
      if (!mayCreate || codeOf(error) !== 'P2025' || call.create?.writes[0]) throw error
    })
    return result ?? (mayTellUnwritten(call, session) ? unwritten(call, session, whole) : null)
  }
  if (!needsKeys(settings, call, session)) return whole(call, session)
  return session.atomically(call, (tx) => writeByKeys(settings, call, tx, send))
}

/**
 * Whether null from Prisma means that nothing was written. A nested write may delete the row itself,
 * and on MySQL Prisma guesses a changed key, and may then not find the row that it has written.
 */
function mayTellUnwritten({ model, update }: Site, { within }: Session): boolean {
  if (!update || update.writes[0] || within === 'batch') return false
  return model.schema.provider !== 'mysql' || !model.key.some((name) => name in update.columns)
}

/** For a write whose row has just been deleted, and for an `upsert` whose row fails the filter. */
function unwritten(call: Site, session: Session, send: Send): unknown {
  const { model, operation, create, selection, options } = call
  if (!isUpsert(operation)) return send(matchingNoRow(call), session)
  return send({ model, operation: CALLS.create, create, selection, options }, session)
}
