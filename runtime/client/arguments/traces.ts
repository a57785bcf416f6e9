import type { Model } from '../../ir/model.js'
import { isArgs, type Args } from './objects.js'
import { topOf, walkFilter } from './walk-filter.js'
import { walkCall } from './walk.js'

// Prisma copies the arguments for each hook, and the copy drops symbols. So a translated predicate
// is recognised by a wrapping that means nothing to Prisma, and that nobody writes by hand.

/** For a predicate that was a whole `where`. Fields that are spread beside it cannot overwrite it. */
export function wrapWhole(where: Args): Args {
  return { AND: [{ AND: where }] }
}

/** For a predicate that was part of a filter. */
export function wrapPart(where: Args): Args {
  return { OR: [{ AND: where }] }
}

function isWrapping(parts: unknown): boolean {
  const wraps = (part: Args | undefined): boolean => isArgs(part?.AND) && !Array.isArray(part.AND)
  return Array.isArray(parts) && parts.some(wraps)
}

/** Whether a `where` still holds the predicate that it once was as a whole. */
export function holdsWhole(where: unknown): boolean {
  if (Array.isArray(where)) return where.some(holdsWhole)
  return isArgs(where) && (isWrapping(where.AND) || holdsWhole([where.AND, where.OR]))
}

export function filterHoldsPredicate(model: Model, where: unknown): boolean {
  let isFound = false
  const enter = ({ AND, OR }: Args): void => void (isFound ||= isWrapping(AND) || isWrapping(OR))
  walkFilter({ enter }, where, topOf(model))
  return isFound
}

export function callHoldsPredicate(model: Model, operation: string, args: Args): boolean {
  let isFound = false
  walkCall(
    {
      filter(where, site) {
        isFound ||= filterHoldsPredicate(site.model, where)
        return where
      },
    },
    model,
    operation,
    args,
  )
  return isFound
}
