import { charge } from '../../ir/budget.js'
import type {
  Aggregate,
  Column,
  Filter,
  OrderKey,
  Pick,
  Scalar,
  ValueType,
} from '../../ir/filter.js'
import { all, any, constant, junction, negate, refusal, TRUE } from '../../ir/filters/logic.js'
import { partsOf, readsRow, type Part } from '../../ir/filters/parts.js'
import { compareWith } from '../compare/solve.js'
import { exists } from '../simplify/exists.js'
import { isUnique } from './position.js'

/**
 * Which of several rows that tie for first must pass a test. JavaScript takes whichever was loaded
 * first, so a row is returned only if 'all' pass. Under a negation that becomes 'any'. A count or a
 * sort key has no safe side, and needs a tie-break: 'none'.
 */
export type Ties = 'all' | 'any' | 'none'

export function opposite(ties: Ties): Ties {
  return ties === 'none' ? ties : ties === 'all' ? 'any' : 'all'
}

export function someRow({ list, row, where, origin }: Pick, test: Filter = TRUE): Filter {
  return exists(list, row, all([where, test]), origin)
}

/** Whether there is a first row, and it passes a test. Without an order there is at most one. */
export function firstPasses(pick: Pick, test: Filter, ties: Ties): Filter {
  if (pick.order.length === 0) return someRow(pick, test)
  const byKey = testOfKey(pick, test)
  if (byKey) return all([someRow(pick), byKey])
  const number = (value: number): Scalar => ({ kind: 'value', type: 'number', value })
  const arms = [{ when: test, value: number(1) }]
  const passes: Scalar = { kind: 'cases', type: 'number', arms, otherwise: number(0) }
  const tieBreak = ties === 'none' ? undefined : { key: passes, descending: ties === 'any' }
  return compareWith(firstValue(pick, passes, tieBreak), 'eq', 1, pick.origin)
}

/** A value of the first row. */
export function firstValue(pick: Pick, value: Scalar, tieBreak?: OrderKey): Aggregate {
  const { list, row, where } = pick
  let { order } = pick
  if (order.length > 0 && !isUnique(pick, order) && !readsOnlyKeys(value, pick)) {
    if (!tieBreak) throw needsTieBreak(pick)
    order = [...order, tieBreak]
  }
  return { kind: 'aggregate', type: value.type as ValueType, list, row, where, value, order }
}

/**
 * A bound on the first key needs no order, so that a plain `where` can state it. The latest post is
 * after a date if some post is, and before it if none is at or after it.
 */
function testOfKey(pick: Pick, test: Filter): Filter | undefined {
  charge(1)
  if (!readsRow(test, pick.row)) return test
  if (test.kind === 'and' || test.kind === 'or') {
    const parts = test.parts.map((part) => testOfKey(pick, part))
    return parts.includes(undefined) ? undefined : junction(test.kind, parts as Filter[])
  }
  const { key, descending } = pick.order[0]!
  const column = key.kind === 'computed' && key.operation === 'time' ? key.args[0]! : key
  if (test.kind === 'null') return isSame(test.column, column) ? constant(test.negated) : undefined
  if (test.kind !== 'compare' || !isSame(test.left, column)) return undefined
  if (test.right.kind !== 'value' || column.type === 'string') return undefined
  const some = (operator: 'gt' | 'gte' | 'lt' | 'lte'): Filter =>
    someRow(pick, { ...test, operator, orNull: false })
  const [past, from] = descending ? [some('gt'), some('gte')] : [some('lt'), some('lte')]
  switch (test.operator) {
    case 'eq':
      return all([from, negate(past)])
    case 'ne':
      return any([negate(from), past])
    case descending ? 'gt' : 'lt':
      return past
    case descending ? 'gte' : 'lte':
      return from
    default:
      return negate(test.operator.endsWith('e') ? past : from)
  }
}

function isSame(a: Scalar, b: Scalar): b is Column {
  return a.kind === 'column' && b.kind === 'column' && a.key === b.key && !a.path
}

/** Rows that tie agree on these. Text may not, where a collation ignores case. */
function readsOnlyKeys(part: Part, pick: Pick): boolean {
  charge(1)
  if (part.kind !== 'column') return partsOf(part).every((inner) => readsOnlyKeys(inner, pick))
  if (part.row !== pick.row) return true
  return part.type !== 'string' && pick.order.some(({ key }) => isSame(part, key))
}

function needsTieBreak({ row, origin }: Pick): Error {
  const { fields, key, name } = row.model!
  const comparisons = key.map((field) => {
    const { type } = fields.get(field) as { type?: string }
    const [a, b] = [`a.${field}`, `b.${field}`]
    return type === 'Int' ? `${a} - ${b}` : `(${a} < ${b} ? -1 : ${a} > ${b} ? 1 : 0)`
  })
  return refusal(
    origin,
    `Two rows of ${name} can tie for first here, and a count, a sum or a sort key would depend on which one is taken.`,
    `End the comparator with a tie-break: || ${comparisons.join(' || ') || 'a comparison of a unique field'}.`,
    'order-dependent',
  ).error()
}
