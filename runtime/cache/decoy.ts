// To learn which work does not depend on a captured value, the cache rehearses a stage with a decoy
// in the value's place. Code that looks at a decoy spoils the rehearsal. So what an unspoilt
// rehearsal gives holds for every value, even if the code has never heard of the cache.

import { record, recording, type Hooks, type Recording } from './hooks.js'

/** It is no `Error`, as it needs no stack trace. */
const SPOILT = { message: 'The rehearsal is spoilt.' }

export function spoil(): never {
  if (recording) recording.isSpoilt = true
  throw SPOILT
}

/** What `work` gives with these hooks in force, or nothing if it throws or looks at a decoy. */
export function rehearse<Result>(hooks: Hooks, work: () => Result): Result | undefined {
  const rehearsal: Recording = { ...hooks, decoys: new WeakMap() }
  try {
    const result = record(rehearsal, work)
    return rehearsal.isSpoilt ? undefined : result
  } catch {
    return undefined
  }
}

/** Runs work on real values, with no hook in force. Throws if it meets a decoy after all. */
export function withoutHooks<Result>(work: () => Result): Result {
  const inner: Recording = { isSpoilt: false }
  try {
    return record(inner, work)
  } finally {
    if (inner.isSpoilt) spoil()
  }
}

/**
 * A decoy for the value at `index`, if any. `target` decides what `typeof` and `Array.isArray` say, and
 * `allowed` lists what else may be asked. No proxy can notice `typeof`, `===` or a test of truth.
 */
export function decoy(
  index: number | undefined,
  target: object,
  allowed?: ProxyHandler<object>,
): object {
  const traps = Object.getOwnPropertyNames(Reflect).map((trap) => [trap, spoil] as const)
  const proxy = new Proxy(target, { ...Object.fromEntries(traps), ...allowed })
  if (index !== undefined) recording?.decoys?.set(proxy, index)
  return proxy
}

/** Makes a property a decoy. Any read of it spoils the rehearsal, so it notices every use. */
export function decoyProperty(owner: object, key: PropertyKey, index: number): void {
  const get = (): never => spoil()
  recording?.decoys?.set(get, index)
  Object.defineProperty(owner, key, { get, enumerable: true, configurable: true })
}

/** The index of the value for which a decoy stands. Anything else has none. */
export function indexOf(value: unknown): number | undefined {
  return recording?.decoys?.get(value as object)
}

/** `indexOf(owner[key])`, without reading the property. */
export function indexAt(owner: object, key: PropertyKey): number | undefined {
  const property = Object.getOwnPropertyDescriptor(owner, key)
  return indexOf(property?.get ?? property?.value)
}
