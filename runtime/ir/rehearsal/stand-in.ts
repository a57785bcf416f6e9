// To learn what work does not depend on a value, the work is rehearsed with a stand-in in the value's
// place. Code that looks at a stand-in spoils the rehearsal. So no code needs to know of them to be
// safe, and what an unspoilt rehearsal gives holds for every value.

/** The slot of each stand-in: where its value is in the list of a call's values. */
const slots = new WeakMap<object, number>()

/** Thrown at a look. It is no `Error`, as it needs no stack trace. */
const SPOILT = { message: 'The rehearsal is spoilt.' }
let isSpoilt = false

export function spoil(): never {
  isSpoilt = true
  throw SPOILT
}

/** Whether `spoil` has been called since this was last asked, even if its error was caught. */
export function wasSpoilt(): boolean {
  const answer = isSpoilt
  isSpoilt = false
  return answer
}

export function slotOf(value: unknown): number | undefined {
  return slots.get(value as object)
}

const TRAPS: ProxyHandler<object> = Object.fromEntries(
  Object.getOwnPropertyNames(Reflect).map((trap) => [trap, spoil]),
)

/** `target` decides what `typeof` and `Array.isArray` say. Only `allowed` may be asked besides. */
export function standIn(slot: number, target: object, allowed?: ProxyHandler<object>): object {
  const proxy = new Proxy(target, { ...TRAPS, ...allowed })
  slots.set(proxy, slot)
  return proxy
}

/** Makes a property stand for a slot. Unlike a `standIn`, it does not even show a type or a truth. */
export function veil<Owner extends object>(owner: Owner, key: PropertyKey, slot: number): Owner {
  const get = (): never => spoil()
  slots.set(get, slot)
  return Object.defineProperty(owner, key, { get, enumerable: true, configurable: true })
}

/** The slot for which a property stands, found without looking at it. */
export function slotAt(owner: object, key: PropertyKey): number | undefined {
  const property = Object.getOwnPropertyDescriptor(owner, key)
  return slotOf(property?.get ?? property?.value)
}
