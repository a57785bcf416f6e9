// The SQL target: from a filter, a sort key, an update or a grouping to fragments of SQL. It needs
// only a `Model`, and knows neither Prisma's client nor the statement that a fragment goes into.
//
//     u.posts.length > 3   becomes   (SELECT 1 FROM "Post" AS _e1 WHERE _e1."authorId" = "User"."id"
//                                     LIMIT 1 OFFSET ?) IS NOT NULL
//
// 1. render/    `condition` walks the filter, and `scalar` each value in it. Only these recurse.
//    totals/    chooses among the forms of a count or a sum.
// 2. tables/    They ask here for a column, or for the joins that reach a related row,
// 3. types/     and here for a value or an operation. Each type of value has a table of its own.
// 4. dialects/  All of them ask here how the database spells something, and what it can do.
// 5. print.ts   turns the fragment into text, with placeholders or with literals.

import type { Filter, Row } from '../../ir/filter.js'
import { UNKNOWN_SCOPE, type Scope } from '../../ir/filters/scope.js'
import type { Model } from '../../ir/model.js'
import type { Update } from '../../ir/update.js'
import { rangeOfNumber } from '../../schema/ranges.js'
import { OWN_ROW, withinLimits, type Context, type TextMode } from './context.js'
import { dialectOf } from './dialects/dialects.js'
import type { Sql, SqlValue } from './fragment.js'
import { grouping, type Grouping, type GroupingSql } from './groups/groups.js'
import { print, tableName } from './print.js'
import { condition } from './render/condition.js'
import { atOrBeyond, sortKey, type Place, type SortKey } from './render/sort-key.js'
import { assignments, type Assignments } from './updates/assignments.js'

export type { Dialect } from './dialects/dialect.js'
export { dialectOf, findDialect } from './dialects/dialects.js'
export { ROWS } from './groups/groups.js'
export { isInfinite } from './groups/infinities.js'
export type { Form, Measure, RowValue } from './groups/measures.js'
export type { Assignments, Grouping, GroupingSql, Place }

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

/** What the SQL must allow for. Read rules are in `scope.visible`. */
export interface Circumstances {
  readonly text: TextMode
  readonly scope?: Scope
  /** Set where the SQL may be run by a bare driver as well as by Prisma's adapters. */
  readonly anyDriver?: boolean
}

/** True for the rows that pass, and false or NULL for the rest. */
export function filterSql(filter: Filter, row: Row, given: Circumstances): Sql {
  const context = contextFor(row, given)
  return withinLimits(context, () => condition(context, filter))
}

export function sortKeySql(key: SortKey, model: Model, given: Circumstances): Sql {
  const context = contextFor({ id: 0, model }, given)
  return withinLimits(context, () => sortKey(context, key))
}

/** True for the rows from a place in an order onwards. */
export function placeSql(place: Place, model: Model, given: Circumstances): Sql {
  const context = contextFor({ id: 0, model }, given)
  return withinLimits(context, () => atOrBeyond(context, model, place))
}

export const updateSql = (update: Update, given: Circumstances): Assignments =>
  assignments(contextFor({ id: 0, model: update.model }, given), update)

export const groupingSql = (plan: Grouping, given: Circumstances): GroupingSql =>
  grouping(contextFor({ id: 0, model: plan.model }, given, true), plan)

/** A filter as text and values. Without `anyDriver` it is the form that `withSql` sends. */
export function renderFilter(
  filter: Filter,
  row: Row,
  options: SqlOptions,
  anyDriver = true,
): SqlCondition {
  const { alias, namespace } = options
  const model = row.model!
  const dialect = dialectOf(model.schema.provider)
  const values: SqlValue[] = []
  // No name holds a NUL, so that can mark the places of the values.
  const text = print(filterSql(filter, row, { text: options.text ?? 'collation', anyDriver }), {
    row: alias === undefined ? tableName(dialect, model, namespace) : dialect.quote(alias),
    table: (table) => tableName(dialect, table, namespace),
    value: (value) => (values.push(value), '\0'),
  })
  const strings = text.split('\0')
  const sql = strings.reduce((before, next, at) => before + dialect.placeholder(at) + next)
  return { sql, values, strings }
}

function contextFor({ id, model }: Row, given: Circumstances, onlyReads = false): Context {
  const { text, scope = UNKNOWN_SCOPE, anyDriver = false } = given
  const context: Context = {
    schema: model!.schema,
    dialect: dialectOf(model!.schema.provider),
    text,
    scope,
    rows: [],
    anyDriver,
    onlyReads,
    aliases: { count: 0 },
    savesNesting: false,
    rangeOf: rangeOfNumber,
    isUnprintable: false,
    totals: undefined,
    origin: undefined,
    guard(target, alias) {
      const rule = scope.visible?.(target)
      // A rule sees the true data, and nothing of the SQL around it.
      const own = { rows: [alias], scope: UNKNOWN_SCOPE, totals: undefined, guard: undefined }
      return rule && condition({ ...context, ...own }, rule)
    },
  }
  context.rows[id] = OWN_ROW
  return context
}
