import type { Aggregate, Scalar } from '../../../ir/filter.js'
import { rowsReadBy } from '../../../ir/filters/totals.js'
import { newAlias, type Context } from '../context.js'
import { EMPTY, join, sql, subquery, type Sql } from '../fragment.js'
import { parentKeys } from '../tables/children.js'
import { select, sourceOf, stored } from '../tables/rows.js'
import { prefersLookUp, triesLookUp } from '../totals/forms.js'
import { isPlain } from '../types/column.js'
import { compareAsStored } from '../types/dates.js'
import { ofType } from '../types/decimals.js'
import { matching } from './items.js'
import { scalar } from './scalar.js'
import { sortable } from './sort-key.js'
import { columnsIn, named, passOverAll } from './totals-pass.js'
import { ifFewParents, lookUp } from './totals-value.js'

/** The value of a relation's first row in an order. */
export function firstValue(context: Context, total: Aggregate): Sql {
  const { type, row } = total
  if (type === 'string' || type === 'enum') return context.dialect.asText(perParent(context, total))
  if (type !== 'number' && type !== 'bigint') return perParent(context, total)
  const written = (form: typeof perParent): Sql =>
    sql`COALESCE(${ofType(context, type, form(context, total))}, 0)`
  if ([...rowsReadBy(total)].some((id) => id !== row.id)) return written(perParent)
  if (prefersLookUp(context, total)) return written(rankedOnce)
  if (!triesLookUp(context, total)) return written(perParent)
  return ifFewParents(total, written(rankedOnce), written(perParent))
}

function perParent(context: Context, total: Aggregate): Sql {
  const source = matching(context, total)
  const columns = [scalar(context, total.value!)]
  const order = orderBy(total, (key) => {
    if (key === total.value && key.kind === 'cases') return sql`1`
    const written = orderKey(context, key)
    const isOwn = key.kind === 'column' && key.row.id === total.row.id && !key.parent
    // A key that may read the outer row is then selected, and sorted by its position.
    return context.dialect.ordersOnlyByOwnRow && !isOwn ? sql`${columns.push(written)}` : written
  })
  const first = select(join(named('v', columns)), source, sql`${order} LIMIT 1`)
  return columns.length > 1 ? subquery`SELECT v0 FROM ${first}` : first
}

/** The rows of all parents, ranked in one reading of the table. */
function rankedOnce(context: Context, total: Aggregate): Sql {
  const pass = passOverAll(context, [total], false)
  const order = orderBy(total, (key) => orderKey(context, key))
  const columns = sql`${join(named('k', pass.keys))}, ${pass.terms[0]!} AS v,
    row_number() OVER (PARTITION BY ${join(pass.keys)}${order}) AS n`
  const alias = newAlias(context)
  const source = sourceOf(sql`${select(columns, pass.source)} AS ${alias}`)
  source.where.push(sql`${alias}.n = 1`)
  const firsts = { ...pass, source, keys: columnsIn(alias, 'k', pass.keys) }
  return lookUp(context, firsts, sql`MAX(${alias}.v)`, parentKeys(context, total.list))
}

function orderBy({ order }: Aggregate, write: (key: Scalar) => Sql): Sql {
  const keys = order!.map(({ key, descending }) => sql`${write(key)}${descending ? ' DESC' : ''}`)
  return keys.length > 0 ? sql` ORDER BY ${join(keys)}` : EMPTY
}

function orderKey(context: Context, key: Scalar): Sql {
  if (!isPlain(key) || key.type === 'string') return sortable(context, key)
  const isAsStored = key.type !== 'date' || compareAsStored(context, key, key)
  return isAsStored ? stored(context, key) : scalar(context, key)
}
