import type { Aggregate, Column, Scalar } from '../../../ir/filter.js'
import { rowsReadBy, sameRows, summaryIn, valueOf, type Total } from '../../../ir/filters/totals.js'
import { childrenOf, equalKeys, parentKeys, relationOf } from '../tables/children.js'
import { emptySource, select, type Source } from '../tables/source.js'
import { ALWAYS, newAlias, type Context } from '../template/context.js'
import { isIndexed, skipsIndex } from '../totals/forms.js'
import { ofKeptParents, withCopy } from '../totals/narrowing.js'
import { condition } from './condition.js'
import { itemsOf } from './items.js'
import { scalar } from './scalar.js'
import { summand } from './summary.js'

/** One reading of a relation's rows, which serves several totals. */
export interface Pass {
  readonly source: Source
  /** For each total, what a row adds to it: a value or NULL. '*' counts every row. */
  readonly terms: readonly string[]
  /** What ties a row to its parent, if the pass is over the rows of all parents. */
  readonly keys: readonly string[]
  /** An ORDER BY for sums, where the database would otherwise shuffle their terms. */
  readonly order: string
}

/** The rows of one parent: the outer row, or else the one that has these keys. */
export function passOverOne(
  context: Context,
  totals: readonly Total[],
  parent?: readonly string[],
): Pass {
  const { list, row } = totals[0]!
  const isPairs = relationOf(list).link.kind === 'table' && list.fields.length === 1
  if (!parent && !(isPairs && !readsItem(totals))) {
    const source = itemsOf(context, list, row)
    return passOver(context, totals, source, context.rows[row.id], [])
  }
  const { source, item, keys } = childrenOf(context, list, readsItem(totals))
  source.where.push(equalKeys(keys, parent ?? parentKeys(context, list)))
  return passOver(context, totals, source, item, [])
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
  const { list } = totals[0]!
  const { source, item, keys } = childrenOf(context, list, readsItem(totals))
  if (totals.some((total) => skipsIndex(context, total))) {
    // A set may use an index for its filter. Given any, a look-up would be worked out for each row.
    source.from[0] += isSet && !inOrder ? ' USE INDEX FOR GROUP BY ()' : ' USE INDEX ()'
  }
  // As a join, this would change the order of the rows. SQLite only looks each one up.
  const keepsOrder = !inOrder || context.dialect === 'sqlite'
  if (keepsOrder && !isIndexed(list)) source.where.push(...ofKeptParents(context, list, keys))
  if (hasOptionalKey(list)) source.where.push(...keys.map((key) => `${key} IS NOT NULL`))

  const read = (): Pass => passOver(context, totals, source, item, keys)
  if (totals.some((total) => rowsReadBy(total).has(list.row.id))) {
    return withCopy(context, list, (table) => {
      source.from.push(table)
      source.where.push(equalKeys(keys, parentKeys(context, list)))
      return read()
    })
  }
  return inOrder && context.dialect === 'postgresql' ? numbered(context, read()) : read()
}

function passOver(
  context: Context,
  totals: readonly Total[],
  source: Source,
  item: string | undefined,
  keys: readonly string[],
): Pass {
  const first = totals[0]!
  const bindItem = ({ row }: Total): void => void (context.rows[row.id] = item ?? '')
  const isShared = totals.every((total) => sameRows(first, total))
  bindItem(first)
  const shared = isShared ? condition(context, first.where) : ALWAYS
  if (shared !== ALWAYS) source.where.push(shared)

  const terms = totals.map((total) => {
    bindItem(total)
    const value = valueOf(total)
    const tests = [isShared ? ALWAYS : condition(context, total.where)].filter(
      (it) => it !== ALWAYS,
    )
    if (!value && tests.length === 0) return '*'
    // A total that read only outer rows would be taken for an aggregate of the outer query.
    if (!value || !isOwn(value, total)) tests.push(`${source.anchor} = ${source.anchor}`)
    const term = summaryIn(total)
      ? summand(context, total as Aggregate)
      : value
        ? scalar(context, withoutZero(context, value))
        : '1'
    return tests.length > 0 ? `CASE WHEN ${tests.join(' AND ')} THEN ${term} END` : term
  })
  return { source, terms, keys, order: '' }
}

function isOwn(value: Scalar, total: Total): boolean {
  if (value.kind === 'column') return value.row.id === total.row.id
  const isArithmetic =
    value.kind === 'computed' && /^(add|subtract|multiply)$/.test(value.operation)
  return isArithmetic && value.args.some((arg) => isOwn(arg, total))
}

/** A term of `reduce` arrives as `0 + amount`. Only PostgreSQL's sum of -0 would be -0 without that. */
function withoutZero({ dialect }: Context, term: Scalar): Scalar {
  if (dialect === 'postgresql' || term.kind !== 'computed' || term.operation !== 'add') return term
  const [first, amount] = term.args
  return first!.kind === 'value' && first!.value === 0 ? amount! : term
}

/** PostgreSQL may group by an unstable sort, or in parallel. This keeps the table's order. */
function numbered(context: Context, pass: Pass): Pass {
  const alias = newAlias(context)
  const columns = ['row_number() OVER () AS n']
  const named = (sql: string): string =>
    sql === '*' ? sql : `${alias}.c${columns.push(`${sql} AS c${columns.length}`) - 1}`
  const [keys, terms] = [pass.keys.map(named), pass.terms.map(named)]
  const source = emptySource()
  source.from.push(`${select(columns.join(', '), pass.source)} AS ${alias}`)
  return { source, terms, keys, order: ` ORDER BY ${alias}.n` }
}

function readsItem(totals: readonly Total[]): boolean {
  return totals.some((total) => rowsReadBy(total).has(total.row.id))
}

function hasOptionalKey(list: Column): boolean {
  const { link, target } = relationOf(list)
  return link.kind === 'keys' && link.target.some((name) => target.fields.get(name)?.optional)
}
