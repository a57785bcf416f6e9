import type { Model } from '../../../ir/model.js'
import { follow } from '../../../targets/sql/tables/rows.js'
import { emptySource } from '../../../targets/sql/tables/source.js'
import type { Context } from '../../../targets/sql/template/context.js'

/**
 * Has the to-one relations of the totalled rows read through joins, and gives the list that these
 * are added to. A subquery would look the row up again for each of its columns.
 */
export function joinParents(context: Context, model: Model): string[] {
  const joins: string[] = []
  const own = context.rows[0]
  const aliases = new Map<string, string>()
  context.joined = (start, relations) => {
    if (start !== own || relations.some(({ list }) => list)) return undefined
    // SQLite would copy a join in brackets into a table of its own.
    if (relations.length > 1 && context.dialect === 'sqlite') return undefined
    const path = relations.map(({ name }) => name).join('.')
    if (!aliases.has(path)) {
      const source = emptySource()
      aliases.set(path, follow(context, source, { id: 0, model }, relations))
      const tables =
        source.from.length > 1 ? `(${source.from.join(' CROSS JOIN ')})` : source.from[0]
      joins.push(` LEFT JOIN ${tables} ON ${source.where.map((test) => `(${test})`).join(' AND ')}`)
    }
    return aliases.get(path)
  }
  return joins
}
