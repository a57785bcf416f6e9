import type { Field } from '../model.js'
import type { Origin } from '../error.js'
import type { Column, DynamicType, Filter, Literal, Test } from '../filter.js'
import { constant, negate } from './logic.js'

// A column is in one of a few states, each a bit: null, or a value. A boolean or an enum has a
// state for each of its values, and a dynamic column one for each type. Tests of states are exact,
// so they can be merged and checked against each other.

export const NULL = 1n
const VALUE = 2n

const DYNAMIC_TYPES: readonly DynamicType[] = [
  'null',
  'undefined',
  'boolean',
  'number',
  'string',
  'date',
  'array',
  'object',
  'bigint',
]

function bit(index: number): bigint {
  return 1n << BigInt(index)
}

export function typeStates(types: readonly DynamicType[]): bigint {
  return types.reduce((states, type) => states | bit(DYNAMIC_TYPES.indexOf(type)), 0n)
}

export function typesIn(states: bigint): DynamicType[] {
  const bits = Number(BigInt.asUintN(DYNAMIC_TYPES.length, states))
  return DYNAMIC_TYPES.filter((_, index) => bits & (1 << index))
}

function valuesOfField(field: Field | undefined): Literal[] | undefined {
  if (field?.kind === 'enum') return [...field.enum.values.keys()]
  return field?.kind === 'scalar' && field.type === 'Boolean' ? [true, false] : undefined
}

export function fieldOf(column: Column): Field | undefined {
  return column.path ? undefined : (column.fields.at(-1) ?? column.itemOf)
}

/** Every value of an enum or boolean field. */
export function valuesOf(column: Column): Literal[] | undefined {
  return column.type === 'list' ? undefined : valuesOfField(fieldOf(column))
}

export function fieldStates(field: Field, isList: boolean, nullable: boolean): bigint {
  const count = (!isList && valuesOfField(field)?.length) || 1
  return bit(count + 1) - VALUE + (nullable ? NULL : 0n)
}

/** The states in which a column does not count as null. */
export function valueStates(column: Column): bigint {
  const { type, path, states } = column
  if (!path || type === 'dynamic') return states & ~NULL
  return typeStates([type === 'list' ? 'array' : (type as DynamicType)])
}

/** The states of a column in which a test may hold, and those in which it must. */
export interface Reach {
  readonly column: Column
  readonly may: bigint
  readonly must: bigint
}

export function reachOf(filter: Filter): Reach[] {
  const exactly = (column: Column, may: bigint): Reach[] => [{ column, may, must: may }]
  const loosely = (column: Column, whenNull: boolean): Reach => {
    const values = valueStates(column)
    const must = whenNull ? column.states & ~values : 0n
    return { column, may: values | must, must }
  }
  switch (filter.kind) {
    case 'null':
      return exactly(filter.column, filter.negated ? valueStates(filter.column) : NULL)
    case 'type':
      return exactly(filter.column, typeStates(filter.types))
    case 'exists':
      return [loosely(filter.list, filter.negated)]
    case 'compare':
    case 'in':
    case 'text': {
      const { left, orNull } = filter
      const values = left.kind === 'column' && valuesOf(left)
      const listed = values && membershipOf(filter)
      if (listed) {
        const holds = (value: Literal): boolean => listed.values.includes(value) !== listed.negated
        const add = (sum: bigint, value: Literal, i: number): bigint =>
          holds(value) ? sum | bit(i + 1) : sum
        return exactly(left, values.reduce(add, orNull ? NULL : 0n))
      }
      const sides = filter.kind === 'in' ? [left] : [left, filter.right]
      return sides.flatMap((side) => (side.kind === 'column' ? loosely(side, orNull) : []))
    }
    default:
      return []
  }
}

/** A test as a list of values that `left` is, or is not, among. */
export function membershipOf(
  test: Test,
): { values: readonly Literal[]; negated: boolean } | undefined {
  if (test.kind === 'in') return test
  if (test.kind === 'text' || test.right.kind !== 'value') return undefined
  const negated = test.operator === 'ne'
  return negated || test.operator === 'eq' ? { values: [test.right.value], negated } : undefined
}

export function among(left: Test['left'], values: readonly Literal[], origin?: Origin): Filter {
  const [value] = values
  if (value === undefined) return constant(false)
  if (values.length > 1) return { kind: 'in', left, values, negated: false, orNull: false, origin }
  const right = { kind: 'value', type: left.type, value } as Test['left']
  return { kind: 'compare', left, operator: 'eq', right, orNull: false, origin }
}

/** The plainest test for `wanted`, given that the column is in one of the `possible` states. */
export function stateTest(
  column: Column,
  wanted: bigint,
  possible: bigint = column.states,
  origin?: Origin,
  preferNegated = false,
): Filter {
  const inside = wanted & possible
  const outside = possible & ~wanted
  if (!inside || !outside) return constant(inside)
  if (column.path) {
    const [types, others] = [typesIn(inside), typesIn(column.states & ~inside)]
    return { kind: 'type', column: { ...column, type: 'dynamic' }, types, others, origin }
  }
  if (inside === NULL || outside === NULL)
    return { kind: 'null', column, negated: outside === NULL }
  const values = valuesOf(column) as Literal[]
  const pick = (states: bigint): Literal[] => values.filter((_, i) => states & bit(i + 1))
  const negated =
    preferNegated && column.type !== 'boolean' && pick(outside).length <= pick(inside).length
  const test = negated
    ? negate(among(column, pick(outside), origin))
    : among(column, pick(inside), origin)
  return { ...(test as Test), orNull: (inside & NULL) > 0n }
}
