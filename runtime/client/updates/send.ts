import { ExpressionifyError } from '../../ir/error.js'
import { FALSE } from '../../ir/filters/logic.js'
import type { Model } from '../../ir/model.js'
import { isGiven, narrowed, type Args } from '../arguments/objects.js'
import type { Outgoing, Transaction } from '../call.js'
import type { Settings } from '../settings.js'
import { dataKeyOf, pendingIn, withColumns, type Pending, type WriteCall } from './pending.js'
import { failsOnOverflow, needsSql, sendSteps } from './steps.js'

type Send = (args: Args) => Promise<unknown>

/**
 * The same call, which replaces its pending values each time that it hands arguments to Prisma.
 * Nothing comes between that and the statement, so nothing can part a marker from its data.
 */
export function withValues(settings: Settings, model: Model, outgoing: Outgoing): Outgoing {
  const { operation, beside } = outgoing
  const pending = pendingIn(operation, outgoing.args)
  if (pending.length === 0) return outgoing
  for (const [name, each] of pending) requireInPlace(model, name, each, pending[0]![1])
  const call = pending[0]![1].call ?? { statements: 0 }
  const unstated = pending.find(([, it]) => !it.assignment.step || it.update.fails !== FALSE)?.[1]
  if (unstated && !settings.embedder) throw needsSql(unstated.update, unstated.assignment)
  const isSql = unstated || (settings.embedder && !failsOnOverflow(model))

  const sender =
    (send: Send, tx: Transaction | undefined): Send =>
    async (args) =>
      isSql
        ? sendSql(settings, operation, args, call, send)
        : sendSteps(settings, { model, operation, args }, send, tx)
  // A failure in a later statement must undo the earlier ones, also if the caller catches it.
  const transact: Outgoing['atomically'] = outgoing.atomically ?? outgoing.inTransaction
  const hasWritten = (): boolean => !!call.hasWritten
  const inTransaction: Outgoing['inTransaction'] =
    transact && ((work) => transact((tx) => work({ ...tx, send: sender(tx.send, tx) }), hasWritten))
  const atOnce: Send = (args) => inTransaction!((tx) => tx.send(args))

  let send = sender(outgoing.send, beside)
  if (inTransaction && model.schema.relationMode === 'prisma') send = atOnce
  if (inTransaction && isSql && operation === 'upsert') send = triedTwice(atOnce)
  return { ...outgoing, send, inTransaction, isTranslated: true }
}

function sendSql(
  { embedder, text }: Settings,
  operation: string,
  args: Args,
  call: WriteCall,
  send: Send,
): Promise<unknown> {
  const pending = pendingIn(operation, args).map(([, it]) => it)
  const update = { ...pending[0]!.update, assignments: pending.map((it) => it.assignment) }
  const embedding = embedder!.open(args)
  try {
    const data = args[dataKeyOf(operation)!] as Args
    const { where: marker, dummy } = embedding.assign(update, data, text, call)
    const dropped = update.assignments.map(({ field }): [string, unknown] => [
      field.name,
      undefined,
    ])
    const where = narrowed(isGiven(args.where) ? args.where : {}, [marker])
    return embedding.settle(send({ ...withColumns(operation, args, [...dropped, dummy]), where }))
  } catch (error) {
    embedding.release()
    throw error
  }
}

/** With a marker, an upsert looks for its row first. Another call may then create that row. */
function triedTwice(send: Send): Send {
  return (args) =>
    send(args).catch((error: unknown) => {
      if ((error as { code?: unknown } | undefined)?.code !== 'P2002') throw error
      // The caller's transaction may have ended, which says less than the first error.
      return send(args).catch(() => Promise.reject(error))
    })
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
