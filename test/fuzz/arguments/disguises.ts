// The source of a case calls these, for what an object literal cannot say.

/** The object with one key moved to its prototype. */
export function inheriting(object, key) {
  const { [key]: value, ...own } = object
  return Object.setPrototypeOf(own, { [key]: value })
}

export const notEnumerating = (object, key) =>
  Object.defineProperty({ ...object }, key, { enumerable: false })

export const withGetter = (object, key) =>
  Object.defineProperty({ ...object }, key, { get: () => object[key], enumerable: true })

/** The object with a getter that gives `later` once it has been read `reads` times. */
export function changing(object, key, reads, later) {
  const get = () => (reads-- > 0 ? object[key] : later)
  return Object.defineProperty({ ...object }, key, { get, enumerable: true })
}

/** A proxy that lists no keys for the first `reads` times that it is asked. */
export const listingLate = (object, reads) =>
  new Proxy({ ...object }, { ownKeys: (target) => (reads-- > 0 ? [] : Reflect.ownKeys(target)) })

/** An instance of a class, with these fields and perhaps methods. */
export function instance(fields, methods = {}) {
  class Dto {}
  for (const [name, value] of Object.entries(methods)) {
    Object.defineProperty(Dto.prototype, name, { value })
  }
  return Object.defineProperties(new Dto(), Object.getOwnPropertyDescriptors({ ...fields }))
}

/** An array whose iterator gives other items than its indexes do. */
export const iterating = (items, others) =>
  Object.defineProperty([...items], Symbol.iterator, { value: () => others.values() })

/** What Prisma takes for a Decimal. */
export const decimalLike = (text) => ({ d: [1], e: 0, s: 1, toFixed: () => text })

export function cyclic(key) {
  const object = {}
  return Object.assign(object, { [key]: object })
}
