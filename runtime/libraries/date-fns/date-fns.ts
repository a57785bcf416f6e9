import type { AnyFunction } from '../../ir/attachment.js'
import type { Recipe } from '../../predicates/libraries.js'
import { COMPARISONS } from './compare.js'
import { choosesZone } from './inputs.js'
import { MEASURES } from './measure.js'
import { SHIFTS } from './shift.js'

/** By the function itself, which is the same under every way to import it. */
const RECIPES = new Map([...COMPARISONS, ...SHIFTS, ...MEASURES])

export function dateFnsRecipe(fn: AnyFunction): Recipe | undefined {
  const recipe = RECIPES.get(fn)
  return recipe && inLocalTime(recipe)
}

function inLocalTime(recipe: Recipe): Recipe {
  return (kit, ...args) =>
    args.some(choosesZone)
      ? kit.refuse(
          'A TZDate, a UTCDate and the option `in` have no translation beside a date from the row.',
          'Work out the bounds in that zone first, and pass them as new Date(bound).',
        )
      : recipe(kit, ...args)
}
