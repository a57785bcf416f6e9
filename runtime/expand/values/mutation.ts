import { ExpressionifyError } from '../../ir/error.js'
import type { Expansion, Site } from '../state/expansion.js'
import { Unknown } from './unknown.js'
import { isDate } from '../../ir/values.js'

/** Notes when an object was made, to tell later which rows can see it. */
export function noteCreated<Value>(expansion: Expansion, value: Value, time?: number): Value {
  if (typeof value === 'object' && value !== null && !(value instanceof Unknown)) {
    expansion.createdAt ??= new Map()
    if (!expansion.createdAt.has(value)) expansion.createdAt.set(value, time ?? expansion.clock)
  }
  return value
}

/** There is one real object for all rows, so code that only some rows reach may not change it. */
export function isShared(expansion: Expansion, value: unknown): boolean {
  const created = expansion.createdAt?.get(value as object)
  return created !== undefined && created < (expansion.branch?.floor ?? 0)
}

export function mutationError({ origin }: Site): ExpressionifyError {
  return new ExpressionifyError(
    'row-dependent-mutation',
    'This changes an object for some rows only, which a query cannot follow.',
    'Make a new value in each branch, and assign it to a variable.',
    origin,
  )
}

/** Runs code that has no tree, and refuses if it changed one of the shared objects it was given. */
export function watchingMutation(site: Site, given: unknown[], action: () => unknown): unknown {
  const shared = given.filter((value) => isShared(site.expansion, value))
  if (shared.length === 0) return action()
  const before = contentsOf(shared)
  const result = action()
  const now = contentsOf(shared)
  if (now.length !== before.length || now.some((item, i) => !Object.is(item, before[i]))) {
    throw mutationError(site)
  }
  return result
}

function contentsOf(objects: unknown[]): unknown[] {
  const contents = [...objects]
  const seen = new Set<unknown>()
  // The list grows while it is read, which reaches nested objects too.
  for (const item of contents) {
    if (typeof item !== 'object' || !item || item instanceof Unknown || seen.has(item)) continue
    seen.add(item)
    const members = isDate(item)
      ? [+item]
      : item instanceof Map
        ? [...item].flat()
        : item instanceof Set
          ? item
          : Object.values(item)
    for (const member of members) contents.push(member)
    if (seen.size > 1000) break
  }
  return contents
}
