import type { Field, Model } from '../../../../runtime/ir/model.js'
import { isDecimal } from '../../../../runtime/ir/values.js'
import { keyOf, type Row } from '../models.js'
import { cellOf, NAMING_FIELDS } from './compare.js'
import type { FoundQuery } from './evaluate.js'
import type { ComparedRow, Comparison } from './report.js'

/** Sets the rows that an update returned beside `{ ...row, ...data(row) }`. */
export function compareUpdate(
  model: Model,
  rows: Row[],
  query: FoundQuery,
  returned: Row[],
): Comparison {
  const changes = rows.map((row) => changesOf(row, query))
  const written = changes.flatMap((each) => (typeof each === 'object' ? Object.keys(each) : []))
  const names = new Set([...model.key, ...NAMING_FIELDS, ...written])
  const fields = [...names].flatMap((name) => model.fields.get(name) ?? [])

  const compared = rows.map((row, index): ComparedRow => {
    const changed = changes[index]!
    const expected = { ...row, ...(typeof changed === 'object' && changed) }
    const updated = returned.find((each) => keyOf(model, each) === keyOf(model, expected))
    const after = updated ?? row
    const cell = (field: Field): string => {
      const [before, now] = [row[field.name], after[field.name]]
      return isSame(before, now)
        ? cellOf(field, now)
        : `${cellOf(field, before)} → ${cellOf(field, now)}`
    }
    return {
      cells: fields.map(cell),
      database: !!updated,
      memory: typeof changed === 'object' || changed,
      hasOtherValues: fields.some(({ name }) => !isSame(after[name], expected[name])),
    }
  })
  return { columns: fields.map(({ name }) => name), rows: compared, isUpdate: true }
}

/** False for a row that the filter leaves out. */
function changesOf(row: Row, { where, data }: FoundQuery): Row | false | 'throws' {
  try {
    if (!where(row)) return false
    const entries = Object.entries(data!(row) || {})
    // What `...row` has copied is no change.
    return Object.fromEntries(
      entries.filter(
        ([name, value]) =>
          value !== undefined && (value !== row[name] || typeof value !== 'object'),
      ),
    )
  } catch {
    return 'throws'
  }
}

/** A number is the same as the decimal or bigint that it is stored as. */
function isSame(a: unknown, b: unknown): boolean {
  const text = (value: unknown): string =>
    typeof value === 'object' && !isDecimal(value) ? JSON.stringify(value) : String(value)
  return (a === null) === (b === null) && text(a) === text(b)
}
