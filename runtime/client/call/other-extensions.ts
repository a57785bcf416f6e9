import { isSpreadPredicate } from '../../predicates/composition.js'
import { spreadPredicate } from './errors.js'
import { isArgs, narrowed, type Args } from './objects.js'
import { holdsWhole } from './traces.js'

// Other extensions edit a `where` as a plain object, and often overwrite its AND. So a predicate
// travels a second time, as a spare from which it is put back. A method gets the spare under a
// symbol, which a spread copies and Prisma passes over.

const SPARE = Symbol.for('prisma-expressionify.spare.1')

/** The arguments for another extension's method. `spare` is a predicate, translated or not. */
export function withSpare(args: unknown, spare: unknown): unknown {
  if (!spare) return args
  const { where } = args as { where: Args }
  // The method may change the list in place.
  const copy = typeof where === 'function' ? { AND: [where] } : narrowed(where, [])
  return { ...(args as Args), where: { ...copy, [SPARE]: spare } }
}

/** The arguments that come back from another extension, with no predicate missing. */
export function restored(args: unknown, given?: unknown): unknown {
  const { where } = (args ?? {}) as Args
  if (isArgs(where) && isSpreadPredicate(where)) throw spreadPredicate()
  const spare = given ?? (isArgs(where) && Reflect.get(where, SPARE))
  if (!spare) return args
  const isHeld =
    typeof spare === 'function' ? [(where as Args).AND].flat().includes(spare) : holdsWhole(where)
  if (isHeld) return args
  const both = typeof where === 'function' ? { AND: [spare, where] } : narrowed(where, [spare])
  return { ...(args as Args), where: both }
}
