import type { Origin } from '../../ir/error.js'
import type { Column, Filter, Row } from '../../ir/filter.js'
import { all, any, FALSE, junction, TRUE } from '../../ir/filters/logic.js'
import { readsRow } from '../../ir/filters/parts.js'
import { simplify } from './simplify.js'

/** Each outer condition that is moved out of a mixed one can double the filter. */
const MAX_SPLITS = 6

/**
 * Whether a list has an item for which `where` holds. What does not read the item moves out:
 *
 *     some(p => p.published && u.active)   becomes   u.active && some(p => p.published)
 */
export function exists(list: Column, row: Row, where: Filter, origin: Origin | undefined): Filter {
  const split = (inner: Filter, splits: number): Filter => {
    if (inner === FALSE) return FALSE
    const found = splits < MAX_SPLITS && outerPart(inner, row)
    if (!found) return { kind: 'exists', list, row, where: inner, negated: false, origin }
    if (inner.kind === 'or') {
      const own = inner.parts.filter((part) => !outerPart(part, row))
      const mixed = inner.parts.filter((part) => outerPart(part, row))
      return any([any(own), ...mixed].map((part) => split(part, splits)))
    }
    // Negation stands only on leaves, so making a part true can only add items.
    const [outer, replace] = found
    return any([split(replace(FALSE), splits + 1), all([outer, split(replace(TRUE), splits + 1)])])
  }
  return split(simplify(where), 0)
}

/** A part of a filter that does not read `row`, and a way to put something in its place. */
function outerPart(filter: Filter, row: Row): [Filter, (by: Filter) => Filter] | undefined {
  if (filter.kind === 'constant') return undefined
  if (!readsRow(filter, row)) return [filter, (by) => by]
  if (filter.kind !== 'and' && filter.kind !== 'or') return undefined
  const { kind, parts } = filter
  const inner = parts.filter((part) => readsRow(part, row))
  if (inner.length < parts.length) {
    const outer = parts.filter((part) => !readsRow(part, row))
    return [junction(kind, outer), (by) => junction(kind, [by, ...inner])]
  }
  for (const [index, part] of parts.entries()) {
    const found = outerPart(part, row)
    if (found) return [found[0], (by) => junction(kind, parts.with(index, found[1](by)))]
  }
  return undefined
}
