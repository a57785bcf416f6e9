import { charge } from '../../ir/budget.js'
import type { Origin } from '../../ir/error.js'
import type { Filter, OrderKey, Pick, Refused, Row, Scalar } from '../../ir/filter.js'
import { needsSqlFor, negate, refusal } from '../../ir/filters/logic.js'
import { partsOf, readsRow, type Part } from '../../ir/filters/parts.js'
import type { RelationField } from '../../ir/model.js'

export function byPosition(origin: Origin | undefined): Refused {
  return refusal(
    origin,
    'This reads an item by its position, which the database cannot do.',
    'Use some(), every() or length. For the first or last item, sort a copy with toSorted(), or test first that length is 1.',
    'order-dependent',
  )
}

/** Whether each read of a picked row's fields matters only where its list has at most one item. */
export function isReadOnlyIfAlone(part: Part, picked: Row): boolean {
  charge(1)
  const holds = (inner: Part): boolean => isReadOnlyIfAlone(inner, picked)
  const settles = (fact: Filter): boolean => saysAtMostOne(fact, picked.pick!)
  switch (part.kind) {
    case 'column':
      return part.row !== picked || part.fields.length === 0
    case 'and':
      return part.parts.some(settles) || part.parts.every(holds)
    case 'or':
      return part.parts.map(negate).some(settles) || part.parts.every(holds)
    case 'cases':
      for (const { when, value } of part.arms) {
        if (!holds(when) || !(settles(when) || holds(value))) return false
        if (settles(negate(when))) return true
      }
      return holds(part.otherwise)
    default:
      return partsOf(part).every(holds)
  }
}

function saysAtMostOne(fact: Filter, pick: Pick): boolean {
  charge(1)
  const says = (inner: Filter): boolean => saysAtMostOne(inner, pick)
  if (fact.kind === 'and') return fact.parts.some(says)
  if (fact.kind === 'or') return fact.parts.every(says)
  if (fact.kind !== 'compare' || fact.left.kind !== 'aggregate') return false
  const { left: count, operator, right } = fact
  if (right.kind !== 'value' || count.value || count.list.key !== pick.list.key) return false
  const most = operator === 'lt' ? 2 : operator === 'eq' || operator === 'lte' ? 1 : -1
  if (!(Number(right.value) <= most)) return false
  if (pick.isCountedBy) return pick.isCountedBy(count, pick)
  throw needsSqlFor('count or sum a list', fact.origin).error()
}

/** Whether no two of the rows that pass `where` can be equal in all keys of an order. */
export function isUnique(
  { list, row, where }: Omit<Pick, 'order' | 'origin'>,
  order: readonly OrderKey[],
): boolean {
  const { link, target } = list.fields.at(-1) as RelationField
  const settled = new Set(link.kind === 'keys' ? link.target : [])
  const settle = (value: Scalar): void => {
    const isOwn = value.kind === 'column' && value.row === row && value.fields.length === 1
    if (isOwn && !value.path) settled.add(value.fields[0]!.name)
  }
  for (const { key } of order) settle(key)
  for (const test of where.kind === 'and' ? where.parts : [where]) {
    if (test.kind !== 'compare' || test.operator !== 'eq' || test.orNull) continue
    if (!readsRow(test.right, row)) settle(test.left)
    if (!readsRow(test.left, row)) settle(test.right)
  }
  return target.uniqueKeys.some((key) => key.every((name) => settled.has(name)))
}
