import { isArgs } from '../call/objects.js'
import { changed, placesOf, type Site } from '../call/site.js'
import type { Incoming } from '../intercept/handlers.js'
import { writesMany } from '../operations.js'
import type { Settings } from '../settings.js'
import { fillDeferred, type Deferred } from './second-query.js'
import { cannotDefer, finishRows, planSelection, type Fetch } from './selection.js'

/** Survives the spread in another extension's method, so that rows are projected only once. */
const PROJECTED = Symbol.for('prisma-expressionify.projected.1')

/**
 * Serves `select` functions and computed fields:
 *
 *     select: (u) => u.posts.length   is sent as   select: { _count: { select: { posts: true } } }
 *
 * 1. `reads.ts` finds the columns and relations that each function reads.
 * 2. `selection.ts` adds those to the caller's selection.
 * 3. `fetched-row.ts` runs the functions on the rows that come back.
 * 4. `second-query.ts` fetches what could not be had in the caller's query.
 */
export function planProjection(
  settings: Settings,
  { args, next, path, findMany }: Incoming,
  given: Site,
): { call: Site; finish?: (result: unknown) => Promise<unknown> } {
  const { operation } = given
  const computes = settings.computed && next !== 'hook' && !(isArgs(args) && PROJECTED in args)
  if (operation.gives !== 'rows') return { call: given }
  if (!computes && !placesOf(given).some(({ site }) => site.selection?.project))
    return { call: given }

  const deferred: Deferred[] = []
  const planning = { settings, deferred, isShared: next !== 'prisma' }
  const root = planSelection(planning, given, undefined, writesMany(operation))
  for (const later of deferred) {
    const isSafe = findMany && !operation.deletes && later.model.key.length > 0
    if (!isSafe) throw cannotDefer(later.model, later.names)
  }
  const call = changed(root.site, { options: { ...given.options, [PROJECTED]: true } })
  // The fluent API returns only the end of its path.
  const end = path.reduce<Fetch | undefined>((parent, name) => parent?.nested[name], root)
  if (!end?.finish) return { call }
  const finish = async (result: unknown): Promise<unknown> => {
    const rows = finishRows(end, result)
    for (const later of deferred) await fillDeferred(later, findMany!)
    return rows
  }
  return { call, finish }
}
