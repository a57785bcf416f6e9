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

/** Common functions that have no translation. */
const UNKNOWN = /^(format\w*|parse\w*|set\w*|max|min|clamp|lastDayOf\w+|intervalToDuration)$/

export function dateFnsHint({ name }: { name: string }, isLikely: boolean): string | undefined {
  if (UNKNOWN.test(name))
    return 'If it is from date-fns, docs/dates.md lists the functions that translate.'
  if (!isLikely) return undefined
  return "If it is from date-fns, see the list in docs/dates.md, and load 'prisma-expressionify/date-fns' as date-fns is loaded: by import or by require()."
}
