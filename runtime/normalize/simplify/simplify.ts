import type {
  Column,
  Exists,
  Filter,
  Junction,
  Literal,
  Row,
  Scalar,
  Test,
} from '../../ir/filter.js'
import {
  assume,
  assumeStates,
  isNeverNull,
  narrow,
  settle,
  statesOf,
  within,
  type Facts,
} from './assumptions.js'
import { constant, FALSE, junction, negate } from '../../ir/logic.js'
import { checkSize, partsOf } from '../../ir/parts.js'
import { among, membershipOf, reachOf, stateTest } from '../../ir/states.js'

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
export function tidy(filter: Filter): Filter {
  if (isPlain(filter)) return filter
  checkSize(filter)
  for (let round = 0; round < 4; round++) {
    const pass: Pass = { again: false }
    filter = simplify(filter, within(undefined), pass)
    if (!pass.again) break
  }
  return filter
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

function isTest(filter: Filter): filter is Test {
  return filter.kind === 'compare' || filter.kind === 'in' || filter.kind === 'text'
}

function isJunction(filter: Filter): filter is Junction {
  return filter.kind === 'and' || filter.kind === 'or'
}

function simplifyItems(filter: Exists, facts: Facts, pass: Pass): Filter {
  const where = simplify(filter.where, facts, pass)
  return where === FALSE ? constant(filter.negated) : { ...filter, where }
}

function simplify(filter: Filter, facts: Facts, pass: Pass): Filter {
  if (isJunction(filter)) return simplifyJunction(filter, facts, pass)
  const settled = settle(filter, facts)
  if (settled) return settled
  if (filter.kind === 'exists') return simplifyItems(filter, facts, pass)
  const dropsNull = isTest(filter) && filter.orNull && isNeverNull(facts, filter)
  return dropsNull ? { ...filter, orNull: false } : filter
}

function simplifyJunction(filter: Junction, outer: Facts, pass: Pass): Filter {
  const { kind } = filter
  const isAnd = kind === 'and'
  const parts = mergeLists(filter.parts, isAnd)

  // Each part matters only where the others hold (in `and`) or fail (in `or`).
  const whole = within(outer)
  for (const part of parts) assumeStates(whole, part, isAnd)
  for (const states of whole.known.values()) if (!states) return constant(!isAnd)

  const facts = within(outer)
  const stateTests = new Map<string, { column: Column; wanted: bigint; index: number }>()
  const results = parts.map((part, index): Filter => {
    if (isJunction(part)) return part
    if (part.kind === 'exists') {
      const settled = settle(part, facts)
      if (!settled) assume(facts, part, isAnd)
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
    const result = simplify(takesOver ? { ...part, orNull: !isAnd } : part, facts, pass)
    assume(facts, result, isAnd)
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
    const result = stateTest(column, wanted, statesOf(facts, column), origin, wasNegated)
    results[index] = result
    narrow(facts, column, isAnd ? wanted : ~wanted)
  }

  results.forEach((part, index) => {
    if (part.kind === 'exists') results[index] = simplifyItems(part, facts, pass)
    if (!isJunction(part)) return
    const result = simplify(part, facts, pass)
    if (result.kind !== part.kind && result.kind !== 'constant') pass.again = true
    results[index] = result
  })
  return junction(kind, results)
}

/** Turns `a = 1 or a = 2` into one `in`, and `a != 1 and a != 2` into its negation. */
function mergeLists(parts: readonly Filter[], isAnd: boolean): Filter[] {
  const runs = new Map<unknown, Test[]>()
  const slots: (Filter | Test[])[] = []
  for (const part of new Set(parts)) {
    if (!isTest(part) || membershipOf(part)?.negated !== isAnd) {
      slots.push(part)
      continue
    }
    const { left } = part
    const key = left.kind === 'column' ? left.key + left.type : left
    const run = runs.get(key)
    if (run) run.push(part)
    else slots.push(runs.set(key, [part]).get(key) as Test[])
  }
  return slots.map((run) => {
    if (!Array.isArray(run)) return run
    const first = run[0] as Test
    if (run.length === 1) return first
    const values = new Map<unknown, Literal>()
    for (const test of run) {
      for (const value of membershipOf(test)?.values ?? []) values.set(value.valueOf(), value)
    }
    const list = among(first.left, [...values.values()], first.origin)
    const orNull = isAnd ? run.every((test) => test.orNull) : run.some((test) => test.orNull)
    return { ...((isAnd ? negate(list) : list) as Test), orNull }
  })
}
