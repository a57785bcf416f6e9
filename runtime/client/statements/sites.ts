import type { Model, RelationField } from '../../ir/model.js'
import { isArgs } from '../arguments/objects.js'
import type { Position } from '../arguments/walk-filter.js'
import type { Site } from '../arguments/walk.js'

// How Prisma turns the sites of a call into statements. Tested in test/client/statements.

/** The same object for all sites whose filters may share a statement. */
export function statementOf(site: Site, joinsRelations: boolean): object {
  const { operation, parent, writes } = site
  if (operation === '_count' || (operation === 'include' && joinsRelations)) {
    return statementOf(parent!, joinsRelations)
  }
  // Prisma joins the items of these lists by OR.
  const items = /^(connect|set|disconnect|delete)$/.test(operation) && writes?.[operation]
  return Array.isArray(items) ? items : site
}

/** How many lists of keys Prisma adds to the site's filter. Their length is not known beforehand. */
export function keyColumnsOf({ model, operation, parent, relation }: Site): number {
  if (operation === 'include') return relation!.link.kind === 'keys' ? relation!.link.own.length : 1
  if (parent) return 0
  // Concurrent calls of `findUnique` become one statement.
  const isBatched = operation.startsWith('findUnique')
  const isEmulated = operation === 'deleteMany' && model.schema.relationMode === 'prisma'
  return isBatched || isEmulated ? Math.max(1, model.key.length) : 0
}

/** Whether the site's filter stands in an UPDATE or a DELETE, and not only in a SELECT. */
function writesWithFilter(site: Site): boolean {
  const { model, operation, relation } = site
  if (/^(update|upsert|delete)$/.test(operation)) return true
  if (!relation)
    return /^(update|delete)Many/.test(operation) && model.schema.relationMode !== 'prisma'
  if (relation.link.kind !== 'keys' || relation.link.holdsForeignKey) return false
  return operation === 'disconnect' || (operation.startsWith('connect') && relation.list)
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
