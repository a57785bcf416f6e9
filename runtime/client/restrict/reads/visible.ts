import type { Model, RelationField } from '../../../ir/model.js'
import type { Where } from '../../../targets/prisma/target.js'
import { isArgs } from '../../call/objects.js'
import { includedIn } from '../../call/selection.js'
import { changed, mapSites, narrowedSite, type Site } from '../../call/site.js'
import { mayBeJoined } from '../../statements/markers.js'
import { cannotEnforce, type Rulebook } from '../rules.js'
import { withVisibleRelations } from './relations.js'

/**
 * The call, in which every filter and selection passes over hidden rows. This is where a read gets
 * its rules. The rows that a write changes are left for `writes/`.
 */
export function withVisibleRows(rules: Rulebook, call: Site): Site {
  return mapSites(call, ({ site: given }) => {
    const { model, operation, relation, options } = given
    requireVisibleOrder(rules, model, options?.orderBy)
    // There Prisma makes a to-one test a subquery, and not a join.
    const isInWrite =
      !relation &&
      !operation.reads &&
      (!!operation.deletes || operation.finds === 'many') &&
      model.schema.relationMode !== 'prisma'
    let site = given
    for (const key of ['where', 'having', 'cursor'] as const) {
      if (!given[key]) continue
      const { where, hasRule } = withVisibleRelations(rules, model, given[key], isInWrite)
      site = changed(site, { [key]: where, holdsPredicate: site.holdsPredicate || hasRule })
    }
    if (!operation.reads || (relation && isRequired(relation))) return site
    const visible = rules.passing(model, 'read', { isJoined: mayBeJoined(site) })
    return narrowedSite(site, visible.concat(fetchable(rules, site)))
  })
}

/** Prisma takes no `where` for such a relation. */
export function isRequired({ list, optional }: RelationField): boolean {
  return !list && !optional
}

/** The conditions that the row of each required relation which a site fetches is visible. */
export function fetchable(rules: Rulebook, site: Site): Where[] {
  const conditions: Where[] = []
  for (const included of includedIn(site)) {
    const { model, relation } = included
    if (!isRequired(relation!)) continue
    const needs = rules.passing(model, 'read').concat(fetchable(rules, included))
    if (needs.length > 0) conditions.push({ [relation!.name]: { is: { AND: needs } } })
  }
  return conditions
}

function requireVisibleOrder(rules: Rulebook, model: Model, orderBy: unknown): void {
  for (const order of Array.isArray(orderBy) ? orderBy : [orderBy]) {
    if (!isArgs(order)) continue
    for (const name in order) {
      const field = model.fields.get(name)
      if (field?.kind !== 'relation') continue
      if (rules.limits(field.target, 'read')) {
        throw cannotEnforce(
          `Prisma's ordering by ${model.name}.${name} would take hidden rows of ${field.target.name} into account.`,
          'With withSql(), a key function such as desc((u) => u.posts.length) sees only visible rows.',
        )
      }
      requireVisibleOrder(rules, field.target, order[name])
    }
  }
}
