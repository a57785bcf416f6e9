import { isObject } from '../../ir/values.js'

// The interpreter's doors to values from outside the tree. What goes through them can be recorded,
// and done again without the interpreter: see `replay/`. A look at such a value that goes around
// them is still correct, but then the function is interpreted on every call.

/** It must be declared at the top of a module, so that it captures nothing. */
export type Operation = (...inputs: never[]) => unknown

export type Door = 'read' | 'perform' | 'pin'

/** Takes over the operations of one expansion. */
export interface Tape {
  run(door: Door, operation: Operation, inputs: unknown[]): unknown
  /** Whether an object is only a stand-in for a primitive. */
  isPrimitive?(value: object): boolean
}

let tape: Tape | undefined

export function withTape<Result>(inner: Tape | undefined, action: () => Result): Result {
  const outer = tape
  tape = inner
  try {
    return action()
  } finally {
    tape = outer
  }
}

function door(name: Door) {
  return <Inputs extends unknown[], Result>(
    operation: (...inputs: Inputs) => Result,
    ...inputs: Inputs
  ): Result =>
    tape
      ? (tape.run(name, operation as unknown as Operation, inputs) as Result)
      : operation(...inputs)
}

/** Runs an operation whose result follows from its inputs. */
export const read = door('read')

/** Runs an operation that may give another result each time, even on the same inputs. */
export const perform = door('perform')

/** Like `read`, for a result that the interpreter has to look at, such as a tree or a length. */
export const pin = door('pin')

/** `isObject`, for a value that may be from outside. */
export function isReference(value: unknown): value is object {
  return isObject(value) && !tape?.isPrimitive?.(value)
}

export function itself<Value>(value: Value): Value {
  return value
}

export function property(object: unknown, key: unknown): unknown {
  return (object as Record<PropertyKey, unknown>)[key as PropertyKey]
}
