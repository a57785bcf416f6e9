import type { Condition } from '../../ir/condition.js'
import type { Filter } from '../../ir/filter.js'
import type { Model } from '../../ir/model.js'
import { STORED } from '../../ir/view.js'
import type { Options } from '../../normalize/cases/context.js'
import { normalize } from '../../normalize/normalize.js'
import { entityOf } from '../../normalize/types/row/field.js'
import { passes } from '../checks.js'
import { fill, type Template } from '../template.js'
import { rehearseFilter, type CachedFilter } from './rehearse.js'

/** What one condition may spend on rehearsals for one model, and so the most that is stored. */
const BUDGET = 6
const COST_OF_FAILURE = 2

interface Filters {
  readonly found: CachedFilter[]
  spent: number
}

/** A condition with holes, and the filters that have been made from it. */
export interface CachedCondition {
  readonly template: Template<Condition>
  /** By the root row, of which each view of a model has one, and then by the other options. */
  readonly filters: WeakMap<object, Filters[]>
}

/** `normalize(fill(condition, values))`, or a cached filter whose holes `values` now fills. */
export function normalizeOrReplay(
  condition: CachedCondition,
  values: unknown[],
  model: Model,
  options: Options,
): Filter | CachedFilter {
  const filters = filtersOf(condition, model, options)
  const { length } = values
  for (const cached of filters.found) {
    if (passes(cached.checks, values)) return cached
    values.length = length
  }
  const filter = normalize(fill(condition.template, values), model, options)
  if (filters.spent < BUDGET) {
    const cached = rehearseFilter(condition.template, values, model, options, filter)
    filters.spent += cached ? 1 : COST_OF_FAILURE
    if (cached) filters.found.push(cached)
  }
  return filter
}

function filtersOf({ filters }: CachedCondition, model: Model, options: Options): Filters {
  const root = entityOf(options.view ?? STORED, model, 0)
  let byOptions = filters.get(root)
  if (!byOptions) filters.set(root, (byOptions = []))
  return (byOptions[(options.negated ? 1 : 0) + (options.sql ? 2 : 0)] ??= { found: [], spent: 0 })
}
