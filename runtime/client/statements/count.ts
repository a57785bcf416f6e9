import type { Field } from '../../ir/model.js'
import { isJson } from '../../schema/relations.js'
import { countValues } from '../../targets/prisma/count.js'
import { isOperators } from '../call/objects.js'
import { topOf, walkFilter, type Position } from '../call/walk-filter.js'
import type { Place, Site } from '../call/site.js'
import { pendingIn } from '../call/pending.js'

// The values that Prisma binds. A count may be a little too high, and is never too low.

/** The values of one `in` or `notIn`. */
export interface List {
  readonly values: readonly unknown[]
  readonly field: Field
  /** Whether each row that the filter keeps has one of the values, and so just one. */
  readonly isPartition: boolean
}

export interface Lists {
  readonly lists: List[]
  /** Whether some condition makes Prisma fail where it would otherwise split the statement. */
  preventsSplit: boolean
}

/** The lists in some sites' filters. `picksRows` is false for one that only helps to pick the rows. */
export function listsOf(filters: readonly [Site, picksRows: boolean][]): Lists {
  const count: Lists = { lists: [], preventsSplit: false }
  const column = (condition: unknown, field: Field | undefined, at: Position): unknown => {
    if (field && !field.list && !isJson(field)) {
      for (const list of listsIn(condition, field, at.isRequired)) count.lists.push(list)
      count.preventsSplit ||= preventsSplit(condition, at)
    }
    return condition
  }
  for (const [{ model, where }, isRequired] of filters)
    walkFilter({ column }, where, { ...topOf(model), isRequired })
  return count
}

/** Prisma looks for these only among the model's own columns, and not under a NOT. */
export function preventsSplit(condition: unknown, { path }: Position): boolean {
  return path.length === 0 && isOperators(condition) && ('not' in condition || 'notIn' in condition)
}

function listsIn(condition: unknown, field: Field, isRequired: boolean): List[] {
  if (!isOperators(condition)) return []
  const lists = listsIn(condition.not, field, false)
  const { in: among, notIn, mode } = condition
  if (Array.isArray(notIn)) lists.push({ values: notIn, field, isPartition: false })
  if (Array.isArray(among)) {
    lists.push({ values: among, field, isPartition: isRequired && mode !== 'insensitive' })
  }
  return lists
}

/** What a site binds beside its filters: paging, the data of an update, and its own key. */
export function valuesBeside({ site, parent }: Place): number {
  const { model, operation, update } = site
  const isBulkWrite = !operation.reads && operation.finds === 'many'
  let values = isBulkWrite && !parent ? 1 : 2
  if (update) {
    // Any date may be an `@updatedAt`.
    const dates = [...model.fields.values()].filter((it) => 'type' in it && it.type === 'DateTime')
    values += Object.keys(update.columns).length + update.writes.length + dates.length
    // Pending values bring a marker, or a bound on each side.
    values += 3 * pendingIn(site).length
  }
  if (parent || (!operation.reads && operation.finds === 'unique')) {
    values += model.key.length + (parent?.site.model.key.length ?? 0)
  }
  return values
}

/** Prisma looks the cursor's row up again for each pair of sort keys. */
export function cursorValues({ model, cursor, options }: Site): number {
  const keys = [options?.orderBy ?? []].flat().length + model.key.length
  return countValues(model, cursor) * keys * keys
}
