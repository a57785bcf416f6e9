import { formatDialect, mysql, postgresql, sqlite } from 'sql-formatter'
import { printValue } from '../../../../runtime/expand/print.js'
import type { Settings } from '../settings.js'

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

/** A statement, with its bound values in comments below it. */
export function formatSql(
  sql: string,
  values: readonly unknown[],
  provider: Settings['provider'],
): string {
  const label = (index: number) => (provider === 'postgresql' ? '$' : 'value ') + (index + 1)
  const bound = values.map((value, index) => `\n-- ${label(index)} = ${printValue(value)}`)
  return `${layOut(sql, provider)}\n${bound.join('')}`.trimEnd()
}

function layOut(sql: string, provider: Settings['provider']): string {
  if (sql.length > LONGEST_FORMATTED_SQL) return sql
  try {
    const text = formatDialect(sql, { dialect: DIALECTS[provider], expressionWidth: WIDTH })
    return text.replace(/^( *(?:SELECT|FROM|WHERE|OFFSET))\n +(?=.*[^(\n]$)/gm, '$1 ')
  } catch {
    // The formatter's grammar is smaller than the database's.
    return sql
  }
}
