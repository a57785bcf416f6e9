import { ExpressionifyError } from '../../../ir/error.js'
import { isInfinite } from '../../../targets/sql/sql.js'
import type { Args } from '../../call/objects.js'
import { typeOfMeasure, type FieldMeasure, type TotalsPlan } from './measure.js'

// Prisma reads only the columns that it asked for. So ours are set aside, and each row carries its
// position to us in the carrier's count. That holds even if another extension reorders the rows.

/** What a driver adapter returns. */
export interface ResultSet {
  readonly columnNames: readonly string[]
  readonly columnTypes: readonly unknown[]
  readonly rows: readonly (readonly unknown[])[]
}

/** The result without our columns, which are added to `plan.setAside`. */
export function setAside(result: ResultSet, plan: TotalsPlan, counter: number): ResultSet {
  const own = <Item>(items: readonly Item[]): Item[] =>
    items.slice(0, items.length - plan.outputs.length)
  const taken = (plan.setAside ??= [])
  const rows = result.rows.map((row) => {
    const given = own(row)
    const position = taken.push([row[counter], ...row.slice(given.length)]) - 1
    given[counter] = typeof row[counter] === 'string' ? String(position) : position
    return given
  })
  const { columnNames, columnTypes } = result
  return { ...result, columnNames: own(columnNames), columnTypes: own(columnTypes), rows }
}

/** The caller's result, from Prisma's. */
export function withComputed(plan: TotalsPlan, result: unknown): unknown {
  const { operation, carrier, counted, outputs, setAside } = plan
  if (!setAside) throw lost()
  const finish = (given: Args): Args => {
    const row = { ...given }
    const { [carrier.name]: position, ...counts } = { ...(row._count as Args) }
    const values = setAside[position as number]
    if (!values) throw lost()
    if (plan.countsCarrier) counts[carrier.name] = Number(values[0])
    if (counted === true) row._count = counts['_all']
    else if (Object.keys(counts).length > 0) row._count = counts
    else delete row._count
    if (plan.groupsByCarrier) delete row[carrier.name]
    outputs.forEach((measure, at) => {
      const holder = measure.total ? ((row[measure.total] ??= {}) as Args) : row
      holder[measure.source.name] = decode(plan, measure, values[at + 1])
    })
    return row
  }
  if (operation === 'count') return finish({ _count: result })._count
  return Array.isArray(result) ? result.map(finish) : finish(result as Args)
}

function decode({ settings }: TotalsPlan, measure: FieldMeasure, value: unknown): unknown {
  if (value === null) return null
  switch (typeOfMeasure(measure)) {
    case 'string':
      return value
    case 'bigint':
      return BigInt((value as string).replace(/\.0*$/, ''))
    case 'decimal':
      return settings.decimal(String(value))
    case 'date':
      return new Date(Number(value))
    case 'boolean':
      return Number(value) !== 0
    default: {
      const number = Number(value)
      return measure.source.canBeInfinite && isInfinite(number) ? number * Infinity : number + 0
    }
  }
}

function lost(): ExpressionifyError {
  return new ExpressionifyError(
    'sql-marker',
    'The totals of computed fields are missing from the result.',
    'An extension may have replaced the `where` or the `_count` of the call, or sent it to a client whose adapter lacks withSql().',
  )
}
