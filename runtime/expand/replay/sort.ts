import { spoil, standIn } from '../../ir/rehearsal/stand-in.js'
import { CLOSURE, Unknown } from '../values/unknown.js'

const PROTOTYPES: readonly unknown[] = [
  Object.prototype,
  Date.prototype,
  Map.prototype,
  Set.prototype,
  RegExp.prototype,
  null,
]

/** Stands for the prototype of a class, which is not kept. */
const INSTANCE = {}
/** The sort of what another expansion has let out. */
const FOREIGN = Symbol('foreign')

/**
 * All that the interpreter can tell of a value without spoiling a rehearsal: its truth, its type
 * and its prototype. `true` and the falsy values are sorts of their own.
 */
export function sortOf(value: unknown): unknown {
  if (!value || value === true) return value
  if (typeof value === 'function') return CLOSURE in value ? FOREIGN : 'function'
  if (typeof value !== 'object') return typeof value
  if (Array.isArray(value)) return 'array'
  const prototype: unknown = Object.getPrototypeOf(value)
  if (PROTOTYPES.includes(prototype)) return prototype ?? 'bare'
  return value instanceof Unknown ? FOREIGN : INSTANCE
}

/** What the interpreter is given in a rehearsal, for any value of a sort. */
export function standInFor(slot: number, sort: unknown): unknown {
  if (!sort || sort === true) return sort
  if (sort === FOREIGN) spoil()
  const prototype = typeof sort === 'object' ? sort : sort === 'bare' ? null : INSTANCE
  return standIn(slot, sort === 'function' ? () => {} : sort === 'array' ? [] : {}, {
    getPrototypeOf: () => prototype,
    get: (_, key) => (key === CLOSURE ? undefined : spoil()),
    has: (_, key) => key !== CLOSURE && spoil(),
  })
}
