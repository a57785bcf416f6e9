import { constantWhere } from '../../targets/prisma/fields.js'
import { isLogic, isOperators, narrowed, type Args } from '../call/objects.js'
import { changed, type Site } from '../call/site.js'
import { CALLS } from '../operations.js'
import type { Settings } from '../settings.js'
import { notInBatch, type Send, type Session } from '../transactions/session.js'
import { withAnswers } from './answers.js'
import { changesAt } from './changes.js'
import { spelledOut } from './keys.js'
import { changedMeanwhile, findCandidates, lock } from './locks.js'
import { placesAtRisk } from './races.js'
import { ownColumnsRead } from './reads.js'

/** Sends a write of one row, with its nested writes. What it takes to keep to their filters comes first. */
export async function writeOneRow(
  settings: Settings,
  call: Site,
  session: Session,
  send: Send,
): Promise<unknown> {
  const questions: Site[] = []
  withAnswers(settings, call, session.bindLimit, (question) => void questions.push(question))
  // A batch cannot lock. Only that of another client gets here with a write at risk.
  const places = session.within === 'batch' ? [] : placesAtRisk(call)
  if (questions.length + places.length === 0) return send(call, session)
  if (session.within === 'batch') throw notInBatch(call)

  const answered = async (tx: Session): Promise<unknown> => {
    const answers: unknown[] = []
    for (const question of questions) answers.push(await tx.send(question))
    return send(
      withAnswers(settings, call, tx.bindLimit, () => answers.shift()),
      tx,
    )
  }

  const locked = async (tx: Session): Promise<unknown> => {
    const counted = questions.length === 0 ? await updateCounting(call, tx, send) : undefined
    if (counted) return counted
    /** Set if we see the call's own row as it no longer is. Tells later whether we still do. */
    let isCurrent: (() => Promise<boolean>) | undefined
    for (const place of places) {
      const { site } = place
      const rows = await findCandidates(place, tx)
      const compare = (): Promise<boolean> =>
        lock(site, rows, tx, ownColumnsRead(settings, site.model, site.where))
      if (await compare()) continue
      if (site !== call || !changesOwnRow(call)) throw changedMeanwhile(site.model)
      isCurrent = compare
    }
    if (!isCurrent) return answered(tx)
    if (counted === null) return send(matchingNoRow(call), tx)
    // The statement that writes tests the row as it is. If it passes, we see it so from then on.
    const result = await answered(tx)
    if (await isCurrent()) return result
    // Prisma's own cascades have run by now, and a caller within this transaction may go on.
    if (session.within === 'atomic' && changesAt({ site: call }).rows.size > 0)
      throw changedMeanwhile(call.model)
    return send(matchingNoRow(call), tx)
  }
  // Questions alone need no rollback.
  return session.canRollBack ? session.atomically(call, locked) : answered(session)
}

/** The write in a form that fails with Prisma's own error for a missing row. */
export function matchingNoRow(call: Site): Site {
  return changed(call, { where: narrowed(call.where, [constantWhere(call.model, false)]) })
}

function changesOwnRow({ operation, update }: Site): boolean {
  return update ? !operation.creates && Object.keys(update.columns).length > 0 : true
}

/**
 * On MySQL, `update` finds its row first, and succeeds even if its own statement then matches none.
 * `updateMany` gives a count, so it is sent where it can do the same. Gives the caller's result, null
 * if it counts no row, and nothing if it cannot be sent.
 */
async function updateCounting(call: Site, tx: Session, send: Send): Promise<unknown> {
  const { model, update, selection, options } = call
  const { provider, relationMode } = model.schema
  if (provider !== 'mysql' || relationMode === 'prisma') return undefined
  const key = update && !update.writes[0] && changesOwnRow(call) && lastingKey(call)
  if (!key) return undefined
  const { where } = spelledOut(model, call.where!)
  const written = await send(
    { model, operation: CALLS.updateMany, where, update, holdsPredicate: true },
    tx,
  )
  if ((written as { count: number }).count === 0) return null
  return tx.send({ model, operation: CALLS.findUnique, where: key, selection, options })
}

/** The part of an update's filter by which its row can be found again afterwards. */
function lastingKey({ model, where, update }: Site): Args | undefined {
  const found = Object.entries(where!).find(([name, value]) => {
    const names = model.fields.has(name) || isLogic(name) ? [name] : Object.keys(value as Args)
    const isUnique = model.uniqueKeys.some(
      (key) => key.length === names.length && key.every((it) => names.includes(it)),
    )
    const isValue = value !== null && (names.length > 1 || !isOperators(value))
    return isUnique && isValue && !names.some((it) => it in update!.columns)
  })
  return found && Object.fromEntries([found])
}
