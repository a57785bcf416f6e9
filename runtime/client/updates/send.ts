import { ExpressionifyError } from '../../ir/error.js'
import { narrowed } from '../call/objects.js'
import { pendingIn, withColumnsSet, type Pending } from '../call/pending.js'
import { changed, type Site } from '../call/site.js'
import { isUpsert } from '../operations.js'
import type { Settings } from '../settings.js'
import { markersOf } from '../statements/markers.js'
import type { Session } from '../transactions/session.js'
import { failsOnOverflow, isBeyondPrisma, needsSql, sendSteps } from './steps.js'

/**
 * Hands a call to Prisma, with its pending values replaced. No extension runs after this, so none
 * can separate a marker in `where` from its dummy in `data`.
 */
export function placeValues(settings: Settings, call: Site, session: Session): Promise<unknown> {
  const pending = pendingIn(call).map(([, it]) => it)
  if (pending.length === 0) return session.send(call)
  const { model, operation } = call
  const isSql = pending.some(isBeyondPrisma) || (settings.embedder && !failsOnOverflow(model))
  const send = (tx: Session): Promise<unknown> =>
    (isSql ? sendSql : sendSteps)(settings, call, pending, tx)
  if (session.within === 'batch') return send(session)
  // With a marker, an upsert looks for its row first, and may have to be tried again.
  const mayBeRepeated = isSql && isUpsert(operation) && session.canRollBack
  // Under its own actions Prisma may take several statements, of which a later one can fail.
  return mayBeRepeated || (isSql && model.schema.relationMode === 'prisma')
    ? session.atomically(call, send)
    : send(session)
}

/** Refuses, before any query is made for the call, the values that could not be placed. */
export function requirePlaceable({ embedder }: Settings, call: Site): void {
  const { model } = call
  const pending = pendingIn(call)
  for (const [name, each] of pending) {
    const { update, assignment } = each
    // An extension may rename a column, or join the data of two calls.
    const isOwnUpdate = update === pending[0]![1].update && update.model.name === model.name
    if (!isOwnUpdate || assignment.field.name !== name) {
      throw new ExpressionifyError(
        'invalid-argument',
        `The value for ${model.name}.${name} was computed for another column, or for another update.`,
        'An extension may have changed the data of this update. It must leave functions where they are.',
        assignment.origin,
      )
    }
    if (!embedder && isBeyondPrisma(each)) throw needsSql(each)
  }
}

async function sendSql(
  settings: Settings,
  call: Site,
  pending: readonly Pending[],
  session: Session,
): Promise<unknown> {
  const { update: whole, call: shared } = pending[0]!
  const update = { ...whole, assignments: pending.map((it) => it.assignment) }
  const markers = markersOf(settings, call)
  const placed = markers.releasingOnError(() => {
    const { assign } = markers.embedding()
    const { where, dummy } = assign(update, call.update!.columns, settings.text, shared)
    const dropped = pendingIn(call).map(([name]): [string, unknown] => [name, undefined])
    const withDummy = withColumnsSet(call, [...dropped, dummy])
    return changed(withDummy, { where: narrowed(call.where, [where]) })
  })
  return markers
    .settle(session.send(placed))
    .finally(() => shared.hasWritten && session.noteWritten())
}
