// The operations that the cache trusts. A new one needs no entry here: it is then worked out in
// full on every call. Add it only for speed, once it keeps the promise above its list.

import type { Term } from '../ir/condition.js'
import { DATE_PARTS } from '../ir/dates.js'
import { isVettedRecipe } from '../predicates/libraries.js'
import type { OperationKind } from './hooks.js'

const words = (text: string): ReadonlySet<unknown> => new Set(text.split(/\s+/))

const ACCESSORS = DATE_PARTS.map((part) => `get${part} getUTC${part} set${part} setUTC${part}`)

/**
 * In `expand`, these never apply `===` or `typeof` to one of the program's values, which a decoy
 * cannot notice, and they read the clock and the time zone only through a hook. The recipes of
 * libraries that do the same are in `libraries/vetted.ts`.
 */
const EXPANDED: Readonly<Record<Exclude<OperationKind, 'library'>, ReadonlySet<unknown>>> = {
  builtin: words(`some every includes indexOf find findIndex filter map forEach concat reduce push
    at slice join call apply keys values entries isArray from has get test exec startsWith endsWith
    Boolean Number String BigInt Date Set isInteger isFinite isNaN abs min max floor ceil round
    trunc sqrt sign pow`),
  'row method': words(`some every filter find map flatMap reduce forEach sort toSorted reverse
    toReversed shift pop has includes indexOf at slice join toLowerCase toUpperCase trim trimStart
    trimEnd startsWith endsWith match concat substring charAt split replace replaceAll toString
    valueOf ${ACCESSORS.join(' ')} getDay getUTCDay getTime setTime toISOString toDateString
    toNumber equals eq greaterThan gt greaterThanOrEqualTo gte lessThan lt lessThanOrEqualTo lte
    isZero isNegative isNeg isPositive isPos comparedTo cmp plus add minus sub times mul dividedBy
    div negated neg absoluteValue abs toDecimalPlaces toDP round`),
}

/** In `normalize`, these give the same result in every time zone and at every time. */
const TIMELESS = words(`includes startsWith endsWith indexOf toLowerCase toUpperCase trim slice
  getTime valueOf toNumber Boolean Number Array.isArray Math.abs Math.min Math.max Math.floor
  Math.ceil Math.round Math.trunc Math.sqrt Math.sign Math.pow`)

export function isVetted(kind: OperationKind, name: unknown): boolean {
  return kind === 'library' ? isVettedRecipe(name) : EXPANDED[kind].has(name)
}

export function isTimeless(term: Term): boolean {
  if (term.kind === 'method' || term.kind === 'builtin') return TIMELESS.has(term.name)
  // A library's step on the calendar reads the time zone, and the library's defaults.
  return term.kind !== 'refused' || !term.step
}
