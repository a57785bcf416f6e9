import { constantWhere } from '../../targets/prisma/fields.js'
import { isLogic, isOperators, narrowed, type Args } from '../call/objects.js'
import { pendingIn } from '../call/pending.js'
import { changed, type Site } from '../call/site.js'
import { CALLS } from '../operations.js'
import type { Settings } from '../settings.js'
import { notInBatch, type Send, type Session } from '../transactions/session.js'
import { withAnswers } from './answers.js'
import { changesAt } from './changes.js'
import { countFilter } from './count.js'
import { filtersFor, findKeys, isCumulative, mixesKeys, repeatsRows, spelledOut } from './keys.js'
import { findAndLock, lockRowsOf } from './locks.js'
import { isOneStatement, mayBeOvertaken } from './races.js'
import { isAffected } from './reads.js'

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
  const isBulk = operation.finds === 'many'
  if (isBulk && needsKeys(settings, call, session)) {
    return session.atomically(call, (tx) => writeByKeys(settings, call, tx, send))
  }
  const questions: Site[] = []
  if (!isBulk)
    withAnswers(settings, call, session.bindLimit, (question) => void questions.push(question))
  if (session.within === 'batch') {
    if (questions.length > 0) throw notInBatch(call)
    return send(call, session)
  }

  const locks = !isBulk && mayBeOvertaken(call)
  const write = async (tx: Session): Promise<unknown> => {
    const counted = locks && questions.length === 0 && (await writeCounting(call, tx, send))
    if (counted) return counted
    // Where the count has spoken, a row that we still see as it was has been changed by another.
    const isCurrent = !locks || (await lockRowsOf(settings, call, tx, counted === null))
    if (!isCurrent)
      return send(
        changed(call, { where: narrowed(call.where, [constantWhere(call.model, false)]) }),
        tx,
      )
    if (questions.length === 0) return send(call, tx)
    const answers: unknown[] = []
    for (const question of questions) answers.push(await tx.send(question))
    return send(
      withAnswers(settings, call, tx.bindLimit, () => answers.shift()),
      tx,
    )
  }
  // In the caller's transaction, Prisma would leave the first statements of a write that then fails.
  const mayFailHalfWay =
    session.within === 'transaction' && !isOneStatement(call, session.bindLimit)
  const isAtomic = session.canRollBack && (locks || questions.length > 0 || mayFailHalfWay)
  return isAtomic ? session.atomically(call, write) : write(session)
}

function needsKeys(settings: Settings, call: Site, { within, bindLimit }: Session): boolean {
  if (!call.holdsPredicate && pendingIn(call).length === 0) return false
  const { model, where, update, options } = call
  const changes = changesAt({ site: call })
  // Prisma's own cascade ignores `limit`, and takes the children of rows that it then keeps.
  const overreaches = !changes.isRowByRow && changes.rows.size > 0 && options?.limit !== undefined
  // A batch cannot ask. It is not refused where only the count of a very large write is at stake.
  const repeats = repeatsRows(call) && (within !== 'batch' || isCumulative(update))
  // Under its own actions Prisma deletes by the filter and the keys, and cannot split both.
  const isCrowded =
    within !== 'batch' &&
    model.schema.relationMode === 'prisma' &&
    countFilter(model, where).values > 0.9 * bindLimit
  return (
    isCrowded ||
    overreaches ||
    repeats ||
    mixesKeys(call) ||
    mayBeOvertaken(call) ||
    isAffected(settings, model, where, changes)
  )
}

async function writeByKeys(
  settings: Settings,
  call: Site,
  tx: Session,
  send: Send,
): Promise<unknown> {
  const { model, where } = call
  const { limit, ...options } = call.options ?? {}
  const search = changed(findKeys(model, where), {
    options: limit === undefined ? {} : { take: limit },
  })
  const rows = await findAndLock(call, tx, () => tx.send(search), settings)
  const filters = rows[0] ? filtersFor(model, rows, tx.bindLimit) : [constantWhere(model, false)]
  const results: unknown[] = []
  for (const where of filters) results.push(await send(changed(call, { where, options }), tx))
  if (Array.isArray(results[0])) return results.flat()
  return { count: (results as { count: number }[]).reduce((sum, { count }) => sum + count, 0) }
}

/**
 * On MySQL, `update` and `delete` find their row first, and succeed even if their own statement then
 * matches none. `updateMany` and `deleteMany` give a count, so they are sent where they can do the
 * same. Gives the caller's result, null if no row was written, and nothing if they cannot.
 */
async function writeCounting(call: Site, tx: Session, send: Send): Promise<unknown> {
  const { model, operation, update, selection, options } = call
  const { provider, relationMode } = model.schema
  if (provider !== 'mysql' || relationMode === 'prisma' || operation.creates) return undefined
  const columns = update?.columns ?? {}
  // The part of the filter by which the row can be found again.
  const key = Object.entries(call.where!).find(([name, value]) => {
    const names = model.fields.has(name) || isLogic(name) ? [name] : Object.keys(value as Args)
    const isUnique = model.uniqueKeys.some(
      (it) => it.length === names.length && it.every((each) => names.includes(each)),
    )
    return (
      isUnique &&
      value !== null &&
      (names.length > 1 || !isOperators(value)) &&
      !names.some((it) => it in columns)
    )
  })
  if (!key || (update && (update.writes[0] || Object.keys(columns).length === 0))) return undefined
  const { where } = spelledOut(model, call.where!)

  const write = async (many: Site['operation']): Promise<boolean> => {
    const written = await send({ model, operation: many, where, update, holdsPredicate: true }, tx)
    return (written as { count: number }).count > 0
  }
  const read = (where: Args | undefined): Promise<unknown> =>
    tx.send({ model, operation: CALLS.findUnique, where, selection, options })
  if (update) return (await write(CALLS.updateMany)) ? read(Object.fromEntries([key])) : null
  const row = await read(call.where)
  return row && (await write(CALLS.deleteMany)) ? row : null
}
