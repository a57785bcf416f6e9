import { ExpressionifyError } from '../../ir/error.js'
import { FALSE } from '../../ir/filters/logic.js'
import type { Model } from '../../ir/model.js'
import { narrowed } from '../call/objects.js'
import { pendingIn, withColumnsSet, type Pending, type WriteCall } from '../call/pending.js'
import { changed, type Site } from '../call/site.js'
import { isUpsert } from '../operations.js'
import type { Settings } from '../settings.js'
import { markersOf } from '../statements/markers.js'
import type { Session } from '../transactions/session.js'
import { failsOnOverflow, needsSql, sendSteps } from './steps.js'

/**
 * Hands a call to Prisma, with its pending values replaced. Nothing comes between this and the
 * statement, so nothing can part a marker from its data.
 */
export function placeValues(settings: Settings, call: Site, session: Session): Promise<unknown> {
  const pending = pendingIn(call)
  if (pending.length === 0) return session.send(call)
  const { model, operation } = call
  const isSql =
    pending.some(([, it]) => isBeyondPrisma(it)) || (settings.embedder && !failsOnOverflow(model))
  const send = (tx: Session): Promise<unknown> =>
    isSql ? sendSql(settings, call, tx) : sendSteps(settings, call, tx)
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
  const pending = pendingIn(call)
  for (const [name, each] of pending) {
    requireInPlace(call.model, name, each, pending[0]![1])
    if (!embedder && isBeyondPrisma(each)) throw needsSql(each.update, each.assignment)
  }
}

function isBeyondPrisma({ assignment, update }: Pending): boolean {
  return !assignment.step || update.fails !== FALSE
}

async function sendSql(settings: Settings, call: Site, session: Session): Promise<unknown> {
  const pending = pendingIn(call).map(([, it]) => it)
  const update = { ...pending[0]!.update, assignments: pending.map((it) => it.assignment) }
  const shared: WriteCall = pending[0]!.call
  const markers = markersOf(settings, call)
  const placed = markers.releasingOnError(() => {
    const { where, dummy } = markers
      .embedding()
      .assign(update, call.update!.columns, settings.text, shared)
    const dropped = update.assignments.map(({ field }): [string, unknown] => [
      field.name,
      undefined,
    ])
    return changed(withColumnsSet(call, [...dropped, dummy]), {
      where: narrowed(call.where, [where]),
    })
  })
  return markers
    .settle(session.send(placed))
    .finally(() => shared.hasWritten && session.noteWritten())
}

/** An extension may rename a column, or join the data of two calls. */
function requireInPlace(
  model: Model,
  name: string,
  { update, assignment }: Pending,
  first: Pending,
): void {
  const { field, origin } = assignment
  if (update === first.update && update.model.name === model.name && field.name === name) return
  throw new ExpressionifyError(
    'invalid-argument',
    `The value for ${model.name}.${name} was computed for another column, or for another update.`,
    'An extension may have changed the data of this update. It must leave functions where they are.',
    origin,
  )
}
