import { decoyIn } from '../../cache/hooks.js'
import { charge, chargeFor } from '../../ir/budget.js'
import type { Column, Comparison, Filter, Test } from '../../ir/filter.js'
import { constant } from '../../ir/filters/logic.js'
import { NULL, reachOf, stateTest, typeStates, valueStates } from '../../ir/filters/states.js'
import { canBeNull, ownerOf } from '../../schema/relations.js'

/** What is known to hold at one place in a filter. */
export interface Assumptions {
  readonly outer: Assumptions | undefined
  /** The states that a column can still be in, and the answers of tests for values that are not null. */
  readonly known: Map<string, bigint | boolean>
}

export function within(outer: Assumptions | undefined): Assumptions {
  return { outer, known: new Map() }
}

function recall(assumptions: Assumptions | undefined, key: string): bigint | boolean | undefined {
  for (; assumptions; assumptions = assumptions.outer) {
    charge(0.1 + key.length / 512)
    const known = assumptions.known.get(key)
    if (known !== undefined) return known
  }
  return undefined
}

const ABSENT = typeStates(['null', 'undefined'])

export function statesOf(assumptions: Assumptions, column: Column): bigint {
  const own = (recall(assumptions, column.key) as bigint | undefined) ?? column.states
  const { parent } = column
  if (!parent || column.path) return own
  const parentStates = statesOf(assumptions, parent)
  if (parentStates === NULL) return own & NULL
  const field = column.fields.at(-1)
  return parentStates & NULL || (field && canBeNull(ownerOf(column), field, column.view))
    ? own
    : own & ~NULL
}

export function narrow(assumptions: Assumptions, column: Column, allowed: bigint): void {
  charge(0.5)
  const states = statesOf(assumptions, column) & allowed
  assumptions.known.set(column.key, states)
  const { parent, path } = column
  // Where there is a value, there is also whatever holds it.
  if (!parent || states & (path ? ABSENT : NULL)) return
  const holder = typeStates([typeof path?.at(-1) === 'number' ? 'array' : 'object'])
  narrow(assumptions, parent, parent.path ? holder : ~NULL)
}

const POSITIVE: Partial<Record<Comparison, Comparison>> = { ne: 'eq', gte: 'lt', gt: 'lte' }

/** The answers that follow from one, for the same value. So `n > 0` rules out a division by zero. */
const IMPLIED: Record<string, readonly (readonly [Comparison, boolean])[]> = {
  'lte false': [['eq', false], ['lt', false]],
  'lt true': [['eq', false], ['lte', true]],
  'eq true': [['lt', false], ['lte', true]],
} // prettier-ignore

/** What a test of a column against a value asks, and whether it holds when the answer is yes. */
function questionOf(
  filter: Filter,
  instead?: Comparison,
): [key: string, positive: boolean, column: Column] | undefined {
  if (filter.kind !== 'compare' && filter.kind !== 'text') return undefined
  const { left, right } = filter
  if (left.kind !== 'column' || right.kind !== 'value') return undefined
  const opposite = filter.kind === 'compare' && POSITIVE[filter.operator]
  // The cache takes a captured value to differ from all others, which only simplifies less.
  const value = decoyIn(right) ?? `=${right.value.valueOf()}`
  const key = `${left.key} ${left.type} ${instead ?? (opposite || filter.operator)} ${value}`
  chargeFor(key)
  return [key, filter.kind === 'text' ? !filter.negated : !opposite, left]
}

export function assumeStates(assumptions: Assumptions, filter: Filter, holds: boolean): void {
  for (const { column, may, must } of reachOf(filter))
    narrow(assumptions, column, holds ? may : ~must)
}

export function assume(assumptions: Assumptions, filter: Filter, holds: boolean): void {
  assumeStates(assumptions, filter, holds)
  const question = questionOf(filter)
  if (!question) return
  const [key, positive, { type }] = question
  assumptions.known.set(key, positive === holds)
  if (filter.kind !== 'compare' || (type !== 'number' && type !== 'bigint')) return
  const asked = POSITIVE[filter.operator] ?? filter.operator
  for (const [operator, answer] of IMPLIED[`${asked} ${positive === holds}`] ?? []) {
    assumptions.known.set(questionOf(filter, operator)![0], answer)
  }
}

/** Whether the assumptions rule out null in every column that a test reads. */
export function isNeverNull(assumptions: Assumptions, test: Test): boolean {
  return reachOf(test).every(
    ({ column }) => !(statesOf(assumptions, column) & ~valueStates(column)),
  )
}

/** The constant or null check that a test comes to, if the assumptions decide it. */
export function settle(filter: Filter, assumptions: Assumptions): Filter | undefined {
  for (const { column, may, must } of reachOf(filter)) {
    const states = statesOf(assumptions, column)
    if (!(states & may) || !(states & ~must)) return constant(states & may)
  }
  const [key, positive, column] = questionOf(filter) ?? []
  const answer = key && recall(assumptions, key)
  if (!column || answer === undefined) return undefined
  const { orNull, origin } = filter as Test
  const values = valueStates(column)
  const wanted = (answer === positive ? values : 0n) | (orNull ? ~values : 0n)
  return stateTest(column, wanted, statesOf(assumptions, column), origin)
}
