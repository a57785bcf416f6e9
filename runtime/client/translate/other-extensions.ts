import { narrowed } from '../call/objects.js'
import { changed, type Site } from '../call/site.js'
import { wrapWhole } from '../call/traces.js'
import type { Translating } from './context.js'

/**
 * A translated call as another extension is to get it, and the part of its `where` that must be put
 * back if that extension overwrites it. `given` is the call before its translation.
 */
export function readyForOthers(
  context: Translating,
  given: Site,
  call: Site,
): { call: Site; spare?: unknown } {
  const { markers, isShared, isNarrowed } = context
  if (!isShared) return { call }
  // Another extension may send a read to a replica, whose adapter may not be wrapped.
  const probe = call.operation.reads && markers.isUsed() && markers.embedding().probe(call.model)
  const where = probe ? narrowed(call.where, [probe]) : call.where
  if (given.predicate || !isNarrowed || !where?.AND)
    return { call: changed(call, { where }), spare: given.predicate && where }
  // A filter on a column survives an extension that overwrites AND, so one on a computed field must too.
  const spare = wrapWhole({ AND: where.AND })
  return { call: changed(call, { where: { ...where, ...spare } }), spare }
}
