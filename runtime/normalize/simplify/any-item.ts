import type { Exists, Filter } from '../../ir/filter.js'
import { junction } from '../../ir/filters/logic.js'

/**
 * Drops a test of whether a list has any item, where the other parts of a junction say so:
 *
 *     posts.some() and posts.some(views > 5)              becomes   posts.some(views > 5)
 *     posts.none() or (posts.some() and posts.none(…))    becomes   posts.none(…)
 */
export function dropAnyItem(parts: readonly Filter[], isAnd: boolean): readonly Filter[] {
  const guard = parts.find((part): part is Exists => asksForAny(part) && part.negated !== isAnd)
  if (!guard) return parts
  const isOfList = (part: Filter): part is Exists =>
    part.kind === 'exists' && part.list.key === guard.list.key
  const isOpposite = (part: Filter): boolean =>
    isOfList(part) && asksForAny(part) && part.negated !== guard.negated
  const others = parts.map((part) =>
    (part.kind === 'and' || part.kind === 'or') && part.parts.some(isOpposite)
      ? junction(
          part.kind,
          part.parts.filter((inner) => !isOpposite(inner)),
        )
      : part,
  )
  const rest = others.toSpliced(parts.indexOf(guard), 1)
  return rest.some((part) => isOfList(part) && part.negated === guard.negated) ? rest : others
}

function asksForAny(filter: Filter): filter is Exists {
  return filter.kind === 'exists' && filter.where.kind === 'constant' && filter.where.value
}
