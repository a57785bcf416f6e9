import type { AnyFunction } from '../../ir/attachment.js'
import type { Known, Recipe } from '../../predicates/libraries.js'
import { COMPARISONS } from './compare.js'
import { anyChoosesZone, refuseZone } from './inputs.js'
import { INTERVALS } from './intervals.js'
import { MEASURES } from './measure.js'
import { SHIFTS } from './shift.js'

/** By the function itself, which is the same under every way to import it. */
const KNOWN = new Map(
  [...COMPARISONS, ...INTERVALS, ...SHIFTS, ...MEASURES].flatMap(([named, recipe]) =>
    Object.entries(named).map(([name, fn]): [AnyFunction, Known] => [
      fn,
      { name, recipeOf: () => inLocalTime(recipe) },
    ]),
  ),
)

export function dateFnsFunction(fn: AnyFunction): Known | undefined {
  return KNOWN.get(fn)
}

function inLocalTime(recipe: Recipe): Recipe {
  return (kit, ...args) => (anyChoosesZone(kit, args) ? refuseZone(kit) : recipe(kit, ...args))
}
