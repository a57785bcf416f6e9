import { expand } from '../../expand/expand.js'
import type { Column, Scalar } from '../../ir/filter.js'
import { partsOf } from '../../ir/parts.js'
import { normalizeKey } from '../../normalize/sort-key.js'
import { attachmentOf, requireFunction } from '../../ir/attachment.js'
import { ExpressionifyError } from '../../ir/error.js'
import { nativeTypeOfColumn } from '../../schema/native/native.js'
import { copyOf, isArgs, narrowed, type Args } from '../arguments/objects.js'
import type { Site } from '../arguments/walk.js'
import type { ComputedOrder } from '../embedding.js'
import { embeddingOf, type Query } from './query.js'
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

/** The arguments with the key functions of their `orderBy` translated. */
export function translateOrder(query: Query, args: Args, { model, parent }: Site): Args {
  const given: unknown[] = Array.isArray(args.orderBy) ? args.orderBy : [args.orderBy]
  if (!given.some(orderingOf)) return args
  const { text, computed, embedder } = query.settings
  const isCollated = text === 'exact' && (embedder || model.schema.provider !== 'sqlite')
  const orderBy: unknown[] = []
  let beyond: Ordering<never> | undefined
  const entries = given.flatMap((entry): (ComputedOrder | { plain: Args })[] => {
    const ordering = orderingOf(entry)
    let plain = entry as Args | undefined
    if (ordering) {
      const key = normalizeKey(expand(ordering.key), model, { computed })
      const order = { ...key, direction: ordering.direction }
      if (key.value.kind === 'value' && key.nullWhen.kind === 'constant') {
        requireRowMentioned(ordering.key)
        return []
      }
      const needsSql =
        (isCollated && key.value.type === 'string') || (embedder && passesHiddenRows(key.value))
      plain = needsSql ? undefined : plainOrder(order)
      if (!plain) {
        beyond ??= ordering
        return [order]
      }
    }
    orderBy.push(plain)
    return [{ plain: plain as Args }]
  })
  if (!beyond) return { ...copyOf(args), orderBy }
  const problem =
    'Prisma sorts only by a column, also of a to-one relation, or by the length of a relation.'
  const { origin } = expand(beyond.key).body
  if (!embedder) {
    const hint = "Wrap the adapter in withSql() from 'prisma-expressionify/sql'."
    throw new ExpressionifyError('needs-sql', problem, hint, origin)
  }
  if (parent || args.cursor || !/^find(Many|First)/.test(query.operation)) {
    const hint = 'Other keys work at the top of findMany and findFirst, without a cursor.'
    throw new ExpressionifyError('unsupported-operation', problem, hint, origin)
  }
  const sql = embeddingOf(query).orderBy(model, entries, text)
  return { ...copyOf(args), orderBy: sql.orderBy, where: narrowed(args.where, [sql.where]) }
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

/** Prisma's own ordering would not pass over them. */
function passesHiddenRows(key: Scalar): boolean {
  if (key.kind !== 'column') return partsOf(key).some((part) => passesHiddenRows(part as Scalar))
  return key.fields.some((field) => field.kind === 'relation' && field.target.hidesRows)
}

function plainOrder({ value, nullWhen, direction }: ComputedOrder): Args | undefined {
  if (nullWhen.kind !== 'constant' || nullWhen.value) return undefined
  const nest = ({ fields, path }: Column, leaf: unknown) =>
    path ? undefined : (fields.reduceRight((inner, { name }) => ({ [name]: inner }), leaf) as Args)
  const key = value.kind === 'computed' && value.operation === 'time' ? value.args[0] : value
  if (key?.kind === 'column')
    return nativeTypeOfColumn(key).unordered ? undefined : nest(key, direction)
  const isLength = key?.kind === 'aggregate' && key.row.model && !key.value
  return isLength && key.where.kind === 'constant' && key.where.value
    ? nest(key.list, { _count: direction })
    : undefined
}
