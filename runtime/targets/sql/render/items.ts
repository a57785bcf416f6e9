import type { Aggregate, Column, Exists, Row } from '../../../ir/filter.js'
import { stored } from '../tables/columns.js'
import { follow } from '../tables/rows.js'
import { emptySource, type Source } from '../tables/source.js'
import { ALWAYS, newAlias, type Context } from '../template/context.js'
import { jsonItems } from '../types/json/values.js'
import { condition } from './condition.js'

/** The items of a list for which its `where` holds. */
export function matching(context: Context, { list, row, where }: Exists | Aggregate): Source {
  const source = itemsOf(context, list, row)
  const sql = condition(context, where)
  if (sql !== ALWAYS) source.where.push(sql)
  return source
}

/** The items of a relation, a scalar list or a Json array, which from here on `item` reads. */
export function itemsOf(context: Context, list: Column, item: Row): Source {
  const source = emptySource()
  if (list.path) {
    context.rows[item.id] = jsonItems(context, source, stored(context, list), list)
  } else if (list.fields.at(-1)?.kind === 'relation') {
    context.rows[item.id] = follow(context, source, list.row, list.fields)
  } else {
    const alias = newAlias(context)
    source.from.push(`unnest(${stored(context, list)}) WITH ORDINALITY AS ${alias}(v, n)`)
    source.anchor = `${alias}.n`
    context.rows[item.id] = `${alias}.v`
  }
  return source
}
