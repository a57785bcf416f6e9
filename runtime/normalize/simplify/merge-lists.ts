import { chargeFor } from '../../ir/budget.js'
import type { Filter, Literal, Test } from '../../ir/filter.js'
import { negate } from '../../ir/filters/logic.js'
import { among, membershipOf } from '../../ir/filters/states.js'

/** Turns `a = 1 or a = 2` into one `in`, and `a != 1 and a != 2` into its negation. */
export function mergeLists(parts: readonly Filter[], isAnd: boolean): Filter[] {
  const runs = new Map<unknown, Filter[]>()
  for (const part of new Set(parts)) {
    const left = isTest(part) && isMembership(part, isAnd) ? part.left : part
    const key = left.kind === 'column' ? left.key + left.type : left
    if (!runs.get(key)?.push(part)) runs.set(key, [part])
  }
  return [...runs.values()].map((group) => {
    if (group.length === 1) return group[0]!
    const run = group as Test[]
    const first = run[0]!
    const values = new Map<unknown, Literal>()
    for (const test of run) {
      const listed = membershipOf(test)?.values ?? []
      chargeFor(listed)
      for (const value of listed) values.set(value.valueOf(), value)
    }
    const list = among(first.left, [...values.values()], first.origin)
    const orNull = isAnd ? run.every((test) => test.orNull) : run.some((test) => test.orNull)
    return { ...((isAnd ? negate(list) : list) as Test), orNull }
  })
}

/** Whether a test has a `membershipOf`, negated or not. It does not look at the values. */
function isMembership(test: Test, negated: boolean): boolean {
  if (test.kind === 'in') return test.negated === negated
  return test.right.kind === 'value' && test.operator === (negated ? 'ne' : 'eq')
}

export function isTest(filter: Filter): filter is Test {
  return filter.kind === 'compare' || filter.kind === 'in' || filter.kind === 'text'
}
