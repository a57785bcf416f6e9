import { ExpressionifyError } from '../../ir/error.js'
import { pendingIn } from '../call/pending.js'
import type { Site } from '../call/site.js'
import { isUpsert } from '../operations.js'
import type { Settings } from '../settings.js'
import { sqlStepsOf } from '../sql-steps.js'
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
    (isSql ? sqlStepsOf(settings)!.update : sendSteps)(settings, call, pending, tx)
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
