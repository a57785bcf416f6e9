import { charge } from '../../ir/budget.js'
import type { Column, Exists, Filter, Junction, Row, Scalar } from '../../ir/filter.js'
import { constant, FALSE, junction, refusalIn } from '../../ir/filters/logic.js'
import { checkSize, partsOf } from '../../ir/filters/parts.js'
import { membershipOf, reachOf, stateTest } from '../../ir/filters/states.js'
import { dropAnyItem } from './any-item.js'
import {
  assume,
  assumeStates,
  isNeverNull,
  narrow,
  settle,
  statesOf,
  within,
  type Assumptions,
} from './assumptions.js'
import { isTest, mergeLists } from './merge-lists.js'

interface Pass {
  /** Set when a nested part became a plain test, which may simplify its new neighbours. */
  again: boolean
}

/**
 * Removes what the rest of a filter already settles, and merges tests of one column:
 *
 *     age is not null and (age is null or age > 5)   becomes   age > 5
 *     role = A or role = B                           becomes   role in (A, B)
 */
export function simplify(filter: Filter): Filter {
  if (isPlain(filter)) return filter
  checkSize(filter)
  for (let round = 0; round < 4; round++) {
    const pass: Pass = { again: false }
    filter = simplifyPart(filter, within(undefined), pass)
    if (!pass.again) break
  }
  return filter
}

/** Simplifies a finished filter, and throws any refusal that a row can still reach. */
export function simplifyOrRefuse(filter: Filter): Filter {
  const simplified = simplify(filter)
  const refused = refusalIn(simplified)
  if (refused) throw refused.error()
  return simplified
}

/** A few tests of different columns of the row itself, with nothing to settle: most filters are. */
function isPlain(filter: Filter, depth = 0): boolean {
  if (filter.kind === 'constant') return true
  const parts = isJunction(filter) ? filter.parts : [filter]
  if (parts.length > 8 || depth > 2) return false
  const keys: string[] = []
  for (const part of parts) {
    const column = plainColumnOf(part, depth)
    if (column?.kind !== 'column' || column.parent || column.path || keys.includes(column.key))
      return false
    keys.push(column.key)
  }
  return true
}

function plainColumnOf(filter: Filter, depth: number): Scalar | undefined {
  if (filter.kind === 'null') return filter.column
  if (filter.kind === 'compare' || filter.kind === 'text') {
    return filter.right.kind === 'value' ? filter.left : undefined
  }
  if (filter.kind !== 'exists') return undefined
  const { where, row, list } = filter
  return where !== FALSE && isPlain(where, depth + 1) && readsOnly(where, row) ? list : undefined
}

function readsOnly(filter: Filter, row: Row): boolean {
  if (isJunction(filter)) return filter.parts.every((part) => readsOnly(part, row))
  const [first] = partsOf(filter)
  return !first || (first as Column).row === row
}

function isJunction(filter: Filter): filter is Junction {
  return filter.kind === 'and' || filter.kind === 'or'
}

function simplifyItems(filter: Exists, assumptions: Assumptions, pass: Pass): Filter {
  const where = simplifyPart(filter.where, assumptions, pass)
  return where === FALSE ? constant(filter.negated) : { ...filter, where }
}

function simplifyPart(filter: Filter, assumptions: Assumptions, pass: Pass): Filter {
  if (isJunction(filter)) return simplifyJunction(filter, assumptions, pass)
  const settled = settle(filter, assumptions)
  if (settled) return settled
  if (filter.kind === 'exists') return simplifyItems(filter, assumptions, pass)
  const dropsNull = isTest(filter) && filter.orNull && isNeverNull(assumptions, filter)
  return dropsNull ? { ...filter, orNull: false } : filter
}

function simplifyJunction(filter: Junction, outer: Assumptions, pass: Pass): Filter {
  const { kind } = filter
  const isAnd = kind === 'and'
  charge(2 + 2 * filter.parts.length)
  const parts = mergeLists(dropAnyItem(filter.parts, isAnd), isAnd)

  // Each part matters only where the others hold (in `and`) or fail (in `or`).
  const whole = within(outer)
  for (const part of parts) assumeStates(whole, part, isAnd)
  for (const states of whole.known.values()) if (!states) return constant(!isAnd)

  const assumptions = within(outer)
  const stateTests = new Map<string, { column: Column; wanted: bigint; index: number }>()
  const results = parts.map((part, index): Filter => {
    if (isJunction(part)) return part
    if (part.kind === 'exists') {
      const settled = settle(part, assumptions)
      if (!settled) assume(assumptions, part, isAnd)
      return settled ?? part
    }
    const [reach] = reachOf(part)
    if (reach && reach.may === reach.must) {
      const { column, may } = reach
      const merged = stateTests.get(column.key)
      if (merged) merged.wanted = isAnd ? merged.wanted & may : merged.wanted | may
      else stateTests.set(column.key, { column, wanted: may, index })
      return constant(isAnd)
    }
    // A test can take over the null check that stands beside it.
    const takesOver = isTest(part) && isNeverNull(whole, part)
    const result = simplifyPart(takesOver ? { ...part, orNull: !isAnd } : part, assumptions, pass)
    assume(assumptions, result, isAnd)
    if (result.kind === 'null' || result.kind === 'type') pass.again = true
    return result
  })

  const depthOf = ({ fields, path }: Column): number => fields.length + (path?.length ?? 0)
  const deepestFirst = [...stateTests.values()].sort(
    (a, b) => depthOf(b.column) - depthOf(a.column),
  )
  for (const { column, wanted, index } of deepestFirst) {
    const first = parts[index] as Filter
    const origin = 'origin' in first ? first.origin : undefined
    const wasNegated = isTest(first) && membershipOf(first)?.negated
    const result = stateTest(column, wanted, statesOf(assumptions, column), origin, wasNegated)
    results[index] = result
    narrow(assumptions, column, isAnd ? wanted : ~wanted)
  }

  results.forEach((part, index) => {
    if (part.kind === 'exists') results[index] = simplifyItems(part, assumptions, pass)
    if (!isJunction(part)) return
    const result = simplifyPart(part, assumptions, pass)
    if (result.kind !== part.kind && result.kind !== 'constant') pass.again = true
    results[index] = result
  })
  return junction(kind, results)
}
