// How a stage uses a value that may be veiled, without spoiling the rehearsal: it asks a question
// about the value, or has something made from it. Later calls do only that again.

import { slotAt, slotOf, spoil, standIn, veil } from './stand-in.js'

/** An object that has a value, or a list of them. */
type Holder<Value> = { readonly value: Value } | { readonly values: Value }

/** Work that is done on each call. */
export interface Task {
  readonly work: (input: never) => unknown
  /** The slot of its input, or -1 for the list of all values. */
  readonly from: number
  /** The slot of its result, which must not be `undefined`. With -1 the result must be `outcome`. */
  readonly to: number
  readonly outcome: unknown
}

interface Recording {
  readonly values: unknown[]
  readonly tasks: Task[]
}

let recording: Recording | undefined
/** The values of the call whose tasks are running. */
let current: readonly unknown[] | undefined

export function withRecording<Result>(inner: Recording | undefined, action: () => Result): Result {
  const outer = recording
  recording = inner
  try {
    return action()
  } finally {
    recording = outer
  }
}

/** Does the tasks, and puts their results into `values`. Says whether each had its outcome. */
export function carryOut(tasks: readonly Task[], values: unknown[]): boolean {
  const outer = current
  current = values
  try {
    for (let index = 0; index < tasks.length; index++) {
      const { work, from, to, outcome } = tasks[index] as Task
      const result = work((from < 0 ? values : values[from]) as never)
      if (to < 0 ? result !== outcome : (values[to] = result) === undefined) return false
    }
    return true
  } catch {
    // Doing the work in full gives the error, if a row can reach it.
    return false
  } finally {
    current = outer
  }
}

/** Runs work in a rehearsal as it will be run in a task. */
export function withValues<Result>(values: readonly unknown[], work: () => Result): Result {
  const outer = current
  current = values
  try {
    return withRecording(undefined, work)
  } finally {
    current = outer
  }
}

/** For a function that a task calls, and that was made while the value in this slot was veiled. */
export function currentValue(slot: number): unknown {
  return current ? current[slot] : spoil()
}

/** The slot of a holder's value, if that is veiled. */
export function slotIn(holder: Holder<unknown>): number | undefined {
  return recording && slotAt(holder, 'value' in holder ? 'value' : 'values')
}

/** The answer must be a primitive, and not a value of the program's: it is kept. */
export function fact<Value, Answer>(holder: Holder<Value>, ask: (value: Value) => Answer): Answer {
  const from = slotIn(holder)
  if (from === undefined) return ask('value' in holder ? holder.value : holder.values)
  const outcome = tried(ask, from)
  recording!.tasks.push({ work: ask, from, to: -1, outcome })
  return outcome
}

/**
 * What `make` gives for a holder's value. For a veiled one that is a stand-in, unless it is
 * `undefined`. So put it in the result, and test it for nothing else.
 */
export function derived<Value, Made>(holder: Holder<Value>, make: (value: Value) => Made): Made {
  const from = slotIn(holder)
  if (from === undefined) return make('value' in holder ? holder.value : holder.values)
  const { values, tasks } = recording!
  const made = tried(make, from)
  const to = made === undefined ? -1 : values.push(made) - 1
  tasks.push({ work: make, from, to, outcome: undefined })
  return to < 0 ? made : (standIn(to, {}) as Made)
}

/** A holder of something `derived`, which is veiled in its turn. */
export function holding<Owner extends { readonly value: unknown }>(owner: Owner): Owner {
  const slot = recording && slotOf(owner.value)
  return slot === undefined ? owner : veil(owner, 'value', slot)
}

function tried<Value, Result>(work: (value: Value) => Result, slot: number): Result {
  try {
    return work(recording!.values[slot] as Value)
  } catch {
    return spoil()
  }
}
