import type { Aggregate, Column, Exists, Filter, Junction, Operation, Row } from '../filter.js'
import { partsOf, type Part } from './parts.js'

/** What one pass over a relation's rows can answer. */
export type Total = Aggregate | Exists

/** A filter that only calculates with the totals of one relation, such as `n >= 2 && sum / n > 5`. */
export interface TotalsTest {
  readonly filter: Filter
  readonly list: Column
  readonly totals: readonly Total[]
}

const ARITHMETIC: ReadonlySet<Operation> = /* @__PURE__ */ new Set([
  ...(['add', 'subtract', 'multiply', 'divide', 'remainder', 'min', 'max'] as const),
  ...(['abs', 'floor', 'ceil', 'round', 'trunc', 'toNumber', 'toBigInt'] as const),
])

/** A longer test is left in pieces, since its totals are compared with one another. */
const MAX_TOTALS = 32

const PLAIN_KEYS = new Set([
  'kind',
  'type',
  'list',
  'row',
  'where',
  'value',
  'summary',
  'negated',
  'origin',
])

/** Whether it is a count, a sum, another summary or a test for any row, of a to-many relation. */
export function isPlainTotal(total: Total): boolean {
  const { fields, path } = total.list
  const isRelation = fields.every(
    (field, at) => field.kind === 'relation' && field.list === (at === fields.length - 1),
  )
  const isPlain = Object.entries(total).every(
    ([key, it]) => it === undefined || PLAIN_KEYS.has(key),
  )
  return isRelation && fields.length > 0 && !path && isPlain
}

export function totalsTestOf(filter: Filter): TotalsTest | undefined {
  const test = collect(filter)
  if (!test) return undefined
  // `count > 0` arrives as an `exists`. One that asks about other rows is better off alone.
  const aggregates = test.totals.filter(({ kind }) => kind === 'aggregate')
  const isTotal = (total: Total): boolean => aggregates.some((other) => sameRows(total, other))
  return test.totals.every(isTotal) ? test : undefined
}

/** A junction's parts, with the tests of each relation's totals joined into one part. */
export function groupTotals(junction: Junction): readonly Filter[] {
  const { kind, parts } = junction
  let byList: Map<string, Filter[]> | undefined
  for (const part of parts) {
    const key = collect(part)?.list.key
    if (key !== undefined && !byList?.get(key)?.push(part)) (byList ??= new Map()).set(key, [part])
  }
  let grouped = parts
  for (const tests of byList?.values() ?? []) {
    const joined = [tests, tests.filter((test) => totalsTestOf(test))]
      .map((some): Junction => ({ kind, parts: some }))
      .find((some) => some.parts.length > 1 && totalsTestOf(some))
    if (!joined) continue
    grouped = grouped.flatMap((part) =>
      part === joined.parts[0] ? joined : joined.parts.includes(part) ? [] : part,
    )
  }
  return grouped
}

/** Written as one piece of SQL, tests can share their work: a relation's rows, or a calculation. */
export function groupForSql(junction: Junction): readonly Filter[] | string {
  if (totalsTestOf(junction)) return 'count or sum a list'
  const onlyCalculates = junction.parts.every(
    (it) => it.kind === 'compare' && it.left.kind === 'computed' && it.left.type === 'number',
  )
  return onlyCalculates ? 'compute a value' : groupTotals(junction)
}

function collect(filter: Filter): TotalsTest | undefined {
  const totals: Total[] = []
  const visit = (part: Part): boolean => {
    switch (part.kind) {
      case 'and':
      case 'or':
        return part.parts.every(visit)
      case 'compare':
      case 'in': {
        const before = totals.length
        return partsOf(part).every(visit) && totals.length > before
      }
      case 'exists':
      case 'aggregate': {
        const { list } = totals[0] ?? part
        const isSameList = part.list.key === list.key && part.list.row.id === list.row.id
        return isSameList && isPlainTotal(part) && totals.push(part) <= MAX_TOTALS
      }
      case 'computed':
        return ARITHMETIC.has(part.operation) && part.args.every(visit)
      default:
        return part.kind === 'column' || part.kind === 'value'
    }
  }
  return visit(filter) ? { filter, list: totals[0]!.list, totals } : undefined
}

/** Whether two totals of one list are over the same items. */
export function sameRows(a: Total, b: Total): boolean {
  return a === b || isAlike(a.where, b.where, new Map([[a.row.id, b.row.id]]))
}

export function isSamePart(a: Part, b: Part): boolean {
  return a === b || isAlike(a, b, new Map())
}

/** Whether two totals of one list are the same number. An `exists` stands for its count. */
export function sameNumber(a: Total, b: Total): boolean {
  const rows = new Map([[a.row.id, b.row.id]])
  const isSameKind = typeOf(a) === typeOf(b) && summaryIn(a) === summaryIn(b)
  return isSameKind && sameRows(a, b) && isAlike(valueOf(a), valueOf(b), rows)
}

export const valueOf = (total: Total): Aggregate['value'] =>
  total.kind === 'aggregate' ? total.value : undefined

const summaryIn = (total: Total): Aggregate['summary'] =>
  total.kind === 'aggregate' ? total.summary : undefined

export const typeOf = (total: Total): Aggregate['type'] =>
  total.kind === 'aggregate' ? total.type : 'number'

/** Whether two parts are equal but for their origins, and for the items that `rows` pairs up. */
function isAlike(a: unknown, b: unknown, rows: Map<number, number>): boolean {
  if (typeof a !== 'object' || typeof b !== 'object' || !a || !b) return Object.is(a, b)
  if (a instanceof Date || b instanceof Date) return Number(a) === Number(b)
  const [one, other] = [a, b] as [Record<string, unknown>, Record<string, unknown>]
  if (one.kind !== other.kind) return false
  if (one.kind === 'column') return isSameColumn(a as Column, b as Column, rows)
  if (one.list && other.list) rows.set((one.row as Row).id, (other.row as Row).id)
  return [...new Set([...Object.keys(a), ...Object.keys(b)])].every(
    (key) => ['origin', 'daily', 'row'].includes(key) || isAlike(one[key], other[key], rows),
  )
}

function isSameColumn(a: Column, b: Column, rows: Map<number, number>): boolean {
  return (
    (rows.get(a.row.id) ?? a.row.id) === b.row.id &&
    a.type === b.type &&
    a.fields.length === b.fields.length &&
    a.fields.every((field, at) => field === b.fields[at]) &&
    isAlike(a.path, b.path, rows)
  )
}

/** The ids of the rows that a total's `where` and `value` read, but for those of inner lists. */
export function rowsReadBy(total: Total): Set<number> {
  const [read, inner] = [new Set<number>(), new Set<number>()]
  const nodes = new Set<Part>(partsOf(total).slice(1))
  for (const node of nodes) {
    if ('list' in node) inner.add(node.row.id)
    else if (node.kind === 'column') read.add(node.row.id)
    for (const part of partsOf(node)) nodes.add(part)
  }
  for (const id of inner) read.delete(id)
  return read
}
