import { expandOrReplay } from '../../expand/replay/replay.js'
import type { AnyFunction } from '../../ir/attachment.js'
import type { Filter } from '../../ir/filter.js'
import type { Model } from '../../ir/model.js'
import { fill } from '../../ir/rehearsal/template.js'
import { STORED } from '../../ir/view.js'
import type { Options } from '../cases/context.js'
import { normalize } from '../normalize.js'
import { entityOf } from '../types/row/field.js'
import { outputFor, reproduce, type Output } from './output.js'
import { holdsFor, planFor, type Plan } from './plan.js'

// How often each is attempted, and so the most that are kept.
/** For one condition on one model. */
const MAX_PLANS = 6
/** For one plan. */
const MAX_OUTPUTS = 8

interface Plans {
  readonly plans: Plan[]
  attempts: number
}

/** By the root row, of which each view of a model has one, and then by the condition. */
const known = new WeakMap<object, WeakMap<object, { yes: Plans; no: Plans }>>()

/** One call's filter. If it follows a plan, it is not built until it is asked for. */
export type Prepared =
  | { readonly plan: Plan; readonly values: unknown[]; readonly filter: undefined }
  | { readonly plan: undefined; readonly values: undefined; readonly filter: Filter }

/**
 * `normalize(expand(fn))`. For a function in frequent use, only the work that depends on its
 * values is done again:
 *
 * 1. `expand/replay` reads the values, and gives the condition as a template.
 * 2. `plan.ts` has normalized that with the values veiled, and kept the tasks that needed them.
 * 3. Those tasks run again. If each has its outcome, the rest of the filter is known.
 * 4. If one has not, the template is filled and normalized in full.
 * 5. `output.ts` does the same for what a target writes.
 */
export function prepare(fn: AnyFunction, model: Model, options: Options): Prepared {
  const expanded = expandOrReplay(fn)
  if (!('template' in expanded)) return finished(normalize(expanded, model, options))
  const { template, values } = expanded
  const negated = !!options.negated
  const kept = plansOf(template, entityOf(options.view ?? STORED, model, 0), negated)
  const { length } = values
  for (const plan of kept.plans) {
    if (holdsFor(plan, values)) return { plan, values, filter: undefined }
    values.length = length
  }
  const filter = normalize(fill(template, values), model, options)
  if (kept.attempts < MAX_PLANS) {
    const plan = planFor(template, values, model, options, filter)
    kept.attempts += plan ? 1 : 2
    if (plan) kept.plans.push(plan)
  }
  return finished(filter)
}

function finished(filter: Filter): Prepared {
  return { plan: undefined, values: undefined, filter }
}

export function filterIn({ plan, values, filter }: Prepared): Filter {
  return plan ? fill(plan.filter, values) : filter
}

export function filterOf(fn: AnyFunction, model: Model, options: Options): Filter {
  return filterIn(prepare(fn, model, options))
}

/**
 * What `write` would give for the filter, if that is kept. `write` must give plain data, and
 * depend on nothing but the filter, its model and the key.
 */
export function keptOutput<Key, Data>(
  { plan, values }: Prepared,
  key: Key,
  write: (filter: Filter, model: Model, key: Key) => Data,
): Data | undefined {
  if (!plan) return undefined
  const { outputs } = plan
  for (let index = 0; index < outputs.length; index++) {
    const output = outputs[index] as Output
    const data = output.key === key ? reproduce(output, values) : undefined
    if (data) return data as Data
  }
  if (plan.attempts < MAX_OUTPUTS) rehearseOutput(plan, values, key, write)
  return undefined
}

function rehearseOutput<Key>(
  plan: Plan,
  values: readonly unknown[],
  key: Key,
  write: (filter: Filter, model: Model, key: Key) => unknown,
): void {
  plan.attempts++
  const output = outputFor(plan.filter, values, key, (filter) => write(filter, plan.model, key))
  if (output) plan.outputs.push(output)
}

function plansOf(template: object, root: object, negated: boolean): Plans {
  let byTemplate = known.get(root)
  if (!byTemplate) known.set(root, (byTemplate = new WeakMap()))
  let sides = byTemplate.get(template)
  if (!sides) {
    sides = { yes: { plans: [], attempts: 0 }, no: { plans: [], attempts: 0 } }
    byTemplate.set(template, sides)
  }
  return negated ? sides.no : sides.yes
}
