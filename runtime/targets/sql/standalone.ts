import type { Filter, Row } from '../../normalize/filter.js'
import { condition } from './condition.js'
import { createContext, piecesOf, placeholder, quote, type SqlValue } from './context.js'
import { tableOf } from './rows.js'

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

export function renderFilter(
  filter: Filter,
  row: Row,
  { text = 'collation', alias, namespace }: SqlOptions,
): SqlCondition {
  const model = row.model!
  const qualified = (table: string): string => `${quote(context.dialect, namespace!)}.${table}`
  const context = createContext(model, text, namespace === undefined ? unqualified : qualified)
  context.rows[row.id] =
    alias === undefined ? tableOf(context, model) : quote(context.dialect, alias)

  const pieces = piecesOf(context, condition(context, filter))
  let sql = pieces[0]!
  const strings = [sql]
  const values: SqlValue[] = []
  for (let at = 1; at < pieces.length; at += 2) {
    const after = pieces[at + 1]!
    sql += placeholder(context.dialect, values.push(context.values[Number(pieces[at])]!)) + after
    strings.push(after)
  }
  return { sql, values, strings }
}
