import type { Where } from '../../../targets/prisma/target.js'
import type { Args } from '../../call/objects.js'
import { includedIn, selecting, withColumns } from '../../call/selection.js'
import { changed, narrowedSite, placesOf, setting, type Site } from '../../call/site.js'
import { CALLS, isUpsert } from '../../operations.js'
import { mixesKeys, uniqueFilterOf } from '../../statements/keys.js'
import { codeOf } from '../../transactions/database.js'
import type { Access } from '../access.js'
import { withCursorsChecked } from '../reads/cursors.js'
import { apart, Hidden, readVisible, sendFetching } from '../reads/required.js'
import { fetchable } from '../reads/visible.js'
import { denied, type Rulebook, type RuleName } from '../rules.js'
import { changeRows, insertRows } from './bulk.js'
import { checkAll } from './checks.js'
import { keysSetBy } from './foreign-keys.js'
import { create, update } from './nested.js'
import { findByKey, notFound, type Writer } from './writer.js'

/**
 * Works out the rules of a write, and gives the function that carries it out. A write whose rules
 * all fit in its `where` stays one call. Any other runs in a transaction:
 *
 * 1. `nested.ts` takes it apart, and `rows.ts` and `bulk.ts` write each part.
 * 2. `checks.ts` asks the database whether the written rows pass.
 * 3. The result is read.
 */
export function planWrite(rules: Rulebook, call: Site): (access: Access) => Promise<unknown> {
  const fetched = fetchable(rules, call)
  const writes = placesOf(call).filter(({ site }) => !site.operation.reads)
  // Each is asked, so that no rule is first run, or refused, once a statement has been sent.
  const checked = writes.filter(({ site }) => needsChecks(rules, site))
  const isChecked = checked.length > 0 || (!call.operation.deletes && fetchesRequired(rules, call))
  if (!isChecked) {
    return async (access) => sendGuarded(access, await withCursorsChecked(access, call), fetched)
  }
  return async (access) =>
    access.session.atomically(call, async (session) => {
      const writer: Writer = { ...access, session, written: [], reached: new Set() }
      try {
        return await writeChecked(writer, await withCursorsChecked(writer, call), fetched)
      } catch (error) {
        throw error instanceof Hidden ? denied(error.model, 'read') : error
      }
    })
}

/** Whether the `where` of a site is not enough to enforce its rules. */
function needsChecks(rules: Rulebook, site: Site): boolean {
  const { model, operation, relation, create, update, rows = [] } = site
  const limits = (name: RuleName, applies: unknown): boolean =>
    !!applies && rules.passing(model, name).length > 0
  const hides = limits('read', operation.finds)
  limits('delete', operation.deletes)
  const columns = [...rows, create?.columns ?? {}, update?.columns ?? {}]
  const reasons = [
    limits('create', operation.creates),
    limits('update', operation.updates ?? relation?.link.kind === 'keys'),
    keysSetBy(rules, model, columns).length > 0,
    hides && isUpsert(operation),
    // Any nested write may reach a hidden row, or move another row's key.
    !!relation || !!(create?.writes[0] ?? update?.writes[0]),
  ]
  return reasons.includes(true)
}

/** Whether the result holds a required row that the write itself may hide, at any depth. */
function fetchesRequired(rules: Rulebook, site: Site): boolean {
  return (
    fetchable(rules, site).length > 0 || includedIn(site).some((it) => fetchesRequired(rules, it))
  )
}

async function sendGuarded(access: Access, call: Site, fetched: Where[]): Promise<unknown> {
  const { rules, session, send } = access
  const { model, operation, where } = call
  if (!operation.finds) return send(call, session)
  // Even with no rule on the model, Prisma must not write rows that only share parts of a key.
  const isMixed = operation.finds === 'many' && session.canRollBack && mixesKeys(call)
  const exact = isMixed ? changed(call, { holdsPredicate: true }) : call
  const visible = narrowedSite(exact, [...rules.passing(model, 'read'), ...fetched])
  const allowed = operation.deletes ? rules.passing(model, 'delete') : []
  const guarded = narrowedSite(visible, allowed)
  try {
    if (!apart(access, call).complete) return await send(guarded, session)
    // Only a delete comes here. Its result is read first, as Prisma does.
    const result = await readVisible(
      access,
      changed(guarded, { operation: CALLS.findUniqueOrThrow }),
    )
    await send(changed(guarded, { selection: selecting(model.key) }), session)
    return result
  } catch (error) {
    if (codeOf(error) !== 'P2025' || !allowed[0] || session.within === 'batch') throw error
    const isDenied =
      (await findByKey(access, model, where, fetched)) &&
      !(await findByKey(access, model, where, allowed))
    throw isDenied ? denied(model, 'delete') : error
  }
}

async function writeChecked(writer: Writer, call: Site, fetched: Where[]): Promise<unknown> {
  const { model, operation, where, selection, options } = call
  if (call.rows ?? operation.finds === 'many') return writeMany(writer, call, fetched)

  const found = operation.finds && (await findByKey(writer, model, where, fetched))
  const updated = found && (await update(writer, model, found, call.update!, where))
  if (!updated && !operation.creates) return notFound(writer, model)
  const row = updated || (await create(writer, model, call.create ?? setting({})))
  await checkAll(writer)
  // A nested delete may cascade to the row itself, for which Prisma too gives null.
  const result = {
    model,
    operation: CALLS.findUnique,
    where: uniqueFilterOf(model, row),
    selection,
    options,
  }
  return sendFetching(writer, { ...result, holdsPredicate: true })
}

async function writeMany(writer: Writer, call: Site, fetched: Where[]): Promise<unknown> {
  const { model, operation, update } = call
  // Prisma counts no row for an update that sets nothing.
  if (update && operation.gives === 'count' && !Object.keys(update.columns)[0])
    return sendGuarded(writer, call, fetched)
  const { site, complete } = apart(writer, call)
  const [keyed, added] =
    operation.gives === 'rows'
      ? withColumns(site, model.key, writer.rules.settings.omitted(model))
      : [site, []]
  const rows: Args[] = await (call.rows
    ? insertRows(writer, keyed)
    : changeRows(writer, narrowedSite(keyed, fetched)))
  await checkAll(writer)
  if (operation.gives !== 'rows') return { count: rows.length }
  await complete?.(rows)
  for (const row of rows) for (const name of added) delete row[name]
  return rows
}
