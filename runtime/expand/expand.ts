import { notTransformed, requireFunction, type AnyFunction } from '../ir/attachment.js'
import type { Condition } from '../ir/condition.js'
import { after } from '../ir/conditions/terms.js'
import { compositionOf } from '../predicates/composition.js'
import { apply, inlinerOf } from './interpreter/call.js'
import { startExpansion } from './state/expansion.js'
import { termOf, Unknown } from './values/unknown.js'

/**
 * Runs a function on a row that is not known yet, and gives what is left to do for each row:
 *
 *     (u) => !from || isAfter(u, from)   becomes   row.createdAt > 2026-01-01
 *
 * 1. `values/`: the row is an `Unknown`. Everything else is the real JavaScript value.
 * 2. `interpreter/` walks the function's tree, and the tree of each helper that gets the row.
 * 3. `operations/`: an operator, member or built-in function runs at once on real values. On an
 *    `Unknown` it gives another `Unknown`, whose term records the operation.
 * 4. `branches/`: at a decision on the row, each side that a row can reach runs, and the sides'
 *    results and assignments are merged into a `choice`.
 * 5. The term of the result is the condition.
 *
 * `state/` holds what these steps share, and the limits on their work.
 */
export function expand(fn: AnyFunction): Condition {
  requireFunction('where', fn)
  const composition = compositionOf(fn)
  if (composition?.kind === 'condition') return composition.condition
  return inlineOnRow(fn)
}

/** The same for a function that is not a stored rule. */
export function inlineOnRow(fn: AnyFunction): Condition {
  const inline = inlinerOf(fn)
  if (!inline) throw notTransformed(fn)
  const site = startExpansion(apply)
  const { expansion } = site
  const { row } = expansion
  const result = inline(site, undefined, [new Unknown(row)])
  if (expansion.escaped) throw expansion.escaped.error
  return { row, body: after(expansion.refusals, after(expansion.steps, termOf(expansion, result))) }
}
