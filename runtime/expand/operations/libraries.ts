import { supportForLibraries, type Kit, type Recipe } from '../../predicates/libraries.js'
import { distribute, ifElse } from '../branches/branch.js'
import type { Site } from '../state/expansion.js'
import { DateCopy } from '../values/date-copy.js'
import { perform, pin } from '../values/real.js'
import { isFork, termOf, THROWS, Unknown } from '../values/unknown.js'
import { getMember } from './members.js'
import { binary, unary } from './operators.js'

/** What a kit is made of. A library's entry may belong to the other build, so it imports none of these. */
const CORE = { Unknown, DateCopy, THROWS, termOf, getMember, binary, unary, ifElse, perform, pin }

export type Core = typeof CORE

export type KitAt = (core: Core, site: Site, inputs: unknown[]) => Kit

/** Follows a library's recipe. Where the row picks among objects, the recipe sees each of them. */
export function followRecipe(site: Site, recipe: Recipe, args: unknown[]): unknown {
  const index = args.findIndex(isFork)
  if (index < 0) return recipe((supportForLibraries().kitAt as KitAt)(CORE, site, args), ...args)
  return distribute(site, args[index], (leaf) => followRecipe(site, recipe, args.with(index, leaf)))
}
