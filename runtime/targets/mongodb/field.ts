import { charge, chargeFor } from '../../ir/budget.js'
import type { Column, DynamicType, Filter, Literal, Test } from '../../ir/filter.js'
import { membershipOf, typesIn } from '../../ir/filters/states.js'
import { comparable } from '../documents/text.js'
import { isAbsence, typeOfValue, valueTypes } from '../documents/types.js'
import { and, not, or, type Operators, type Query } from './combine.js'
import { MONGODB } from './pattern.js'

const IS_ARRAY = { $type: 'array' }

export function mayBeArray(column: Column): boolean {
  return valueTypes(column).includes('array')
}

/** An item of a scalar list has the name ''. */
export function nameOf(column: Column): string {
  chargeFor(column.key)
  return column.path?.join('.') ?? ''
}

/** A dotted path reaches into arrays, and JavaScript does not. This holds where it meets none. */
export function reachable({ parent }: Column): Query {
  if (!parent) return {}
  return and([reachable(parent), mayBeArray(parent) ? not({ [nameOf(parent)]: IS_ARRAY }) : {}])
}

/** A test of the field's own value, where MongoDB would also try each item of an array. */
export function onValue(column: Column, operators: Operators, holdsWhenMissing = false): Query {
  const name = nameOf(column)
  const test = and([{ [name]: operators }, mayBeArray(column) ? not({ [name]: IS_ARRAY }) : {}])
  const guard = reachable(column)
  if (!holdsWhenMissing) return and([test, guard])
  return Object.keys(guard).length > 0 ? or([test, not(guard)]) : test
}

export function hasType(column: Column, types: readonly DynamicType[]): Query {
  const others = typesIn(column.states).filter((type) => !types.includes(type))
  // An ObjectId and every other BSON type counts as an object, so that side is never listed.
  const isPresence = others.every(isAbsence) && !types.some(isAbsence) && !mayBeArray(column)
  if (types.includes('object') || isPresence) return not(hasType(column, others))
  const name = nameOf(column)
  const isNullish = types.includes('null') && types.includes('undefined')
  const aliases = types
    .filter((type) => type !== 'array' && type !== 'undefined' && !(isNullish && type === 'null'))
    .map((type) => (type === 'boolean' ? 'bool' : type === 'bigint' ? 'number' : type))
  const parts: Query[] = []
  if (types.includes('undefined'))
    parts.push(onValue(column, isNullish ? { $eq: null } : { $exists: false }, true))
  if (aliases.length > 0)
    parts.push(onValue(column, { $type: aliases.length > 1 ? aliases : aliases[0] }))
  if (types.includes('array')) parts.push(and([{ [name]: IS_ARRAY }, reachable(column)]))
  return or(parts)
}

/** The column that a filter tests, if it only asks for its type or for equality with literals. */
export function listedColumn(filter: Filter): Column | undefined {
  if (filter.kind === 'type') return filter.column
  const isListed = (filter.kind === 'in' || filter.kind === 'compare') && membershipOf(filter)
  return isListed && filter.left.kind === 'column' ? filter.left : undefined
}

/**
 * Several such tests of one column as a single list, if they come to that:
 *
 *     is true, or a number but 0, or text but ''   becomes   { $nin: [null, false, 0, ''] }
 */
export function asList(
  column: Column,
  tests: readonly Filter[],
  isAnd: boolean,
): Query | undefined {
  if (`${valueTypes(column)}` === 'array') return undefined
  const keyOf = (value: unknown): unknown => (value instanceof Date ? `\0${+value}` : value)
  const literals = new Map<unknown, Literal>()
  if (valueTypes(column).includes('boolean')) literals.set(false, false).set(true, true)
  const checks = tests.map((test): ((type: DynamicType, value?: Literal) => boolean) => {
    if (test.kind === 'type') return (type) => test.types.includes(type)
    const { left, orNull, origin } = test as Test
    const { values, negated } = membershipOf(test as Test)!
    for (const value of values)
      literals.set(keyOf(value), comparable(MONGODB, value, false, origin))
    const keys = new Set(values.map(keyOf))
    return (type, value) => (type === left.type ? keys.has(keyOf(value)) !== negated : orNull)
  })
  charge((literals.size * checks.length) / 2)
  const holds = (type: DynamicType, value?: Literal): boolean =>
    checks[isAnd ? 'every' : 'some']((check) => check(type, value))

  const absent = typesIn(column.states)
    .filter(isAbsence)
    .map((type) => holds(type))
  const unlisted = valueTypes(column).flatMap((type) => (type === 'boolean' ? [] : holds(type)))
  if (new Set(absent).size > 1 || new Set(unlisted).size > 1) return undefined
  const usually = unlisted[0] ?? absent[0] ?? false
  const values = [...literals.values()].filter(
    (value) => holds(typeOfValue(value) as DynamicType, value) !== usually,
  )
  const withNull = absent[0] === !usually
  const list = withNull ? [null, ...values] : values
  const among =
    list.length > 0
      ? onValue(column, list.length > 1 ? { $in: list } : { $eq: list[0] }, withNull)
      : or([])
  return usually ? not(among) : among
}
