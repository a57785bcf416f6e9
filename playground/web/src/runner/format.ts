import { formatDialect, mysql, postgresql, sqlite } from 'sql-formatter'
import { printValue } from '../../../../runtime/ir/conditions/print.js'
import type { Settings } from '../settings.js'
import type { Bound } from './report.js'

const DIALECTS = { postgresql, mysql, sqlite }
const WIDTH = 72

/** Beyond this, laying out a statement would use up the user's time. */
const LONGEST_FORMATTED_SQL = 10_000

/** A query object as one would type it, on one line wherever that fits. */
export function formatValue(value: unknown, indent = ''): string {
  const isList = Array.isArray(value)
  if (!isList && (!value || Object.getPrototypeOf(value) !== Object.prototype)) {
    return printValue(value)
  }
  const inner = `${indent}  `
  const items = Object.entries(value as object).map(([key, item]) => {
    const label = /^[$_a-z][$\w]*$/i.test(key) ? key : JSON.stringify(key)
    return (isList ? '' : `${label}: `) + formatValue(item, inner)
  })
  const line = items.join(', ')
  if (indent.length + line.length <= WIDTH && !line.includes('\n')) {
    return isList ? `[${line}]` : line ? `{ ${line} }` : '{}'
  }
  const body = `\n${inner}${items.join(`,\n${inner}`)}\n${indent}`
  return isList ? `[${body}]` : `{${body}}`
}

/** Each bound value beside its placeholder. A `?` has no name, so it gets its number. */
export function formatBound(values: readonly unknown[], provider: Settings['provider']): Bound[] {
  return values.map((value, index) => ({
    name: (provider === 'postgresql' ? '$' : '?') + (index + 1),
    value: printValue(value instanceof Date ? value.toJSON() : value),
  }))
}

/** Changes only white space. */
export function formatSql(sql: string, provider: Settings['provider']): string {
  if (sql.length > LONGEST_FORMATTED_SQL) return sql
  try {
    return tighten(formatDialect(sql, { dialect: DIALECTS[provider], expressionWidth: WIDTH }))
  } catch {
    // The formatter's grammar is smaller than the database's.
    return sql
  }
}

/** The formatter gives each keyword a line of its own, and another to a bracket after it. */
function tighten(sql: string): string {
  const bracketed = /^( *)WHERE\n\1 {2}\(\n((?:\1 {4}.*\n)+\1 {2}\))/m
  while (bracketed.test(sql)) {
    sql = sql.replace(
      bracketed,
      (_, indent: string, body: string) => `${indent}WHERE (\n${body.replace(/^ {2}/gm, '')}`,
    )
  }
  return sql.replace(/^( *(?:SELECT|FROM|WHERE|OFFSET))\n +(?=.*[^(\n]$)/gm, '$1 ')
}
