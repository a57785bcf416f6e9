import { printValue } from '../../../../runtime/ir/conditions/print.js'
import type { Field, Model } from '../../../../runtime/ir/model.js'
import { keyOf, type Row } from '../models.js'
import type { Test } from './evaluate.js'
import type { ComparedRow, Comparison } from './report.js'

export const NAMING_FIELDS = ['name', 'title', 'product']

/** Sets the rows that the database returned beside `rows.filter(test)`. */
export function compare(model: Model, rows: Row[], test: Test, returned: Row[]): Comparison {
  const shown = new Set([...model.key, ...NAMING_FIELDS])
  const verdicts = rows.map((row) => verdictOn(row, test, shown))
  const fields = [...shown].flatMap((name) => model.fields.get(name) ?? [])
  const cellsOf = (row: Row) => fields.map((field) => cellOf(field, row[field.name]))

  const unmatched = [...returned]
  const compared = rows.map((row, index): ComparedRow => {
    const at = unmatched.findIndex((each) => keyOf(model, each) === keyOf(model, row))
    if (at >= 0) unmatched.splice(at, 1)
    return { cells: cellsOf(row), database: at >= 0, memory: verdicts[index]! }
  })
  // A row that came back twice is a difference too.
  const extra = unmatched.map((row) => ({ cells: cellsOf(row), database: true, memory: false }))
  return { columns: fields.map(({ name }) => name), rows: [...compared, ...extra] }
}

/** Also notes the fields that the test reads, which are the ones worth showing. */
function verdictOn(row: Row, test: Test, read: Set<string>): ComparedRow['memory'] {
  const watched = new Proxy(row, {
    get(target, key) {
      if (typeof key === 'string') read.add(key)
      return Reflect.get(target, key)
    },
  })
  try {
    return Boolean(test(watched))
  } catch {
    return 'throws'
  }
}

export function cellOf(field: Field, value: unknown): string {
  if (value === null || value === undefined) return String(value)
  if (field.kind === 'relation') {
    const count = Array.isArray(value) ? value.length : 1
    return count === 0 ? 'none' : count === 1 ? '1 row' : `${count} rows`
  }
  if (value instanceof Date) return value.toJSON()?.slice(0, 10) ?? String(value)
  if (field.list || value === '') return printValue(value)
  return field.kind === 'scalar' && field.type === 'Json' ? JSON.stringify(value) : String(value)
}
