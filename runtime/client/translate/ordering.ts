import { expand } from '../../expand/expand.js'
import type { Condition } from '../../ir/condition.js'
import type { Column, Scalar } from '../../ir/filter.js'
import { partsOf } from '../../ir/filters/parts.js'
import { normalizeKey } from '../../normalize/sort-key.js'
import { attachmentOf, requireFunction } from '../../ir/attachment.js'
import { ExpressionifyError, WRAP_ADAPTER } from '../../ir/error.js'
import { nativeTypeOfColumn } from '../../schema/native/native.js'
import { isArgs, type Args } from '../call/objects.js'
import { changed, type Site } from '../call/site.js'
import { columnAt } from '../computed/field.js'
import { computedPathIn, sortOf, valueOf } from '../computed/ordering.js'
import type { ComputedOrder } from '../embedding.js'
import { CALLS } from '../operations.js'
import type { Settings } from '../settings.js'
import { sqlStepsOf } from '../sql-steps.js'
import type { Translating } from './context.js'
import type { Ordering, SortKey } from '../types/row.js'

/**
 * Sorts by a key, smallest first. A bare key function in `orderBy` does the same.
 *
 * @example
 * await db.user.findMany({ orderBy: [asc((u) => u.name), asc((u) => u.id)] })
 */
export function asc<Subject>(key: SortKey<Subject>): Ordering<Subject> {
  requireFunction('asc', key)
  return { key, direction: 'asc' }
}

/**
 * Sorts by a key, largest first.
 *
 * @example
 * await db.user.findMany({ orderBy: desc((u) => u.posts.length) })
 */
export function desc<Subject>(key: SortKey<Subject>): Ordering<Subject> {
  requireFunction('desc', key)
  return { key, direction: 'desc' }
}

function orderingOf(entry: unknown): Ordering<never> | undefined {
  if (typeof entry === 'function') return asc(entry as SortKey<never>)
  const isOrdering = isArgs(entry) && typeof entry.key === 'function' && entry.direction
  return isOrdering ? (entry as unknown as Ordering<never>) : undefined
}

/** An entry of `orderBy` that is a function, or that names a computed field. */
interface Key extends ComputedOrder {
  readonly condition: Condition
}

function keyOf(settings: Settings, { model, operation }: Site, entry: unknown): Key | undefined {
  const ordering = orderingOf(entry)
  if (ordering) {
    const condition = expand(ordering.key)
    const key = normalizeKey(condition, model, settings)
    if (isConstant(key)) requireRowMentioned(ordering.key)
    return { ...key, direction: ordering.direction, condition }
  }
  // In `groupBy`, an object sorts the groups.
  const found = operation !== CALLS.groupBy && computedPathIn(settings, model, entry)
  if (!found) return undefined
  const column = columnAt(settings, model, found.path)
  const sort = sortOf(column.label, found.sort)
  return { ...valueOf(settings, column), ...sort, condition: column.condition }
}

function isConstant({ value, nullWhen }: Pick<Key, 'value' | 'nullWhen'>): boolean {
  return value.kind === 'value' && nullWhen.kind === 'constant'
}

/** The site with the key functions and computed fields of its `orderBy` translated. */
export function translateOrder(context: Translating, site: Site): Site {
  const { model, options = {} } = site
  const given = [options.orderBy].flat()
  const keys = given.map((entry) => keyOf(context.settings, site, entry))
  if (!keys.some(Boolean)) return site
  const { text, embedder } = context.settings
  const isCollated = text === 'exact' && (embedder || model.schema.provider !== 'sqlite')
  const entries = keys.flatMap((key, at): (Key | { plain: Args })[] => {
    if (!key) return [{ plain: given[at] as Args }]
    if (isConstant(key)) return []
    const needsSql =
      (isCollated && key.value.type === 'string') || (embedder && readsHiddenRows(key.value))
    const plain = needsSql ? undefined : plainOrder(key)
    return [plain ? { plain } : key]
  })
  const beyond = entries.find((entry) => 'condition' in entry)
  if (!beyond)
    return changed(site, {
      options: { ...options, orderBy: entries.map((it) => (it as Args).plain) },
    })
  const { origin } = beyond.condition.body
  const sql = sqlStepsOf(context.settings)
  if (sql) return sql.sort(context, site, entries, origin)
  const problem =
    'Prisma sorts only by a column, also of a to-one relation, or by the length of a relation.'
  throw new ExpressionifyError('needs-sql', problem, WRAP_ADAPTER, origin)
}

/** `() => Math.random()` runs once, and would sort by nothing. */
function requireRowMentioned(key: SortKey<never>): void {
  const tree = attachmentOf(key)?.tree
  if (!tree) return
  const { params, rest, body } = tree.root
  const names = localsIn(params[0]?.target ?? rest)
  if (localsIn([params.slice(1), body]).some((id) => names.includes(id))) return
  throw new ExpressionifyError(
    'invalid-argument',
    'This sort key never reads its row, so it runs once and every row gets the same key.',
    'Sort by something that the row holds. For a random order, use a raw query.',
    { tree, at: tree.root.at },
  )
}

function localsIn(node: unknown): unknown[] {
  if (!isArgs(node)) return []
  return node.kind === 'local' ? [node.id] : Object.values(node).flatMap(localsIn)
}

/** Whether a key reads a relation with a read rule, which Prisma's own ordering would ignore. */
function readsHiddenRows(key: Scalar): boolean {
  if (key.kind !== 'column') return partsOf(key).some((part) => readsHiddenRows(part as Scalar))
  return key.fields.some((field) => field.kind === 'relation' && key.view?.hides(field.target))
}

function plainOrder({ value, nullWhen, direction, nulls }: ComputedOrder): Args | undefined {
  if (nullWhen.kind !== 'constant' || nullWhen.value) return undefined
  const nest = ({ fields, path }: Column, leaf: unknown) =>
    path ? undefined : (fields.reduceRight((inner, { name }) => ({ [name]: inner }), leaf) as Args)
  const key = value.kind === 'computed' && value.operation === 'time' ? value.args[0] : value
  if (key?.kind === 'column') {
    if (nativeTypeOfColumn(key).unordered) return undefined
    if (!nulls || !key.nullable) return nest(key, direction)
    // Prisma takes `nulls` only for a field that is itself optional.
    return key.fields.at(-1)!.optional ? nest(key, { sort: direction, nulls }) : undefined
  }
  if (nulls && key?.kind === 'aggregate' && key.list.nullable) return undefined
  const isLength = key?.kind === 'aggregate' && key.row.model && !key.value
  return isLength && key.where.kind === 'constant' && key.where.value
    ? nest(key.list, { _count: direction })
    : undefined
}
