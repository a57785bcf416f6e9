import type { Aggregate, Scalar } from '../../../ir/filter.js'
import { rowsReadBy } from '../../../ir/filters/totals.js'
import { parentKeys } from '../tables/children.js'
import { stored } from '../tables/columns.js'
import { emptySource, select } from '../tables/source.js'
import { newAlias, type Context } from '../template/context.js'
import { prefersLookUp, triesLookUp } from '../totals/forms.js'
import { isPlain } from '../types/column.js'
import { compareAsStored } from '../types/date/stored.js'
import { ofType } from '../types/number/casts.js'
import { asText } from '../types/text/forms.js'
import { matching } from './items.js'
import { scalar } from './scalar.js'
import { sortable } from './sort-key.js'
import { passOverAll } from './totals-pass.js'
import { ifFewParents, lookUp } from './totals-value.js'

/** The value of a relation's first row in an order. */
export function firstValue(context: Context, total: Aggregate): string {
  const { type, row } = total
  if (type === 'string' || type === 'enum') return asText(context, perParent(context, total))
  if (type !== 'number' && type !== 'bigint') return perParent(context, total)
  const written = (form: typeof perParent): string =>
    `COALESCE(${ofType(context, type, form(context, total))}, 0)`
  if ([...rowsReadBy(total)].some((id) => id !== row.id)) return written(perParent)
  if (prefersLookUp(context, total)) return written(rankedOnce)
  if (!triesLookUp(context, total)) return written(perParent)
  return ifFewParents(context, total, written(rankedOnce), written(perParent))
}

function perParent(context: Context, total: Aggregate): string {
  const source = matching(context, total)
  const columns = [scalar(context, total.value!)]
  const order = orderBy(total, (key) => {
    if (key === total.value && key.kind === 'cases') return '1'
    const sql = orderKey(context, key)
    const isOwn = key.kind === 'column' && key.row.id === total.row.id && !key.parent
    // SQLite's ORDER BY cannot read an outer row, but it can name a column that does.
    return context.dialect === 'sqlite' && !isOwn ? `${columns.push(sql)}` : sql
  })
  const named = columns.map((sql, at) => `${sql} AS v${at}`)
  const first = select(named.join(', '), source, `${order} LIMIT 1`)
  return columns.length > 1 ? `(SELECT v0 FROM ${first})` : first
}

/** The rows of all parents, ranked in one reading of the table. */
function rankedOnce(context: Context, total: Aggregate): string {
  const pass = passOverAll(context, [total], false)
  const order = orderBy(total, (key) => orderKey(context, key))
  const columns = [
    ...pass.keys.map((key, at) => `${key} AS k${at}`),
    `${pass.terms[0]} AS v`,
    `row_number() OVER (PARTITION BY ${pass.keys.join(', ')}${order}) AS n`,
  ]
  const alias = newAlias(context)
  const source = emptySource()
  source.from.push(`${select(columns.join(', '), pass.source)} AS ${alias}`)
  source.where.push(`${alias}.n = 1`)
  const firsts = { ...pass, source, keys: pass.keys.map((_, at) => `${alias}.k${at}`) }
  return lookUp(context, firsts, `MAX(${alias}.v)`, parentKeys(context, total.list))
}

function orderBy({ order }: Aggregate, write: (key: Scalar) => string): string {
  const keys = order!.map(({ key, descending }) => write(key) + (descending ? ' DESC' : ''))
  return keys.length > 0 ? ` ORDER BY ${keys.join(', ')}` : ''
}

function orderKey(context: Context, key: Scalar): string {
  if (!isPlain(key) || key.type === 'string') return sortable(context, key)
  const isAsStored = key.type !== 'date' || compareAsStored(context, key, key)
  return isAsStored ? stored(context, key) : scalar(context, key)
}
