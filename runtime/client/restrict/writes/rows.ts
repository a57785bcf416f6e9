import type { Model } from '../../../ir/model.js'
import { isGiven, narrowed, type Args } from '../../arguments/objects.js'
import { keyIn, keyOf } from '../../statements/keys.js'
import { denied } from '../rules.js'
import { checkBeforeDelete, checkBeforeUpdate, checkLater } from './checks.js'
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
  const row = (await writer.run(model, 'create', { data, select: linkColumnsOf(model) })) as Args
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
  await checkBeforeUpdate(writer, model, row)
  const args = { data, select: linkColumnsOf(model) }
  const changed = await guarded(writer, model, 'update', filter, args)
  checkLater(writer, model, 'update', [changed])
  return changed
}

export async function deleteRow(writer: Writer, model: Model, row: Args): Promise<void> {
  await checkBeforeDelete(writer, model)
  await guarded(writer, model, 'delete', uniqueFilterOf(model, row), { select: keyOf(model) })
}

async function guarded(
  writer: Writer,
  model: Model,
  rule: 'update' | 'delete',
  filter: unknown,
  args: Args,
): Promise<Args> {
  const { rules, run } = writer
  const where = narrowed(filter, [...rules.passing(model, 'read'), ...rules.passing(model, rule)])
  try {
    const row = hidesLostRace(model, args.data)
      ? await updateCounting(writer, model, where, args)
      : await run(model, rule, { ...args, where })
    if (row) return row as Args
  } catch (error) {
    if (!hasCode(error, 'P2025')) throw error
  }
  if (await findByKey(writer, model, filter)) throw denied(model, rule)
  return notFound(writer, model)
}

/** On MySQL, `update` finds the row first, and succeeds even if its UPDATE then matches none. */
function hidesLostRace({ schema, key }: Model, data: unknown): boolean {
  if (schema.provider !== 'mysql' || schema.relationMode === 'prisma') return false
  const names = Object.keys(data ?? {}).filter((name) => isGiven((data as Args)[name]))
  return names.length > 0 && !key.some((name) => names.includes(name))
}

/** `update` by way of `updateMany`, which tells how many rows matched. */
async function updateCounting(
  { run }: Writer,
  model: Model,
  unique: Args,
  { data, select }: Args,
): Promise<unknown> {
  const row = (await run(model, 'findUnique', { where: unique, select })) as Args | null
  if (!row) return null
  // Only a unique filter takes a composite key under one name.
  const isFilter = ([name]: [string, unknown]): boolean =>
    model.fields.has(name) || /^(AND|OR|NOT)$/.test(name)
  const where = narrowed(Object.fromEntries(Object.entries(unique).filter(isFilter)), [
    keyIn(model, row),
  ])
  const { count } = (await run(model, 'updateMany', { where, data })) as { count: number }
  return count > 0 && run(model, 'findUnique', { where: uniqueFilterOf(model, row), select })
}
