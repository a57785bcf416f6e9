import type { Model } from '../../../ir/model.js'
import { narrowed, type Args } from '../../arguments/objects.js'
import { keyOf } from '../../statements/keys.js'
import { denied } from '../rules.js'
import { checkBeforeDelete, checkBeforeUpdate, checkLater } from './checks.js'
import { requireVisibleDefaults, requireVisibleTargets } from './foreign-keys.js'
import { updateUnlessOvertaken } from './mysql.js'
import {
  findByKey,
  hasCode,
  linkColumnsOf,
  notFound,
  uniqueFilterOf,
  type Writer,
} from './writer.js'

// Writes of one row's own columns. The rules stand in the statement that writes, so no other
// transaction can come between the check and the change.

export async function insertRow(writer: Writer, model: Model, data: Args): Promise<Args> {
  await requireVisibleTargets(writer, model, [data])
  const row = (await writer.run(model, 'create', { data, select: linkColumnsOf(model) })) as Args
  await requireVisibleDefaults(writer, model, [data], [row])
  checkLater(writer, model, 'create', [row])
  return row
}

/** `filter` is the caller's own unique filter, which must still hold, such as a version's number. */
export async function changeRow(
  writer: Writer,
  model: Model,
  row: Args,
  data: Args,
  filter: unknown = uniqueFilterOf(model, row),
): Promise<Args> {
  await requireVisibleTargets(writer, model, [data], row)
  await checkBeforeUpdate(writer, model, row)
  const args = { data, select: linkColumnsOf(model) }
  const changed = await guarded(writer, model, 'update', row, filter, args)
  checkLater(writer, model, 'update', [changed])
  return changed
}

export async function deleteRow(writer: Writer, model: Model, row: Args): Promise<void> {
  await checkBeforeDelete(writer, model)
  await guarded(writer, model, 'delete', row, uniqueFilterOf(model, row), { select: keyOf(model) })
}

async function guarded(
  writer: Writer,
  model: Model,
  rule: 'update' | 'delete',
  row: Args,
  filter: unknown,
  args: Args,
): Promise<Args> {
  const { rules } = writer
  const where = narrowed(filter, [...rules.passing(model, 'read'), ...rules.passing(model, rule)])
  const written = await tryWrite(writer, model, rule, row, where, args)
  if (written) return written
  if (await findByKey(writer, model, filter)) throw denied(model, rule)
  return notFound(writer, model)
}

/** Gives nothing if no row passes `where` at the time of the write. */
export async function tryWrite(
  writer: Writer,
  model: Model,
  operation: 'update' | 'delete',
  row: Args,
  where: Args,
  args: Args,
): Promise<Args | null> {
  try {
    const written =
      operation === 'update' && model.schema.provider === 'mysql'
        ? updateUnlessOvertaken(writer, model, row, where, args)
        : writer.run(model, operation, { ...args, where })
    return (await written) as Args | null
  } catch (error) {
    if (hasCode(error, 'P2025')) return null
    throw error
  }
}
