import { isSpreadPredicate } from '../../predicates/composition.js'
import { isArgs, type Args } from './objects.js'

// Other extensions get a call as plain arguments, and Prisma copies those for each hook without
// their symbols. So a translated predicate leaves a trace that the parser finds again: a wrapping
// that means nothing to Prisma, and that nobody writes by hand.

/** For a predicate that was a whole `where`. Fields that are spread beside it cannot overwrite it. */
export function wrapWhole(where: Args): Args {
  return { AND: [{ AND: where }] }
}

/** For a predicate that was part of a filter. */
export function wrapPart(where: Args): Args {
  return { OR: [{ AND: where }] }
}

/** Whether the value of an AND or an OR is such a wrapping. */
export function isTrace(parts: unknown): boolean {
  const wraps = (part: Args | undefined): boolean => isArgs(part?.AND) && !Array.isArray(part.AND)
  return Array.isArray(parts) && parts.some(wraps)
}

/** Whether a `where` still holds the predicate that it once was as a whole. */
export function holdsWhole(where: unknown): boolean {
  if (Array.isArray(where)) return where.some(holdsWhole)
  return isArgs(where) && (isTrace(where.AND) || holdsWhole([where.AND, where.OR]))
}

/**
 * Whether there may be a function in some arguments, a spread one, or the trace of one. Arguments
 * with none are not our concern, and an unrestricted client hands them to Prisma unread.
 */
export function mayHoldFunction(value: unknown, depth = 256): boolean {
  if (!isArgs(value)) return typeof value === 'function'
  if (depth === 0) return true
  if (Array.isArray(value)) return value.some((item) => mayHoldFunction(item, depth - 1))
  if (isSpreadPredicate(value) || isTrace(value.AND) || isTrace(value.OR)) return true
  // A date, a decimal or the like.
  if (typeof value.toJSON === 'function' || ArrayBuffer.isView(value)) return false
  for (const key in value) if (mayHoldFunction(value[key], depth - 1)) return true
  return false
}
