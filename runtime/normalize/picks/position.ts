import { charge } from '../../ir/budget.js'
import type { Origin } from '../../ir/error.js'
import type { Filter, Pick, Refused, Row } from '../../ir/filter.js'
import { negate, refusal } from '../../ir/filters/logic.js'
import { partsOf, type Part } from '../../ir/filters/parts.js'
import { isPlainTotal, sameRows } from '../../ir/filters/totals.js'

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
  const { list, row, where } = pick
  const says = (inner: Filter): boolean => saysAtMostOne(inner, pick)
  if (fact.kind === 'and') return fact.parts.some(says)
  if (fact.kind === 'or') return fact.parts.every(says)
  if (fact.kind !== 'compare' || fact.left.kind !== 'aggregate') return false
  const { left: count, operator, right } = fact
  if (right.kind !== 'value' || count.value || count.list.key !== list.key) return false
  const most = operator === 'lt' ? 2 : operator === 'eq' || operator === 'lte' ? 1 : -1
  if (!(Number(right.value) <= most) || !isPlainTotal(count)) return false
  return count.where.kind === 'constant'
    ? count.where.value
    : sameRows(count, { ...count, row, where })
}
