import { countValues } from '../../targets/prisma/count.js'
import { constantWhere } from '../../targets/prisma/fields.js'
import { conjuncts, narrowed } from '../call/objects.js'
import { pendingIn } from '../call/pending.js'
import { selecting } from '../call/selection.js'
import { changed, type Site } from '../call/site.js'
import { CALLS } from '../operations.js'
import type { Settings } from '../settings.js'
import { codeOf } from '../transactions/database.js'
import type { Send, Session } from '../transactions/session.js'
import { changesAt } from './changes.js'
import {
  filtersFor,
  findKeys,
  isCumulative,
  mixesKeys,
  repeatsRows,
  uniqueFilterOf,
} from './keys.js'
import { findAndLock } from './locks.js'
import { writeOneRow } from './one-row.js'
import { mayBeOvertaken } from './races.js'
import { isAffected, ownColumnsRead, steadyParts } from './reads.js'

/** Whether an `updateMany` or a `deleteMany` would not keep to its filter if it were sent as it is. */
export function needsKeys(settings: Settings, call: Site, { within, bindLimit }: Session): boolean {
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
    countValues(model, where) > 0.9 * bindLimit
  return (
    isCrowded ||
    overreaches ||
    repeats ||
    mixesKeys(call) ||
    mayBeOvertaken(call) ||
    isAffected(settings, model, where, changes)
  )
}

/** Finds and locks the rows of an `updateMany` or a `deleteMany`, and writes them by their keys. */
export async function writeByKeys(
  settings: Settings,
  call: Site,
  tx: Session,
  send: Send,
): Promise<unknown> {
  const { model, where, update } = call
  const { limit, ...options } = call.options ?? {}
  const search = changed(findKeys(model, where), {
    options: limit === undefined ? {} : { take: limit },
  })
  const columns = ownColumnsRead(settings, model, where)
  const { rows, isCurrent } = await findAndLock(call, tx, () => tx.send(search), columns)
  const results: unknown[] = []
  if (isCurrent || (update && Object.keys(update.columns).length === 0)) {
    const filters = rows[0] ? filtersFor(model, rows, tx.bindLimit) : [constantWhere(model, false)]
    for (const where of filters) results.push(await send(changed(call, { where, options }), tx))
    // One statement's cascade may delete rows that a later one would have counted.
    if (!update) return { count: rows.length }
    if (Array.isArray(results[0])) return results.flat()
    return { count: (results as { count: number }[]).reduce((sum, { count }) => sum + count, 0) }
  }

  // MySQL has shown us some row as it no longer is. A write of one row tests the row as it is.
  const steady = steadyParts(settings, call, conjuncts(where))
  const one = {
    model,
    operation: update ? CALLS.update : CALLS.delete,
    update,
    holdsPredicate: true,
  }
  for (const row of rows) {
    const write = {
      ...one,
      where: narrowed(uniqueFilterOf(model, row), steady),
      selection: selecting(model.key),
    }
    try {
      results.push(await writeOneRow(settings, write, tx, send))
    } catch (error) {
      if (codeOf(error) !== 'P2025') throw error
    }
  }
  return { count: results.length }
}
