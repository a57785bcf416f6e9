import type { Model } from '../../../ir/model.js'
import { narrowed, type Args } from '../../call/objects.js'
import { setting, type Site } from '../../call/site.js'
import { CALLS } from '../../operations.js'
import { uniqueFilterOf } from '../../statements/keys.js'
import { codeOf } from '../../transactions/database.js'
import { run } from '../access.js'
import { cannotEnforce, denied } from '../rules.js'
import { checkBeforeDelete, checkBeforeUpdate, checkLater } from './checks.js'
import { requireVisibleDefaults, requireVisibleTargets } from './foreign-keys.js'
import { findByKey, linkColumnsOf, type Writer } from './writer.js'

// Writes of one row's own columns. The rules stand in the statement that writes, so no other
// transaction can come between the check and the change. So does `filter`, a unique filter with the
// caller's own conditions, such as a version's number. If it no longer holds, nothing is given back.

export async function insertRow(writer: Writer, model: Model, data: Args): Promise<Args> {
  await requireVisibleTargets(writer, model, [data])
  const row = (await run(writer, model, CALLS.create, {
    create: setting(data),
    selection: linkColumnsOf(model),
  })) as Args
  await requireVisibleDefaults(writer, model, [data], [row])
  checkLater(writer, model, 'create', [row])
  return row
}

export async function changeRow(
  writer: Writer,
  model: Model,
  row: Args,
  data: Args,
  filter: Args = uniqueFilterOf(model, row),
): Promise<Args | null> {
  await requireVisibleTargets(writer, model, [data], row)
  await checkBeforeUpdate(writer, model, row)
  const changed = await guarded(writer, {
    model,
    operation: CALLS.update,
    where: filter,
    update: setting(data),
  })
  if (changed) checkLater(writer, model, 'update', [changed])
  return changed
}

export async function deleteRow(writer: Writer, model: Model, filter: Args): Promise<Args | null> {
  await checkBeforeDelete(writer, model)
  return guarded(writer, { model, operation: CALLS.delete, where: filter })
}

async function guarded(writer: Writer, write: Site): Promise<Args | null> {
  const { model, operation, where: filter } = write
  const rule = operation.deletes ? 'delete' : 'update'
  const allowed = writer.rules.passing(model, rule)
  const where = narrowed(filter, [...writer.rules.passing(model, 'read'), ...allowed])
  const written = await tryWrite(writer, { ...write, where, selection: linkColumnsOf(model) })
  if (written || !allowed[0] || !(await findByKey(writer, model, filter))) return written
  // A row that seems to pass has been changed by another transaction, in a way that we cannot see.
  if (await findByKey(writer, model, filter, allowed)) return null
  throw denied(model, rule)
}

/** Gives nothing if no row passes the `where` of an `update` or a `delete` at the time of the write. */
export async function tryWrite(writer: Writer, write: Site): Promise<Args | null> {
  try {
    const row = await run(writer, write.model, write.operation, write)
    if (row) return row as Args
    throw cannotEnforce(
      `Prisma lost track of a row of ${write.model.name} whose key this write changes, so the row cannot be checked.`,
      'Set the key to the very value that the database will store. Nothing was changed.',
    )
  } catch (error) {
    if (codeOf(error) === 'P2025') return null
    throw error
  }
}
