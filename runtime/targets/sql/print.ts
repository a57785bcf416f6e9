import { ExpressionifyError } from '../../ir/error.js'
import { isStorable } from '../../schema/storable.js'
import type { Dialect } from './dialects/dialect.js'
import { leavesOf, replacing, Sql, type SqlValue, type Table } from './fragment.js'

interface Printer {
  /** The name of the statement's row. Without it, that row's columns are printed bare. */
  readonly row?: string
  table(table: Table): string
  /** Called for each value in the order of the text. */
  value(value: SqlValue, given: number | undefined): string
}

export function print(fragment: Sql, printer: Printer): string {
  const before = printer.row === undefined ? '' : `${printer.row}.`
  let text = ''
  for (const leaf of leavesOf(fragment)) {
    if (typeof leaf === 'string') text += leaf
    else if (leaf.reference!.kind === 'column') text += before + (leaf.parts[0] as string)
    else if (leaf.reference!.kind === 'table') text += printer.table(leaf.reference!.table)
    else text += printer.value(leaf.reference!.value, leaf.reference!.given)
  }
  return text
}

/** Settles the name of a fragment's row, for a statement that has fragments on several rows. */
export function onRow(fragment: Sql, row: string): Sql {
  return replacing(fragment, ({ reference, parts }) =>
    reference?.kind === 'column' ? new Sql([row, '.', ...parts]) : undefined,
  )
}

/** `fallback` is the namespace of tables that have no `@@schema`. */
export function tableName({ quote }: Dialect, table: Table, fallback?: string): string {
  const namespace = table.namespace ?? fallback
  return (namespace === undefined ? '' : `${quote(namespace)}.`) + quote(table.table)
}

/** For statements that take no parameters, such as a constraint: the text with its values in it. */
export function printWithLiterals(fragment: Sql, dialect: Dialect, namespace?: string): string {
  return print(fragment, {
    table: (table) => tableName(dialect, table, namespace),
    value: (value) => literal(dialect, value),
  })
}

function literal(dialect: Dialect, value: SqlValue): string {
  if (typeof value === 'boolean') return value ? 'TRUE' : 'FALSE'
  if (typeof value === 'number' && Number.isFinite(value)) {
    const size = Math.abs(value)
    const digits = Number.isSafeInteger(size) ? `${size}` : dialect.doubleLiteral(size)
    // A minus sign binds less tightly than a cast, and two in a row start a comment.
    return value < 0 ? `(-${digits})` : digits
  }
  if (value instanceof Date) return literal(dialect, value.toISOString())
  if (Array.isArray(value)) {
    // This is the text of an array for PostgreSQL. The others are given their lists as Json.
    const items = value.map((item) => `"${`${item}`.replace(/["\\]/g, '\\$&')}"`)
    return literal(dialect, `{${items.join()}}`)
  }
  if (typeof value === 'string' && isStorable(dialect.provider, value)) {
    return dialect.textLiteral(value)
  }
  throw new ExpressionifyError(
    'unsupported-operation',
    `The database has no literal for ${JSON.stringify(`${value}`.slice(0, 40))}.`,
    'Use a finite number, or text without a NUL or half of a surrogate pair.',
  )
}
