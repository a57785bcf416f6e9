import type { Column, Comparison, Filter, Test } from '../../ir/filter.js'
import { constant } from '../../ir/logic.js'
import { NULL, reachOf, stateTest, typeStates, valueStates } from '../../ir/states.js'

/** What is known to hold at one place in a filter. */
export interface Facts {
  readonly outer: Facts | undefined
  /** The states that a column can still be in, and the answers of tests for values that are not null. */
  readonly known: Map<string, bigint | boolean>
}

export function within(outer: Facts | undefined): Facts {
  return { outer, known: new Map() }
}

function recall(facts: Facts | undefined, key: string): bigint | boolean | undefined {
  for (; facts; facts = facts.outer) {
    const known = facts.known.get(key)
    if (known !== undefined) return known
  }
  return undefined
}

const ABSENT = typeStates(['null', 'undefined'])

export function statesOf(facts: Facts, column: Column): bigint {
  const own = (recall(facts, column.key) as bigint | undefined) ?? column.states
  const { parent } = column
  if (!parent || column.path) return own
  const parentStates = statesOf(facts, parent)
  if (parentStates === NULL) return own & NULL
  return parentStates & NULL || column.fields.at(-1)?.optional ? own : own & ~NULL
}

export function narrow(facts: Facts, column: Column, allowed: bigint): void {
  const states = statesOf(facts, column) & allowed
  facts.known.set(column.key, states)
  const { parent, path } = column
  // Where there is a value, there is also whatever holds it.
  if (!parent || states & (path ? ABSENT : NULL)) return
  const holder = typeStates([typeof path?.at(-1) === 'number' ? 'array' : 'object'])
  narrow(facts, parent, parent.path ? holder : ~NULL)
}

const POSITIVE: Partial<Record<Comparison, Comparison>> = { ne: 'eq', gte: 'lt', gt: 'lte' }

/** What a test of a column against a value asks, and whether it holds when the answer is yes. */
function questionOf(filter: Filter): [key: string, positive: boolean, column: Column] | undefined {
  if (filter.kind !== 'compare' && filter.kind !== 'text') return undefined
  const { left, right } = filter
  if (left.kind !== 'column' || right.kind !== 'value') return undefined
  const opposite = filter.kind === 'compare' && POSITIVE[filter.operator]
  const key = `${left.key} ${left.type} ${opposite || filter.operator} ${right.value.valueOf()}`
  return [key, filter.kind === 'text' ? !filter.negated : !opposite, left]
}

export function assumeStates(facts: Facts, filter: Filter, holds: boolean): void {
  for (const { column, may, must } of reachOf(filter)) narrow(facts, column, holds ? may : ~must)
}

export function assume(facts: Facts, filter: Filter, holds: boolean): void {
  assumeStates(facts, filter, holds)
  const question = questionOf(filter)
  if (question) facts.known.set(question[0], question[1] === holds)
}

/** Whether the facts rule out null in every column that a test reads. */
export function isNeverNull(facts: Facts, test: Test): boolean {
  return reachOf(test).every(({ column }) => !(statesOf(facts, column) & ~valueStates(column)))
}

/** The constant or null check that a test comes to, if the facts decide it. */
export function settle(filter: Filter, facts: Facts): Filter | undefined {
  for (const { column, may, must } of reachOf(filter)) {
    const states = statesOf(facts, column)
    if (!(states & may) || !(states & ~must)) return constant(states & may)
  }
  const [key, positive, column] = questionOf(filter) ?? []
  const answer = key && recall(facts, key)
  if (!column || answer === undefined) return undefined
  const { orNull, origin } = filter as Test
  const values = valueStates(column)
  const wanted = (answer === positive ? values : 0n) | (orNull ? ~values : 0n)
  return stateTest(column, wanted, statesOf(facts, column), origin)
}
