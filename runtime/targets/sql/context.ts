import { ExpressionifyError } from '../../ir/error.js'
import type { Scope } from '../../ir/filters/scope.js'
import type { Total } from '../../ir/filters/totals.js'
import type { Field, Model, Schema } from '../../ir/model.js'
import type { RangeOf } from '../../schema/ranges.js'
import { isStorable } from '../../schema/storable.js'
import type { Writing } from './dialects/dialect.js'
import { bind, raw, sql, subquery, type Sql } from './fragment.js'

export type TextMode = 'collation' | 'exact'

/** The state of writing the SQL for one statement. */
export interface Context extends Writing {
  readonly schema: Schema
  readonly text: TextMode
  readonly scope: Scope
  /** By row id: `OWN_ROW`, the alias of a table, or the value of a list's item. */
  readonly rows: Sql[]
  /** Set where the statement is known to write nothing. */
  readonly onlyReads: boolean
  /** The condition for the rows of a related table that a read rule lets through, if it has one. */
  guard?: ((model: Model, alias: Sql) => Sql | undefined) | undefined
  /** Set where the statement can take joins: the alias of a row's related row, if it is joined. */
  joined?: ((start: Sql, relations: readonly Field[]) => Sql | undefined) | undefined
  /** What is known of numbers, for the rows that reach the SQL that is being written. */
  rangeOf: RangeOf
  /** Set while text is written for the rows that were found not to be printable ASCII. */
  isUnprintable: boolean
  /** Set while a test is written whose totals are already worked out: the SQL for each. */
  totals: ReadonlyMap<Total, Sql> | undefined
}

/** The row that the statement is on, which gets its name only when the SQL is printed. */
export const OWN_ROW = sql``

/** With Prisma's own values, this stays within what each database binds. */
const MAX_VALUES = 30_000
const MAX_LENGTH = 2_000_000

export const newAlias = ({ aliases }: Writing): Sql => raw(`_e${++aliases.count}`)

/** Whether a value is little more than a column, so that to repeat it costs nothing. */
const isShort = ({ length, hasSubquery }: Sql): boolean => length < 120 && !hasSubquery

/** Whether it pays to repeat a value in a quick test that spares most rows a slow one. */
export const isCheap = (context: Writing, value: Sql): boolean =>
  !context.savesNesting && isShort(value)

/** For a `body` that repeats a value: computes a costly one once, where the database allows it. */
export function share(context: Writing, value: Sql, body: (value: Sql) => Sql): Sql {
  const { oneRow } = context.dialect
  if (!oneRow || isShort(value)) return body(value)
  const alias = newAlias(context)
  return subquery`SELECT ${body(sql`${alias}.v`)} FROM ${oneRow(sql`${value} AS v`)} AS ${alias}`
}

export function refuse(context: Writing, problem: string, hint: string): never {
  throw new ExpressionifyError('unsupported-operation', problem, hint, context.origin)
}

export function tooPrecise(context: Writing, digits: unknown): never {
  const problem = `The database has no type that holds ${digits} exactly.`
  return refuse(context, problem, 'Use a value with fewer digits.')
}

export function bindText(context: Writing, text: string): Sql {
  if (isStorable(context.dialect.provider, text)) return bind(text)
  return refuse(
    context,
    `The database cannot take the text ${JSON.stringify(text.slice(0, 40))}: it holds a NUL or half of a surrogate pair.`,
    'Remove that character before the query. For half a pair, toWellFormed() does so.',
  )
}

/** Bound text with a type, so that any function can take it. */
export const textValue = (context: Writing, text: string): Sql =>
  context.dialect.typedText(bindText(context, text))

/** Stops parts that are shared many times over from growing the text without end. */
export function limited(context: Writing, fragment: Sql): Sql {
  if (fragment.length > MAX_LENGTH) tooComplex(context, `be longer than ${MAX_LENGTH} characters`)
  return fragment
}

/** Writes a whole expression, and again without the fast forms if the database cannot parse those. */
export function withinLimits(context: Writing, write: () => Sql): Sql {
  let fragment = write()
  if (context.dialect.nestsTooDeeply?.(fragment)) {
    context.savesNesting = true
    fragment = write()
  }
  if (fragment.valueCount > MAX_VALUES) tooComplex(context, `bind more than ${MAX_VALUES} values`)
  return fragment
}

function tooComplex(context: Writing, what: string): never {
  throw new ExpressionifyError(
    'too-complex',
    `The SQL for this condition would ${what}.`,
    'Simplify it. A list that is tested with includes() binds as one value, whatever its length.',
    context.origin,
  )
}
