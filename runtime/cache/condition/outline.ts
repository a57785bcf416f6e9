import { CLOSURE, Unknown } from '../../expand/values/unknown.js'
import { decoy, spoil } from '../decoy.js'

const PROTOTYPES: readonly unknown[] = [Object, Date, Map, Set, RegExp].map((it) => it.prototype)

/** Stands for the prototype of any other class, which the cache must not keep alive. */
const INSTANCE = {}
/** The outline of an unknown or a callback that another expansion has let out. */
const FOREIGN = Symbol('foreign')

/**
 * All that the interpreter can tell of a value without spoiling a rehearsal: its truth, its type
 * and its prototype. `true` and each falsy value are their own outlines.
 */
export function outlineOf(value: unknown): unknown {
  if (!value || value === true) return value
  if (typeof value === 'function') return CLOSURE in value ? FOREIGN : 'function'
  if (typeof value !== 'object') return typeof value
  if (Array.isArray(value)) return 'array'
  const prototype: unknown = Object.getPrototypeOf(value)
  if (prototype === null) return 'no prototype'
  if (PROTOTYPES.includes(prototype)) return prototype
  return value instanceof Unknown ? FOREIGN : INSTANCE
}

/** What the interpreter is given in a rehearsal, for any value with this outline. */
export function decoyFor(index: number, outline: unknown): unknown {
  if (!outline || outline === true) return outline
  if (outline === FOREIGN) spoil()
  const prototype = typeof outline === 'object' ? outline : INSTANCE
  return decoy(index, outline === 'function' ? () => {} : outline === 'array' ? [] : {}, {
    getPrototypeOf: () => (outline === 'no prototype' ? null : prototype),
    get: (_, key) => (key === CLOSURE ? undefined : spoil()),
    has: (_, key) => key !== CLOSURE && spoil(),
  })
}
