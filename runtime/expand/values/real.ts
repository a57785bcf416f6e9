// What the interpreter does with real values, as opposed to unknowns. For a rule in frequent use
// only these actions run again, so that the rest of the interpreter need not.

import { isReference, perform, pin, read } from '../../cache/hooks.js'
import type { Slot } from '../../ir/attachment.js'
import { applyBinary, applyUnary } from '../../ir/operators.js'
import { isDate, isDecimal, tagOf, toPrimitive } from '../../ir/values.js'

export { enterOperation, isReference, perform, pin } from '../../cache/hooks.js'

function through(hook: typeof read) {
  return <Inputs extends unknown[], Result>(action: (...inputs: Inputs) => Result) =>
    (...inputs: Inputs): Result =>
      hook(action, ...inputs)
}

/** Makes an action whose result follows from its inputs. Only test its truth, or pass it on. */
export const reading = through(read)
/** The same for an action that may give another result each time, as the program's own code may. */
export const performing = through(perform)
/** The same for a result that is safe to inspect, as it is code or structure and never user data. */
export const pinning = through(pin)

const get = (object: unknown, key: unknown): unknown =>
  (object as Record<PropertyKey, unknown>)[key as PropertyKey]

export const captured = performing((slots: readonly Slot[], at: number) => (slots[at] as Slot)())
export const property = reading(get)
export const hasProperty = reading(Reflect.has)
export const unaryResult = reading(applyUnary)
export const binaryResult = reading(applyBinary)
export const isSame = reading(Object.is)
export const stringOf = reading((value: unknown) => `${value}`)
export const copyOfList = reading((list: unknown[]) => [...list])
export const keysOf = reading((collection: Set<unknown>) => [...collection.keys()])
export const iteratorOf = reading((list: Iterable<unknown>) => list[Symbol.iterator]())
export const advance = reading((items: Iterator<unknown>) => items.next())

/** A date is copied, since the function may go on to change it. */
export const snapshot = reading((value: object) => (isDate(value) ? new Date(+value) : value))

export const firstItems = reading((list: Iterable<unknown>, count: number): unknown[] => {
  const items: unknown[] = []
  for (const item of list) if (items.push(item) >= count) break
  return items
})

const converted = /* @__PURE__ */ reading((value: object, hint: 'default' | 'number') =>
  isDate(value) || isDecimal(value) ? value : toPrimitive(value, hint),
)

/** What an operator makes of a value. Dates and decimals stay, as later stages know them. */
export function primitiveOf(value: unknown, hint: 'default' | 'number'): unknown {
  return isReference(value) ? converted(value, hint) : value
}

/** `property`, for a length, a kind or a tree, which the interpreter goes on to inspect. */
export const structure = pinning(get)
export const classOf = pinning(tagOf)
/** The function itself, to compare with one of JavaScript's own. */
export const identify = pinning(<Value>(fn: Value): Value => fn)
