import type { Aggregate, Column, Scalar } from '../../../ir/filter.js'
import type { Narrowing } from '../../../ir/filters/scope.js'
import { rowsReadBy, sameRows, valueOf, type Total } from '../../../ir/filters/totals.js'
import { newAlias, type Context } from '../context.js'
import { ALWAYS, bind, EMPTY, equalKeys, join, OPERATORS } from '../fragment.js'
import { sql, tuple, type Sql } from '../fragment.js'
import { childrenOf, parentKeys, relationOf, type Children } from '../tables/children.js'
import { columnOf, select, sourceOf, tableOf, withAlias, type Source } from '../tables/rows.js'
import { isIndexed, scopeOf, skipsIndex } from '../totals/forms.js'
import { exactValue } from '../types/values.js'
import { EVERY_ROW, termOf } from './aggregate.js'
import { condition } from './condition.js'
import { itemsOf } from './items.js'

/** One reading of a relation's rows, which serves several totals. */
export interface Pass {
  readonly source: Source
  /** For each total, what a row adds to it: a value or NULL, or `EVERY_ROW`. */
  readonly terms: readonly Sql[]
  /** What ties a row to its parent, if the pass is over the rows of all parents. */
  readonly keys: readonly Sql[]
  /** An ORDER BY for sums, where the database would otherwise shuffle their terms. */
  readonly order: Sql
}

/** Values as the columns of a derived table: `k0`, `k1` and so on for keys, and `v0` for the rest. */
export const named = (letter: 'k' | 'v', values: readonly Sql[]): Sql[] =>
  values.map((value, at) => sql`${value} AS ${letter}${at}`)

export const columnsIn = (alias: Sql, letter: 'k' | 'v', values: readonly unknown[]): Sql[] =>
  values.map((_, at) => sql`${alias}.${letter}${at}`)

/** The rows of one parent: the outer row, or else the one that has these keys. */
export function passOverOne(
  context: Context,
  totals: readonly Total[],
  parent?: readonly Sql[],
): Pass {
  const { list, row } = totals[0]!
  const isPairs = relationOf(list).link.kind === 'table' && list.fields.length === 1
  // To count the rows of a many-to-many relation, its table of pairs may be enough.
  if (!parent && (!isPairs || readsItem(totals))) {
    const source = itemsOf(context, list, row)
    return passOver(context, totals, { source, item: context.rows[row.id], keys: [] })
  }
  const { source, item, keys } = childrenOf(context, list, readsItem(totals))
  source.where.push(equalKeys(keys, parent ?? parentKeys(context, list)))
  return passOver(context, totals, { source, item, keys: [] })
}

/**
 * The rows of all parents. It reads no outer row, so the database runs it once. With `inOrder`,
 * each parent's rows are added up in the order that a subquery for that parent would find.
 */
export function passOverAll(
  context: Context,
  totals: readonly Total[],
  inOrder: boolean,
  isSet = false,
): Pass {
  const { withoutIndex, reordersRows } = context.dialect
  const { list } = totals[0]!
  const children = childrenOf(context, list, readsItem(totals))
  const { source, keys } = children
  if (totals.some((total) => skipsIndex(context, total))) {
    // A set may use an index for its filter. Given any, a look-up would be worked out for each row.
    source.from[0] = sql`${source.from[0]!}${withoutIndex!(isSet && !inOrder)}`
  }
  const mayJoin = !inOrder || reordersRows === 'never'
  if (mayJoin && !isIndexed(list)) source.where.push(...ofWantedParents(context, list, keys))
  if (hasOptionalKey(list)) source.where.push(...keys.map((key) => sql`${key} IS NOT NULL`))

  if (totals.some((total) => rowsReadBy(total).has(list.row.id))) {
    return withParents(context, list, source, () => {
      source.where.push(equalKeys(keys, parentKeys(context, list)))
      return passOver(context, totals, children)
    })
  }
  const pass = passOver(context, totals, children)
  return inOrder && reordersRows === 'inJoinsAndGroups' ? numbered(context, pass) : pass
}

/** Adds the table of the list's row to a source, and writes some SQL that reads the row from there. */
function withParents<Result>(
  context: Context,
  { row }: Column,
  source: Source,
  write: () => Result,
): Result {
  const alias = newAlias(context)
  source.from.push(sql`${tableOf(row.model!)} AS ${alias}`)
  return withAlias(context, row, alias, write)
}

/** Leaves out the children of parents that the rest of the statement drops, so that fewer are grouped. */
function ofWantedParents(context: Context, list: Column, keys: readonly Sql[]): Sql[] {
  const { narrowing } = scopeOf(context, list)
  if (narrowing.length === 0) return []
  const test = ({ field, operator, values }: Narrowing): Sql => {
    const items = values.map((it) =>
      typeof it === 'string' ? bind(it) : exactValue(context, `${it}`),
    )
    const column = columnOf(context, context.rows[list.row.id]!, field)
    return sql`${column} ${operator === 'in' ? 'IN' : OPERATORS[operator]} (${join(items)})`
  }
  const source = sourceOf()
  const parents = withParents(context, list, source, () => {
    source.where.push(...narrowing.map(test))
    return select(join(parentKeys(context, list)), source)
  })
  const isWanted = sql`${tuple(keys)} IN ${parents}`
  return [context.dialect.joinsSubqueriesBadly ? sql`(${isWanted}) IS TRUE` : isWanted]
}

function passOver(
  context: Context,
  totals: readonly Total[],
  { source, item, keys }: Children,
): Pass {
  const first = totals[0]!
  const isShared = totals.every((total) => sameRows(first, total))
  const terms = totals.map((total, at) => {
    context.rows[total.row.id] = item ?? EMPTY
    const own = isShared && at > 0 ? ALWAYS : condition(context, total.where)
    const tests: Sql[] = []
    if (own !== ALWAYS) (isShared ? source.where : tests).push(own)
    const value = valueOf(total)
    if (!value && tests.length === 0) return EVERY_ROW
    // A total that read only outer rows would be taken for an aggregate of the outer query.
    if (!value || !isOwn(value, total)) tests.push(sql`${source.anchor} = ${source.anchor}`)
    const term = value
      ? termOf(context, total as Aggregate, withoutZero(context, total, value))
      : sql`1`
    return tests.length > 0 ? sql`CASE WHEN ${join(tests, ' AND ')} THEN ${term} END` : term
  })
  return { source, terms, keys, order: EMPTY }
}

function isOwn(value: Scalar, total: Total): boolean {
  if (value.kind === 'column') return value.row.id === total.row.id
  const isArithmetic =
    value.kind === 'computed' && /^(add|subtract|multiply)$/.test(value.operation)
  return isArithmetic && value.args.some((arg) => isOwn(arg, total))
}

/** A term of `reduce` arrives as `0 + amount`, which matters only where a sum of -0 would be -0. */
function withoutZero({ dialect }: Context, total: Total, term: Scalar): Scalar {
  const isNeeded = dialect.sumsToMinusZero || (total as Aggregate).summary
  if (isNeeded || term.kind !== 'computed' || term.operation !== 'add') return term
  const [first, amount] = term.args
  return first!.kind === 'value' && first!.value === 0 ? amount! : term
}

/** Numbers the rows in the table's order, which grouping by a sort or in parallel would lose. */
function numbered(context: Context, pass: Pass): Pass {
  const alias = newAlias(context)
  const columns = [sql`row_number() OVER () AS n`]
  const add = (value: Sql): Sql =>
    value === EVERY_ROW
      ? value
      : sql`${alias}.c${columns.push(sql`${value} AS c${columns.length}`) - 1}`
  const [keys, terms] = [pass.keys.map(add), pass.terms.map(add)]
  const source = sourceOf(sql`${select(join(columns), pass.source)} AS ${alias}`)
  return { source, terms, keys, order: sql` ORDER BY ${alias}.n` }
}

function readsItem(totals: readonly Total[]): boolean {
  return totals.some((total) => rowsReadBy(total).has(total.row.id))
}

function hasOptionalKey(list: Column): boolean {
  const { link, target } = relationOf(list)
  return link.kind === 'keys' && link.target.some((name) => target.fields.get(name)?.optional)
}
