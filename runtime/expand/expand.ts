import { notTransformed, requireFunction, type AnyFunction } from '../ir/attachment.js'
import { inlinerOf } from './interpreter/call.js'
import type { Condition, Variable } from '../ir/condition.js'
import { recipeOf } from '../predicates/composition.js'
import { startRun } from './state/expansion.js'
import { termOf, Unknown } from './values/unknown.js'
import { after } from '../ir/terms.js'

/**
 * Runs a function on a row that is not known yet. What does not depend on the row runs as ordinary
 * JavaScript, helpers are inlined, and both sides of every decision on the row are followed:
 *
 *     (u) => !from || isAfter(u, from)   becomes   row.createdAt > 2026-01-01
 */
export function expand(fn: AnyFunction): Condition {
  requireFunction('where', fn)
  const recipe = recipeOf(fn)
  if (recipe?.kind === 'condition') return recipe.condition
  const inline = inlinerOf(fn)
  if (!inline) throw notTransformed(fn)
  const row: Variable = { kind: 'variable', name: 'row' }
  const run = startRun(row)
  const result = inline({ run, frame: undefined, origin: undefined }, undefined, [new Unknown(row)])
  if (run.escaped) throw run.escaped.error
  return { row, body: after(run.spoilers, after(run.steps, termOf(run, result))) }
}
