import type { Model } from '../../../ir/model.js'
import { constantWhere } from '../../../targets/prisma/fields.js'
import { conjuncts, narrowed, type Args } from '../../call/objects.js'
import { setting, type Site } from '../../call/site.js'
import { CALLS } from '../../operations.js'
import { filtersFor, uniqueFilterOf } from '../../statements/keys.js'
import { findAndLock } from '../../statements/locks.js'
import { steadyParts } from '../../statements/reads.js'
import { codeOf } from '../../transactions/database.js'
import { run } from '../access.js'
import { checkBeforeDelete, checkBeforeUpdate, checkLater } from './checks.js'
import {
  keysSetBy,
  requireVisibleDefaults,
  requireVisibleTargets,
  setsWholeKey,
} from './foreign-keys.js'
import { tryWrite } from './rows.js'
import { findAll, linkColumnsOf, type Writer } from './writer.js'

// Writes of many rows, at the top of a call or nested. Each gives the rows that it has written. If
// the caller gets those, the site's selection must hold the key.

/** Whether Prisma has `createManyAndReturn` and `updateManyAndReturn` for the model. */
function returnsMany({ schema }: Model): boolean {
  return /postgresql|cockroachdb|sqlite/.test(schema.provider)
}

function selectionOf({ model, operation, selection }: Site): Site['selection'] {
  return operation.gives === 'rows' ? selection : linkColumnsOf(model)
}

/** `link` holds the columns that tie each row to its parent in a nested write. */
export async function insertRows(writer: Writer, site: Site, link: Args = {}): Promise<Args[]> {
  const { model, operation, options } = site
  const selection = selectionOf(site)
  const data = site.rows!.map((item) => ({ ...item, ...link }))
  const skips = options?.skipDuplicates === true
  await requireVisibleTargets(writer, model, data, undefined, skips)
  let rows: Args[] = []
  // Where it lacks the operation, Prisma says so.
  if (returnsMany(model) || operation.gives === 'rows') {
    rows = (await run(writer, model, CALLS.createManyAndReturn, {
      rows: data,
      options,
      selection,
    })) as Args[]
  } else if (!skips && data.every((item) => model.key.every((name) => item[name]))) {
    await run(writer, model, CALLS.createMany, { rows: data, options })
    rows = data
  } else {
    // Only `create` tells which key the database chose.
    for (const item of data) {
      try {
        rows.push(
          (await run(writer, model, CALLS.create, { create: setting(item), selection })) as Args,
        )
      } catch (error) {
        if (!skips || codeOf(error) !== 'P2002') throw error
      }
    }
  }
  await requireVisibleDefaults(writer, model, data, rows)
  checkLater(writer, model, 'create', rows)
  return rows
}

/** Passes over the rows that fail a rule beforehand. */
export async function changeRows(writer: Writer, site: Site): Promise<Args[]> {
  const { model, operation, where, update, options } = site
  await checkBeforeUpdate(writer, model)
  const { rules, session } = writer
  const { columns } = update!
  const selection = selectionOf(site)
  const allowed = rules.passing(model, 'update')
  const guards = [...rules.passing(model, 'read'), ...allowed]
  const goesRowByRow =
    keysSetBy(rules, model, [columns]).some((field) => !setsWholeKey(field, columns)) ||
    (!returnsMany(model) && model.key.some((name) => name in columns))

  if (returnsMany(model) ? !goesRowByRow : operation.gives === 'rows') {
    await requireVisibleTargets(writer, model, [columns])
    const all = { where: narrowed(where, guards), update, options, selection }
    const rows = (await run(writer, model, CALLS.updateManyAndReturn, all)) as Args[]
    checkLater(writer, model, 'update', rows)
    return rows
  }
  const take = options?.limit === undefined ? undefined : { take: options.limit }
  const { rows: found } = await findAndLock(site, session, () =>
    findAll(writer, model, where, allowed, take),
  )
  // Each statement repeats the rules and the caller's filter, since MySQL may have shown us a row as
  // it no longer is.
  const steady = steadyParts(rules.settings, site, [...guards, ...conjuncts(where)])
  return (goesRowByRow ? changeEach : changeByKeys)(writer, { ...site, selection }, found, steady)
}

/** Gives as many rows as were changed. The database does not say which. */
async function changeByKeys(
  writer: Writer,
  { model, update }: Site,
  rows: Args[],
  guards: Args[],
): Promise<Args[]> {
  await requireVisibleTargets(writer, model, [update!.columns])
  const filters = filtersFor(model, rows, writer.session.bindLimit)
  let count = 0
  for (const keys of filters[0] ? filters : [constantWhere(model, false)]) {
    const written = await run(writer, model, CALLS.updateMany, {
      where: narrowed(keys, guards),
      update,
    })
    count += (written as { count: number }).count
  }
  checkLater(writer, model, 'update', rows)
  return rows.slice(0, count)
}

async function changeEach(
  writer: Writer,
  { model, update, selection }: Site,
  rows: Args[],
  guards: Args[],
): Promise<Args[]> {
  const changed: Args[] = []
  for (const row of rows) await requireVisibleTargets(writer, model, [update!.columns], row)
  for (const row of rows) {
    const where = narrowed(uniqueFilterOf(model, row), guards)
    const result = await tryWrite(writer, {
      model,
      operation: CALLS.update,
      where,
      update,
      selection,
    })
    if (result) changed.push(result)
  }
  checkLater(writer, model, 'update', changed)
  return changed
}

export async function deleteRows(writer: Writer, model: Model, where: Args): Promise<void> {
  const { rules } = writer
  await checkBeforeDelete(writer, model)
  const guards = [...rules.passing(model, 'read'), ...rules.passing(model, 'delete')]
  await run(writer, model, CALLS.deleteMany, { where: narrowed(where, guards) })
}
