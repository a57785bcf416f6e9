// The SQL target: from a `Filter` to a condition and its bound values.
//
//     u.posts.length > 3   becomes   (SELECT 1 FROM "Post" AS _e1 WHERE _e1."authorId" = "User"."id"
//                                     LIMIT 1 OFFSET ?) IS NOT NULL
//
// 1. template/  A `Context` starts empty. It collects the values, which stand as holes in the text.
// 2. render/    `condition` walks the filter, and `scalar` each value in it. Only these recurse.
//    totals/    chooses among the forms of a count or a sum.
// 3. tables/    They ask here for a column, or for the joins that reach a related row,
// 4. types/     and here for a literal or an operation. Each type of value has a table of its own.
// 5. The holes become placeholders: below for `toSql`, and in client/adapter for `withSql`.

import type { Filter, Row } from '../../ir/filter.js'
import { condition } from './render/condition.js'
import { tableOf } from './tables/rows.js'
import { withinStack } from './template/nesting.js'
import { createContext, piecesOf, placeholder, quote, type SqlValue } from './template/context.js'

/** A condition for the `WHERE` of a query that you write. */
export interface SqlCondition {
  /** With the database's placeholders: `$1`, `$2`, … for PostgreSQL, and otherwise `?`. */
  sql: string
  /** One for each placeholder, in order. */
  values: SqlValue[]
  /** The text around the placeholders, for `Prisma.sql(strings, ...values)`. */
  strings: string[]
}

export interface SqlOptions {
  /** Defaults to the extension's setting, or else to `'collation'`. */
  text?: 'collation' | 'exact' | undefined
  /** The name that your query gives the model's table. It is quoted. Defaults to the table's own. */
  alias?: string | undefined
  /** The database schema of tables that have no `@@schema`. Defaults to the pg adapter's `schema`. */
  namespace?: string | undefined
}

const unqualified = (table: string): string => table

/** Without `anyDriver` it is the form that `withSql` sends, which only Prisma has to run. */
export function renderFilter(
  filter: Filter,
  row: Row,
  options: SqlOptions,
  anyDriver = true,
): SqlCondition {
  const model = row.model!
  const { text = 'collation', alias, namespace } = options
  const qualified = (table: string): string => `${quote(context.dialect, namespace!)}.${table}`
  const context = createContext(model, text, namespace === undefined ? unqualified : qualified)
  context.anyDriver = anyDriver
  context.rows[row.id] =
    alias === undefined ? tableOf(context, model) : quote(context.dialect, alias)
  const pieces = piecesOf(
    context,
    withinStack(context, () => condition(context, filter)),
  )
  const strings = pieces.filter((_, at) => at % 2 === 0)
  const values = pieces.filter((_, at) => at % 2 === 1).map((hole) => context.values[+hole]!)
  const sql = strings.reduce(
    (before, next, position) => before + placeholder(context.dialect, position) + next,
  )
  return { sql, values, strings }
}
