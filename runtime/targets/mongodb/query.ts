import type {
  Column,
  Comparison,
  DynamicType,
  Exists,
  Filter,
  Junction,
  Row,
  Test,
} from '../../ir/filter.js'
import { negate } from '../../ir/filters/logic.js'
import { typesIn } from '../../ir/filters/states.js'
import { valueTypes } from '../documents/types.js'
import { comparable, keysOf, searchOf } from '../documents/text.js'
import { and, not, or, type Operators, type Query } from './combine.js'
import { expressionOf } from './expression.js'
import { asList, hasType, listedColumn, mayBeArray, nameOf, onValue, reachable } from './field.js'
import { MONGODB, patternOf } from './pattern.js'

/**
 * A filter as a query on the document, or for `$elemMatch` on one item. At the top, what the query
 * language cannot state becomes `$expr`. That is not allowed in `$elemMatch`, so there it gives nothing.
 */
export function queryOf(filter: Filter, row?: Row): Query | undefined {
  return plain(filter, row) ?? (row ? undefined : { $expr: expressionOf(filter) })
}

function plain(filter: Filter, row: Row | undefined): Query | undefined {
  switch (filter.kind) {
    case 'constant':
      return filter.value ? {} : or([])
    case 'and':
    case 'or':
      return junction(filter, row)
    case 'type':
      if (!isNamed(filter.column, row)) return undefined
      return asList(filter.column, [filter], true) ?? hasType(filter.column, filter.types)
    case 'compare':
    case 'in':
    case 'text':
      return test(filter, row)
    case 'exists': {
      const found = isNamed(filter.list, row) ? someItem(filter) : undefined
      return found && filter.negated ? not(found) : found
    }
    default:
      return undefined
  }
}

/** Whether a dotted path means this column here. */
function isNamed(column: Column, row: Row | undefined): boolean {
  if (column.row.id !== (row?.id ?? 0)) return false
  // A number in a path is both an index and a key to MongoDB.
  if (keysOf(MONGODB, column).some((key) => /^\d+$/.test(`${key}`))) return false
  let root = column
  while (root.parent) root = root.parent
  // `$elemMatch` looks either at the fields of objects, or at items that are neither those nor arrays.
  const types = typesIn(root.states)
  return root === column
    ? !types.includes('array') && !types.includes('object')
    : `${types}` === 'object'
}

function junction({ kind, parts }: Junction, row: Row | undefined): Query | undefined {
  const groups = new Map<unknown, Filter[]>()
  for (const part of parts) {
    const column = listedColumn(part)
    const key = column && isNamed(column, row) ? column.key : part
    if (!groups.get(key)?.push(part)) groups.set(key, [part])
  }
  const queries = [...groups.values()].flatMap((group) => {
    const column = group[1] && listedColumn(group[1])
    return (
      (column && asList(column, group, kind === 'and')) || group.map((part) => queryOf(part, row))
    )
  })
  return queries.includes(undefined) ? undefined : (kind === 'and' ? and : or)(queries as Query[])
}

function test(filter: Test, row: Row | undefined): Query | undefined {
  const { left, orNull, origin } = filter
  const search = searchOf(filter)
  const column = search?.subject ?? left
  const literal =
    filter.kind === 'compare' && filter.right.kind === 'value' ? filter.right.value : undefined
  if (column.kind === 'aggregate' && filter.kind === 'compare' && typeof literal === 'number') {
    const isLength =
      column.where.kind === 'constant' && column.where.value && !column.value && !column.first
    return isLength && isNamed(column.list, row)
      ? length(column.list, filter.operator, literal)
      : undefined
  }
  if (column.kind !== 'column' || !isNamed(column, row)) return undefined
  const listed = listedColumn(filter) && asList(column, [filter], true)
  if (listed) return listed
  if (orNull) {
    const opposite = test(negate(filter) as Test, row)
    return opposite && not(opposite)
  }

  let operators: Operators
  let negated: boolean
  if (search) [operators, negated] = [{ $regex: patternOf(search, origin) }, search.negated]
  else if (filter.kind === 'in') [operators, negated] = [{ $in: filter.values }, filter.negated]
  else if (filter.kind === 'compare' && literal !== undefined) {
    negated = filter.operator === 'ne'
    const name = negated ? 'eq' : filter.operator
    operators = { [`$${name}`]: comparable(MONGODB, literal, name !== 'eq', origin) }
  } else return undefined
  if (!negated) return onValue(column, operators)
  return and([hasType(column, [column.type as DynamicType]), not({ [nameOf(column)]: operators })])
}

function length(list: Column, operator: Comparison, count: number): Query | undefined {
  const name = nameOf(list)
  if (!name || !Number.isInteger(count) || count < 0) return undefined
  // An object could have a key that looks like an index.
  const guard = valueTypes(list).includes('object') ? hasType(list, ['array']) : reachable(list)
  const atLeast = (least: number): Query =>
    least > 0 ? and([{ [`${name}.${least - 1}`]: { $exists: true } }, guard]) : {}
  if (operator === 'eq' || operator === 'ne') {
    const exactly =
      count > 0 ? and([{ [name]: { $size: count } }, reachable(list)]) : not(atLeast(1))
    return operator === 'eq' ? exactly : not(exactly)
  }
  const reaches = atLeast(operator === 'gt' || operator === 'lte' ? count + 1 : count)
  return operator.startsWith('g') ? reaches : not(reaches)
}

function someItem(filter: Exists): Query | undefined {
  const { list, row, where } = filter
  if (where.kind === 'constant') return where.value ? length(list, 'gt', 0) : or([])
  const item = queryOf(where, row)
  if (!item || !mayBeArray(list)) return undefined
  if (Object.keys(item).length === 0) return length(list, 'gt', 0)
  const match = (query: Query): Query | undefined => {
    // A test of a scalar item is a bare object of operators, which cannot hold `$or` or `$and`.
    if (!readsItem(query)) return { [nameOf(list)]: { $elemMatch: query } }
    const keys = Object.keys(query)
    if (`${keys}` === '$or') {
      const parts = (query.$or as Query[]).map(match)
      return parts.includes(undefined) ? undefined : or(parts as Query[])
    }
    if (keys.length > 1 || keys[0]) return undefined
    const operators = query[''] as Operators
    const { $eq, $in = [$eq] } = operators as { $eq?: unknown; $in?: unknown[] }
    const isMembership =
      Object.keys(operators).length === 1 &&
      $in.every((value) => value != null) &&
      `${valueTypes(list)}` === 'array'
    return { [nameOf(list)]: isMembership ? operators : { $elemMatch: operators } }
  }
  const found = match(item)
  return found && and([found, reachable(list)])
}

function readsItem(query: Query): boolean {
  return Object.entries(query).some(
    ([key, value]) => !key || (key.startsWith('$') && (value as Query[]).some(readsItem)),
  )
}
