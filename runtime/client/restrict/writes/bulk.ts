import type { Model } from '../../../ir/model.js'
import { constantWhere } from '../../../targets/prisma/fields.js'
import { copyOf, isArgs, isGiven, narrowed, type Args } from '../../arguments/objects.js'
import { changesWhileSplit } from '../../statements/changes.js'
import { conjuncts, filtersFor, keyOf } from '../../statements/keys.js'
import { isAffected } from '../../statements/reads.js'
import { withConditions } from '../reads/arguments.js'
import { checkBeforeDelete, checkBeforeUpdate, checkLater } from './checks.js'
import {
  keysSetBy,
  requireVisibleDefaults,
  requireVisibleTargets,
  setsWholeKey,
} from './foreign-keys.js'
import { tryWrite } from './rows.js'
import { findAll, hasCode, linkColumnsOf, uniqueFilterOf, type Writer } from './writer.js'

// Each of these takes `selection`, the `select`, `include` or `omit` of the rows that it gives back.
// That must hold the key.

/** Whether Prisma has `createManyAndReturn` and `updateManyAndReturn` for the model. */
function returnsMany({ schema }: Model): boolean {
  return /postgresql|cockroachdb|sqlite/.test(schema.provider)
}

/** `link` holds the columns that tie each row to its parent in a nested write. */
export async function insertRows(
  writer: Writer,
  model: Model,
  args: Args,
  selection: Args = { select: linkColumnsOf(model) },
  link: Args = {},
): Promise<Args[]> {
  const { run } = writer
  const data = [args.data].flat().map((item) => ({ ...copyOf(item), ...link }))
  await requireVisibleTargets(writer, model, data)
  const skips = isGiven(args.skipDuplicates) && { skipDuplicates: args.skipDuplicates }
  let rows: Args[] = []
  if (returnsMany(model)) {
    rows = (await run(model, 'createManyAndReturn', { data, ...skips, ...selection })) as Args[]
  } else if (
    args.skipDuplicates !== true &&
    data.every((item) => model.key.every((name) => item[name]))
  ) {
    await run(model, 'createMany', { data })
    rows = data
  } else {
    // Only `create` tells which key the database chose.
    for (const item of data) {
      try {
        rows.push((await run(model, 'create', { data: item, ...selection })) as Args)
      } catch (error) {
        if (args.skipDuplicates !== true || !hasCode(error, 'P2002')) throw error
      }
    }
  }
  await requireVisibleDefaults(writer, model, data, rows)
  checkLater(writer, model, 'create', rows)
  return rows
}

/** Passes over the rows that fail a rule beforehand. */
export async function changeRows(
  writer: Writer,
  model: Model,
  args: Args,
  selection: Args = { select: keyOf(model) },
): Promise<Args[]> {
  await checkBeforeUpdate(writer, model)
  const { rules, run } = writer
  const data = args.data as Args
  const allowed = rules.passing(model, 'update')
  const guards = [...rules.passing(model, 'read'), ...allowed]
  const limit = isGiven(args.limit) ? { limit: args.limit } : {}
  // Under `relationMode = "prisma"` the UPDATE of many rows has no filter but their keys.
  const goesRowByRow =
    model.schema.relationMode === 'prisma' ||
    keysSetBy(rules, model, [data]).some((field) => !setsWholeKey(field, data)) ||
    (!returnsMany(model) && model.key.some((name) => isGiven(data?.[name])))

  if (returnsMany(model) && !goesRowByRow) {
    await requireVisibleTargets(writer, model, [data])
    const all = withConditions({ where: args.where, data, ...limit, ...selection }, guards)
    const rows = (await run(model, 'updateManyAndReturn', all)) as Args[]
    checkLater(writer, model, 'update', rows)
    return rows
  }
  const take = 'limit' in limit ? { take: limit.limit } : {}
  const found = await findAll(writer, model, args.where, allowed, take)
  // Each statement repeats the rules and the caller's filter, such as a version's number, against
  // other transactions. It cannot repeat what an earlier statement of ours may have changed.
  const changes = changesWhileSplit({ model, operation: 'updateMany', args })
  const steady = [...guards, ...conjuncts(args.where)].filter(
    (condition) => !isAffected(rules.settings, model, condition, changes),
  )
  return goesRowByRow
    ? changeEach(writer, model, found, { data, ...selection }, steady)
    : changeByKeys(writer, model, found, data, steady)
}

/** Gives as many rows as were changed. The database does not say which. */
async function changeByKeys(
  writer: Writer,
  model: Model,
  rows: Args[],
  data: Args,
  guards: Args[],
): Promise<Args[]> {
  await requireVisibleTargets(writer, model, [data])
  const filters = filtersFor(model, rows, writer.rules.settings.bindLimit)
  let count = 0
  for (const keys of filters[0] ? filters : [constantWhere(model, false)]) {
    const args = { where: narrowed(keys, guards), data }
    count += ((await writer.run(model, 'updateMany', args)) as { count: number }).count
  }
  checkLater(writer, model, 'update', rows)
  return rows.slice(0, count)
}

async function changeEach(
  writer: Writer,
  model: Model,
  rows: Args[],
  args: Args,
  guards: Args[],
): Promise<Args[]> {
  const changed: Args[] = []
  for (const row of rows) await requireVisibleTargets(writer, model, [args.data as Args], row)
  for (const row of rows) {
    // Another transaction may have changed the row since it was found.
    const result = await tryWrite(
      writer,
      model,
      'update',
      row,
      narrowed(uniqueFilterOf(model, row), guards),
      args,
    )
    if (result) changed.push(result)
  }
  checkLater(writer, model, 'update', changed)
  return changed
}

export async function deleteRows(writer: Writer, model: Model, where: unknown): Promise<void> {
  const { rules, run } = writer
  await checkBeforeDelete(writer, model)
  const guards = [...rules.passing(model, 'read'), ...rules.passing(model, 'delete')]
  await run(model, 'deleteMany', withConditions({ where }, guards))
}

/** The caller's selection with the key added, and a function that takes the key out again. */
export function withKey(model: Model, args: Args, omitted: Args = {}): [Args, (row: Args) => void] {
  const { select, include, omit } = args as Record<string, Args | undefined>
  const selects = isArgs(select) && isGiven(select)
  const added = model.key.filter((name) =>
    selects ? select[name] !== true : (omit?.[name] ?? omitted[name]) === true,
  )
  const flags = Object.fromEntries(added.map((name) => [name, selects]))
  const selection = selects
    ? { select: { ...select, ...flags } }
    : { ...(isGiven(include) && { include }), omit: { ...omit, ...flags } }
  return [selection, (row) => added.forEach((name) => delete row[name])]
}
