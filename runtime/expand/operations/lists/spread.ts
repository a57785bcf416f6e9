import type { Builtin } from '../../../ir/condition.js'
import type { Site } from '../../state/expansion.js'
import { identify } from '../../values/real.js'
import { Unknown } from '../../values/unknown.js'

/** `[...list]`, or another function of all the items of a list in the row. */
export function spreadOf({ origin }: Site, list: Unknown, name: Builtin = '[...]'): Unknown {
  return new Unknown({ kind: 'builtin', name, args: [list.term], origin })
}

/** The one argument that can stand for a spread list in a call: `max(a, ...b)` is `max(a, max(...b))`. */
export function foldSpread(site: Site, fn: unknown, list: Unknown): Unknown | undefined {
  const callee = identify(fn)
  if (callee === Math.max) return spreadOf(site, list, 'Math.max(...)')
  return callee === Math.min ? spreadOf(site, list, 'Math.min(...)') : undefined
}
