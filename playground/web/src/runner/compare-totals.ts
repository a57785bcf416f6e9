import { isDecimal } from '../../../../runtime/ir/values.js'
import { Prisma } from '../../generated/client/client.js'
import type { Row } from '../models.js'
import { TOTALS, type FoundQuery, type Totals } from './evaluate.js'
import type { ComparedRow, Comparison } from './report.js'

/** One cell of a group, as the database gives it and as JavaScript works it out. */
interface Column {
  readonly name: string
  ofResult(result: Row): unknown
  ofRows(rows: Row[]): unknown
}

/** Sets the groups that the database returned beside those of the loaded rows. */
export function compareTotals(rows: Row[], query: FoundQuery, returned: Row[]): Comparison {
  const { by = [] } = query.totals!
  const keyOf = (row: Row): string => JSON.stringify(by.map((name) => textOf(valueIn(row, name))))
  // An aggregate has its one group even with no rows.
  const groups = new Map<string, Row[]>(by.length > 0 ? [] : [['[]', []]])
  for (const row of rows.filter((each) => orNull(() => query.where(each)))) {
    groups.set(keyOf(row), [...(groups.get(keyOf(row)) ?? []), row])
  }

  const columns = columnsOf(query.totals!)
  const compared = returned.map((result): ComparedRow => {
    const group = groups.get(keyOf(result))
    groups.delete(keyOf(result))
    return {
      cells: columns.map((it) => textOf(it.ofResult(result))),
      database: true,
      memory: !!group,
      hasOtherValues:
        !!group && columns.some((it) => !isNear(it.ofResult(result), it.ofRows(group))),
    }
  })
  const missing = [...groups.values()].map((group) => {
    return { cells: columns.map((it) => textOf(it.ofRows(group))), database: false, memory: true }
  })
  return { columns: columns.map(({ name }) => name), rows: [...compared, ...missing] }
}

function columnsOf(totals: Totals): Column[] {
  const keys = (totals.by ?? []).map((name): Column => {
    return { name, ofResult: (result) => result[name], ofRows: ([row]) => valueIn(row!, name) }
  })
  const measures = TOTALS.flatMap((total): Column[] => {
    const picks = totals[total]
    if (picks === true) {
      return [{ name: total, ofResult: (result) => result[total], ofRows: (rows) => rows.length }]
    }
    const names = Object.entries(picks ?? {}).flatMap(([name, pick]) => (pick ? name : []))
    return names.map((name) => ({
      name: `${total}.${name}`,
      ofResult: (result) => (result[total] as Row)[name],
      ofRows: (rows) =>
        totalOf(total, name === '_all' ? rows : rows.map((row) => valueIn(row, name))),
    }))
  })
  return [...keys, ...measures]
}

function totalOf(total: (typeof TOTALS)[number], all: unknown[]): unknown {
  const values = all.filter((value) => value !== null) as number[]
  if (total === '_count') return values.length
  if (values.length === 0) return null
  if (total === '_min' || total === '_max') {
    const isBelow = (a: number, b: number): boolean =>
      isDecimal(a) ? Number(a) < Number(b) : a < b
    return values.reduce((a, b) => (isBelow(a, b) === (total === '_min') ? a : b))
  }
  const sum = Prisma.Decimal.sum(...values.map(String))
  return total === '_sum' ? sum : sum.div(values.length)
}

/** As a column holds it: null where a computed field throws or gives NaN. */
function valueIn(row: Row, name: string): unknown {
  const value = orNull(() => row[name]) ?? null
  return Number.isNaN(value instanceof Date ? value.getTime() : value) ? null : value
}

function orNull(work: () => unknown): unknown {
  try {
    return work()
  } catch {
    return null
  }
}

const textOf = (value: unknown): string => (value instanceof Date ? value.toJSON() : String(value))

/** The last digits of a sum depend on the order in which its terms are added. */
function isNear(found: unknown, expected: unknown): boolean {
  if (!isDecimal(expected) || found === null) return textOf(found) === textOf(expected)
  const [a, b] = [Number(found), Number(expected)]
  return a === b || Math.abs(a - b) <= 1e-12 * Math.max(1, Math.abs(b))
}
