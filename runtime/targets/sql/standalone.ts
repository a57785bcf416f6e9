import type { Filter, Row } from '../../normalize/filter.js'
import { condition } from './condition.js'
import {
  createContext,
  piecesOf,
  placeholder,
  quote,
  type Context,
  type SqlValue,
} from './context.js'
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

  const { sql, strings, holes } = layoutOf(context, condition(context, filter))
  return { sql, values: holes.map((hole) => context.values[hole]!), strings: strings.slice() }
}

/** A template with its placeholders numbered. It holds no value. */
interface Layout {
  readonly template: string
  readonly dialect: Context['dialect']
  readonly sql: string
  readonly strings: readonly string[]
  readonly holes: readonly number[]
}

/** A rule is mostly run again with other values, which gives the same template. */
let latest: Layout | undefined

function layoutOf(context: Context, template: string): Layout {
  const { dialect } = context
  if (latest?.template === template && latest.dialect === dialect) return latest
  const pieces = piecesOf(context, template)
  const strings = pieces.filter((_, at) => at % 2 === 0)
  const holes = pieces.filter((_, at) => at % 2 === 1).map(Number)
  const sql = strings.reduce((text, next, position) => text + placeholder(dialect, position) + next)
  return (latest = { template, dialect, sql, strings, holes })
}
