import type { Model } from '../../ir/model.js'
import { returnsRows, walkCall, type Visitor } from '../arguments/walk.js'
import { isComputed, notStored } from '../computed/field.js'
import { refuseFunction, translateFilter } from './filter.js'
import { translateOrder, withoutJoins } from './ordering.js'
import type { Query } from './query.js'

/**
 * A call's arguments with every predicate and sort key translated:
 *
 *     { where: { NOT: isAdult }, orderBy: (u) => u.name }
 *     { where: { NOT: { NOT: { OR: [{ age: { lt: 18 } }, { age: null }] } } }, orderBy: [{ name: 'asc' }] }
 *
 * 1. `filter.ts` finds each predicate, and which of its sides the position asks for.
 * 2. `predicate.ts` runs the pipeline on it, within what Prisma takes at that site.
 * 3. `ordering.ts` does the same for sort keys.
 *
 * A function under `select` is left for `projection/`.
 */
export function translateArguments(query: Query, model: Model, args: unknown): unknown {
  const visitor: Visitor = {
    filter: (where, site, key) => translateFilter(query, where, site, key),
    arguments: (args, site) => {
      const name =
        args.distinct &&
        [args.distinct].flat().find((it) => isComputed(query.settings, site.model, it))
      if (name) throw notStored(site.model, name as string, 'distinct')
      const sorted = args.orderBy ? translateOrder(query, args, site) : args
      return query.sortsRelation && !site.parent ? withoutJoins(query, sorted) : sorted
    },
    projection(fn) {
      if (!returnsRows(query.operation)) refuseFunction('`select`')
      query.projects = true
      return fn
    },
    stray: refuseFunction,
  }
  return walkCall(visitor, model, query.operation, args)
}
