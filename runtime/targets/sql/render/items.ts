import type { Aggregate, Column, Exists, Row } from '../../../ir/filter.js'
import { newAlias, type Context } from '../context.js'
import { ALWAYS, sql } from '../fragment.js'
import { follow, sourceOf, stored, type Source } from '../tables/rows.js'
import { jsonItems } from '../types/json.js'
import { condition } from './condition.js'

/** The items of a list for which its `where` holds. */
export function matching(context: Context, { list, row, where }: Exists | Aggregate): Source {
  const source = itemsOf(context, list, row)
  const test = condition(context, where)
  if (test !== ALWAYS) source.where.push(test)
  return source
}

/** The items of a relation, a scalar list or a Json array, which from here on `item` reads. */
export function itemsOf(context: Context, list: Column, item: Row): Source {
  const source = sourceOf()
  if (list.path) context.rows[item.id] = jsonItems(context, source, list)
  else if (list.fields.at(-1)?.kind === 'relation') {
    context.rows[item.id] = follow(context, source, list.row, list.fields)
  } else {
    const alias = newAlias(context)
    source.from.push(sql`unnest(${stored(context, list)}) WITH ORDINALITY AS ${alias}(v, n)`)
    source.anchor = sql`${alias}.n`
    context.rows[item.id] = sql`${alias}.v`
  }
  return source
}
