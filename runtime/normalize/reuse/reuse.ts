import { expandOrReplay, type Replayed } from '../../expand/replay/replay.js'
import type { AnyFunction } from '../../ir/attachment.js'
import type { Filter } from '../../ir/filter.js'
import type { Model } from '../../ir/model.js'
import { fill } from '../../ir/template.js'
import type { Options } from '../cases/context.js'
import { normalize } from '../normalize.js'
import { follow, planFor, type Plan } from './plan.js'

/** How often a plan is attempted for one condition on one model, and so the most that are kept. */
const MAX_ATTEMPTS = 4

interface Plans {
  readonly plans: Plan[]
  attempts: number
}

const known = new WeakMap<object, WeakMap<Model, { yes: Plans; no: Plans }>>()

/**
 * `normalize(expand(fn))`. For a function in frequent use, only the work that depends on its
 * values is done again:
 *
 * 1. `expand/replay` reads the values, and gives the condition as a template.
 * 2. `plan.ts` has normalized that with the values veiled, and kept the steps that needed them.
 * 3. Those steps run again. If each result fits its `pattern.ts`, the rest of the filter is known.
 * 4. If one does not, the template is filled and normalized in full.
 */
export function filterOf(fn: AnyFunction, model: Model, options: Options): Filter {
  const expanded = expandOrReplay(fn)
  if (!('template' in expanded)) return normalize(expanded, model, options)
  const { template, values } = expanded
  const negated = !!options.negated
  const kept = plansOf(expanded, model, negated)
  const { length } = values
  for (const plan of kept.plans) {
    const filter = follow(plan, values)
    if (filter) return filter
    values.length = length
  }
  const filter = normalize(fill(template, values), model, options)
  if (kept.attempts++ < MAX_ATTEMPTS) {
    const plan = planFor(template, values, model, negated, filter)
    if (plan) kept.plans.push(plan)
  }
  return filter
}

function plansOf({ template }: Replayed, model: Model, negated: boolean): Plans {
  let byModel = known.get(template)
  if (!byModel) known.set(template, (byModel = new WeakMap()))
  let sides = byModel.get(model)
  if (!sides) {
    sides = { yes: { plans: [], attempts: 0 }, no: { plans: [], attempts: 0 } }
    byModel.set(model, sides)
  }
  return negated ? sides.no : sides.yes
}
