// All that the stages see of the cache. Each hook simply does the work that it is given, unless the
// cache is recording the stage: then the cache learns which work to repeat on later calls.

import type { Term } from '../ir/condition.js'
import { isObject } from '../ir/values.js'

/** Work on the program's values. Declare it at the top of a module: the cache holds on to it. */
export type Action = (...inputs: never[]) => unknown

/** An object that has a value, or a list of them. */
export type Holder<Value> = { readonly value: Value } | { readonly values: Value }

export type OperationKind = 'builtin' | 'row method' | 'library'

/** What the cache puts behind the hooks while it records one stage. */
export interface Hooks {
  act?(kind: 'read' | 'perform' | 'pin', action: Action, inputs: unknown[]): unknown
  standsForPrimitive?(value: object): boolean
  enterOperation?(kind: OperationKind, name: unknown): void
  fact?(index: number, ask: Action): unknown
  derived?(index: number, make: Action): unknown
  varying?(work: Action, inputs: unknown[]): unknown
  wholeTest?(work: Action, term: Term, scope: unknown): unknown
  enterTerm?(term: Term): void
  /** Where a holder's value is among the values of a call, if a decoy stands for it. */
  indexIn?(holder: Holder<unknown>): number | undefined
  holding?(owner: { readonly value: unknown }, source: Holder<unknown>): void
}

export interface Recording extends Hooks {
  /** Each decoy, with the index of the value that it stands for. */
  readonly decoys?: WeakMap<object, number>
  /** Set when a decoy is looked at, since the error that this throws may be caught. */
  isSpoilt?: boolean
}

/** The cache's only variable. It is set only while a synchronous call of `record` runs. */
export let recording: Recording | undefined

export function record<Result>(inner: Recording | undefined, work: () => Result): Result {
  const outer = recording
  recording = inner
  try {
    return work()
  } finally {
    recording = outer
  }
}

// For expand

function acting(kind: 'read' | 'perform' | 'pin') {
  return <Inputs extends unknown[], Result>(
    action: (...inputs: Inputs) => Result,
    ...inputs: Inputs
  ): Result =>
    recording?.act
      ? (recording.act(kind, action as unknown as Action, inputs) as Result)
      : action(...inputs)
}

/** Runs an action whose result follows from its inputs. Only test the result's truth, or pass it on. */
export const read = acting('read')

/** Like `read`, for an action that may give another result each time, such as reading the clock. */
export const perform = acting('perform')

/** Like `read`, for a result that may be inspected. The cache stores it, so it must hold no user data. */
export const pin = acting('pin')

/** `isObject`, which a decoy for a number or a string would otherwise pass. */
export function isReference(value: unknown): value is object {
  return isObject(value) && !recording?.standsForPrimitive?.(value)
}

/** Names the operation that is about to run. One that `vetted.ts` does not list is never cached. */
export function enterOperation(kind: OperationKind, name: unknown): void {
  recording?.enterOperation?.(kind, name)
}

// For normalize and the Prisma target

/** A number that tells a captured value from the others, while a decoy stands for it. */
export function decoyIn(holder: Holder<unknown>): number | undefined {
  return recording?.indexIn?.(holder)
}

/** Asks about a value. The cache stores the answer, so it must be a primitive and no user data. */
export function fact<Value, Answer>(holder: Holder<Value>, ask: (value: Value) => Answer): Answer {
  const index = decoyIn(holder)
  return index === undefined ? ask(valueIn(holder)) : (recording!.fact!(index, ask) as Answer)
}

/** Makes something from a value. Only test whether the result is `undefined`, or pass it on. */
export function derived<Value, Made>(holder: Holder<Value>, make: (value: Value) => Made): Made {
  const index = decoyIn(holder)
  return index === undefined ? make(valueIn(holder)) : (recording!.derived!(index, make) as Made)
}

function valueIn<Value>(holder: Holder<Value>): Value {
  return 'value' in holder ? holder.value : holder.values
}

/** Gives a new object the value of `source`, without looking at that value. */
export function holding<Owner extends { value: unknown }>(
  owner: Owner,
  source: { readonly value: unknown },
): Owner {
  if (decoyIn(source) === undefined) owner.value = source.value
  else recording!.holding!(owner, source)
  return owner
}

/** Runs work that looks at values. The cache runs it again on each call, so it must change nothing. */
export function varying<Inputs extends unknown[], Result>(
  work: (...inputs: Inputs) => Result,
  ...inputs: Inputs
): Result {
  return recording?.varying
    ? (recording.varying(work as unknown as Action, inputs) as Result)
    : work(...inputs)
}

/** Works out one test. If that looks at a value without a hook, the cache repeats the whole test. */
export function wholeTest<Scope, Result>(
  work: (term: Term, scope: Scope) => Result,
  term: Term,
  scope: Scope,
): Result {
  return recording?.wholeTest
    ? (recording.wholeTest(work, term, scope) as Result)
    : work(term, scope)
}

/** Names the term that is about to be evaluated, so that the cache can tell if it reads the zone. */
export function enterTerm(term: Term): void {
  recording?.enterTerm?.(term)
}

/** Whether a term's result may be remembered. The cache must see the work for each use of it. */
export function mayRemember(): boolean {
  return !recording?.wholeTest
}
