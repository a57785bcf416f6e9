import type { Model } from '../../ir/model.js'
import type { Args } from '../arguments/objects.js'
import type { Call } from '../call.js'
import type { Settings } from '../settings.js'
import { fillDeferred, type Deferred } from './second-query.js'
import { cannotDefer, finishRows, selectionOf, type Selection } from './selection.js'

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
  call: Call,
  model: Model,
  args: Args,
): { args: Args; finish: ((result: unknown) => Promise<unknown>) | undefined } {
  const { operation, findMany } = call
  const deferred: Deferred[] = []
  const planning = { settings, deferred, isShared: call.shared }
  const root = selectionOf(planning, model, args, undefined, operation.endsWith('Return'))
  for (const later of deferred) {
    const isSafe = findMany && operation !== 'delete' && later.model.key.length > 0
    if (!isSafe) throw cannotDefer(later.model, later.names)
  }
  // The fluent API returns only the end of its path: 'select', 'author', 'select', 'posts'.
  const selection = call.path.reduce<Selection | undefined>(
    (parent, name, index) => (index % 2 ? parent?.nested[name] : parent),
    root,
  )
  if (!selection?.finish) return { args: root.args, finish: undefined }
  const finish = async (result: unknown): Promise<unknown> => {
    const rows = finishRows(selection, result)
    for (const later of deferred) await fillDeferred(later, findMany!)
    return rows
  }
  return { args: root.args, finish }
}
