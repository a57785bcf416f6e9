import { ExpressionifyError } from '../../ir/error.js'
import type { Expansion, Site } from '../state/expansion.js'
import { Gap, isClosure, isFork, Unknown } from './unknown.js'
import { isDate } from '../../ir/values.js'
import type { AnyFunction } from '../../ir/attachment.js'
import { isReference, perform } from './real.js'

/** Notes when an object was made, to tell later which rows can see it. */
export function noteCreated<Value>(expansion: Expansion, value: Value, time?: number): Value {
  if (typeof value === 'object' && isReference(value) && !(value instanceof Unknown)) {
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

/** A call of code that has no tree. `given` is the receiver, if it is not `new`, and the arguments. */
export interface Invocation {
  readonly fn: AnyFunction
  readonly isNew: boolean
  readonly given: unknown[]
}

const CHANGED = Symbol('changed')

/** Runs code that has no tree, and refuses if it changed one of the shared objects it was given. */
export function watchingMutation(site: Site, { fn, isNew, given }: Invocation): unknown {
  const places = given.flatMap((value, place) => (isShared(site.expansion, value) ? place : []))
  try {
    return perform(invoke, fn, isNew, places.join(), ...given)
  } catch (error) {
    throw error === CHANGED ? mutationError(site) : error
  }
}

/** `places` lists the shared objects among `given` as text, since an action takes no new list. */
function invoke(fn: AnyFunction, isNew: boolean, places: string, ...given: unknown[]): unknown {
  const shared = places && places.split(',').map((place) => given[+place])
  const before = shared && contentsOf(shared)
  const result: unknown = isNew
    ? Reflect.construct(fn, given)
    : Reflect.apply(fn, given[0], given.slice(1))
  if (!shared) return result
  const now = contentsOf(shared)
  if (now.length !== before.length || now.some((item, i) => !Object.is(item, before[i]))) {
    throw CHANGED
  }
  return result
}

/** Whether a value may lead to an object that was made between two times. */
export function leadsTo(expansion: Expansion, value: unknown, from: number, to: number): boolean {
  const parts = new Set([value])
  for (const part of parts) {
    const created = expansion.createdAt?.get(part as object) ?? -1
    if (isClosure(part) || part instanceof Gap || (created >= from && created <= to)) return true
    if (isFork(part)) parts.add(part.fork.yes).add(part.fork.no)
    if (expansion.made?.has(part as object))
      for (const member of Object.values(part as object)) parts.add(member)
  }
  return false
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
