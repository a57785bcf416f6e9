import type { Filter, Row } from '../../ir/filter.js'
import { condition } from './render/condition.js'
import { createContext, quote, type Dialect, type SqlValue } from './template/context.js'
import { knownLayout, layoutOf, plainValuesOf, remember, type Layout } from './layout.js'
import { tableOf } from './tables/rows.js'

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

export function renderFilter(filter: Filter, row: Row, options: SqlOptions): SqlCondition {
  const tests = filter.kind === 'and' ? filter.parts : [filter]
  const model = row.model!
  const plain = plainValuesOf(tests, model.schema.provider as Dialect)
  const known = plain && knownLayout(tests, options)
  if (known) return filled(known, plain)

  const { text = 'collation', alias, namespace } = options
  const qualified = (table: string): string => `${quote(context.dialect, namespace!)}.${table}`
  const context = createContext(model, text, namespace === undefined ? unqualified : qualified)
  context.rows[row.id] =
    alias === undefined ? tableOf(context, model) : quote(context.dialect, alias)
  const layout = layoutOf(context, condition(context, filter))
  // Exact text binds a value twice.
  if (plain?.length === context.values.length) remember(tests, options, layout)
  return filled(layout, context.values)
}

function filled({ sql, strings, holes }: Layout, values: readonly SqlValue[]): SqlCondition {
  return { sql, values: holes.map((hole) => values[hole]!), strings: strings.slice() }
}
