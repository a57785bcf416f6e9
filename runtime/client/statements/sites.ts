import type { Model, RelationField } from '../../ir/model.js'
import { isArgs } from '../call/objects.js'
import type { Place, Site } from '../call/site.js'
import type { Position } from '../call/walk-filter.js'
import { NESTED, SELECTED } from '../operations.js'

// How Prisma turns the sites of a call into statements. Tested in test/client/statements.

/** The first of the sites whose filters may share a statement with this one's. */
export function statementOf(place: Place, joinsRelations: boolean): Place {
  const { site, parent, writes } = place
  const { operation } = site
  if (operation === SELECTED.count || (operation === SELECTED.include && joinsRelations)) {
    return statementOf(parent!, joinsRelations)
  }
  // Prisma joins the items of these lists by OR.
  const isJoined = operation.takes === 'filter' && operation.finds !== 'many'
  return isJoined ? { ...place, site: writes!.items[0]! } : place
}

/** How many lists of keys Prisma adds to the site's filter. Their length is not known beforehand. */
export function keyColumnsOf({ model, operation, relation }: Site): number {
  if (operation === SELECTED.include)
    return relation!.link.kind === 'keys' ? relation!.link.own.length : 1
  if (relation) return 0
  // Concurrent calls of `findUnique` become one statement.
  const isBatched = operation.reads && operation.finds === 'unique'
  const isEmulated =
    operation.deletes && operation.finds === 'many' && model.schema.relationMode === 'prisma'
  return isBatched || isEmulated ? Math.max(1, model.key.length) : 0
}

/** Whether the site's filter stands in an UPDATE or a DELETE, and not only in a SELECT. */
function writesWithFilter({ model, operation, relation }: Site): boolean {
  if (operation.updates ?? operation.deletes) {
    return operation.finds !== 'many' || (!relation && model.schema.relationMode !== 'prisma')
  }
  if (!operation.links || operation === NESTED.set) return false
  const { link, list } = relation!
  return link.kind === 'keys' && !link.holdsForeignKey && (list || operation === NESTED.disconnect)
}

/**
 * In a write on MySQL, Prisma hides each subquery on the written table in a derived table. MariaDB
 * does not let that read the outer row, and fails.
 */
export function hidesOwnTable(site: Site): boolean {
  return site.model.schema.provider === 'mysql' && writesWithFilter(site)
}

/** Whether a relation filter in a write is a subquery on this model. Otherwise it is a join. */
export function isSubqueryOn(
  model: Model,
  field: RelationField,
  value: unknown,
  { path }: Position,
): boolean {
  if (field.target !== model || field.link.kind !== 'keys') return false
  const readsKeyOnly = field.link.holdsForeignKey && isNullTest(value)
  return field.list || (path.length === 0 && !readsKeyOnly)
}

function isNullTest(value: unknown): boolean {
  if (!isArgs(value)) return true
  return Object.entries(value).every(([test, inner]) => /^is(Not)?$/.test(test) && inner === null)
}
