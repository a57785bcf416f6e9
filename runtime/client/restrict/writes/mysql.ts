import type { Model, ScalarField } from '../../../ir/model.js'
import { isGiven, narrowed, type Args } from '../../arguments/objects.js'
import { keyIn } from '../../statements/keys.js'
import { uniqueFilterOf, type Writer } from './writer.js'

// On MySQL, Prisma's `update` finds the row first, and succeeds even if its UPDATE then matches none,
// because another transaction came between. The rule holds, but the caller would not hear of it.

/** `update`, which gives nothing if no row passes `where` at the time of the write. */
export async function updateUnlessOvertaken(
  writer: Writer,
  model: Model,
  row: Args,
  where: Args,
  args: Args,
): Promise<unknown> {
  const { run } = writer
  const data = (args.data ?? {}) as Args
  const names = Object.keys(data).filter((name) => isGiven(data[name]))
  // Here `updateMany` would drop its filter, or could not say what became of the row.
  if (model.schema.relationMode === 'prisma' || model.key.some((name) => names.includes(name))) {
    await lock(writer, model, row)
    return run(model, 'update', { ...args, where })
  }
  if (names.length === 0) return run(model, 'update', { ...args, where })

  // Only a unique filter takes a composite key under one name.
  const isFilter = ([name]: [string, unknown]): boolean =>
    model.fields.has(name) || /^(AND|OR|NOT)$/.test(name)
  const filter = narrowed(Object.fromEntries(Object.entries(where).filter(isFilter)), [
    keyIn(model, row),
  ])
  const { count } = (await run(model, 'updateMany', { where: filter, data })) as { count: number }
  if (count === 0) return null
  return run(model, 'findUnique', { where: uniqueFilterOf(model, row), select: args.select })
}

const quoted = (name: string): string => `\`${name.replaceAll('`', '``')}\``

function lock({ runSql }: Writer, model: Model, row: Args): Promise<unknown> {
  const columns = model.key.map((name) => (model.fields.get(name) as ScalarField).column)
  const tests = columns.map((column) => `${quoted(column)} = ?`).join(' AND ')
  const values = model.key.map((name) => row[name])
  return runSql(`SELECT 1 FROM ${quoted(model.table)} WHERE ${tests} FOR UPDATE`, values)
}
