// SQL for a count or a sum is best written in one way for a whole table, and in another for a few
// rows. So once no extension can change a call any more, its markers are issued again for its scope.

import type { Comparison } from '../../ir/filter.js'
import type { Model, ScalarField } from '../../ir/model.js'
import { hasIndexOn } from '../../schema/indexes.js'
import { UNUSUAL } from '../../schema/storable.js'
import type { Narrowing, Reach } from '../../ir/filters/scope.js'
import { isArgs, isGiven, isOperators, type Args } from '../arguments/objects.js'
import { topOf, walkFilter, type FilterVisitor } from '../arguments/walk-filter.js'
import { isRead, takesUniqueKey } from '../arguments/walk.js'
import type { Embedder } from '../embedding.js'
import { embeddingOf, type Query } from '../translate/query.js'
import { canBecomeSql } from './lists.js'

/** A longer list is not worth binding a second time. */
const MAX_LIST = 200

const OPERATORS = new Map<string, Comparison | 'in'>([
  ['equals', 'eq'],
  ['in', 'in'],
  ['lt', 'lt'],
  ['lte', 'lte'],
  ['gt', 'gt'],
  ['gte', 'gte'],
])

type Entry = readonly [key: string, condition: unknown]

export function fitToScope(query: Query, model: Model, args: Args): Args {
  const { embedder } = query.settings
  if (!embedder || !readsTotals(embedder, args.where)) return args
  const { operation } = query
  const required = requiredIn(args.where)
  const isSorted = required.some(([, condition]) => embedder.roleOf(condition) === 'sortedTotals')
  const others = required.filter(
    ([key, condition]) =>
      !readsTotals(embedder, { [key]: condition }) && embedder.roleOf(condition) !== 'filler',
  )
  const narrowing = others.flatMap(([key, condition]) =>
    embedder.roleOf(condition) ? [] : narrowingOf(model, key, condition),
  )
  let reach: Reach = others.length > 0 ? 'some' : 'all'
  if (!isSorted && stopsEarly(model, operation, args)) reach = 'few'
  if (narrowing.some((test) => picksFew(model, test))) reach = 'few'
  if (takesUniqueKey({ model, operation, args })) reach = 'one'
  // A write may be sent in several statements, between which the narrowing columns change.
  const scope = { reach, narrowing: isRead(operation) ? narrowing : [] }

  const visitor: FilterVisitor = {
    column: (condition, _field, { isRequired }) =>
      hasTotals(embedder, condition)
        ? embeddingOf(query).refit(condition, scope, isRequired)
        : condition,
    relation: (value) => value,
  }
  return { ...args, where: walkFilter(visitor, args.where, topOf(model)) }
}

function hasTotals(embedder: Embedder, condition: unknown): boolean {
  const role = embedder.roleOf(condition)
  return role === 'totals' || role === 'sortedTotals'
}

/** Whether a filter has a marker on its own row whose SQL depends on the scope. */
function readsTotals(embedder: Embedder, where: unknown): boolean {
  if (Array.isArray(where)) return where.some((part) => readsTotals(embedder, part))
  if (!isArgs(where)) return false
  for (const key in where) {
    const isFound = /^(AND|OR|NOT)$/.test(key)
      ? readsTotals(embedder, where[key])
      : hasTotals(embedder, where[key])
    if (isFound) return true
  }
  return false
}

/** The conditions that every row of the result passes. */
function requiredIn(where: unknown): Entry[] {
  if (Array.isArray(where)) return where.flatMap(requiredIn)
  if (!isArgs(where) || !isGiven(where)) return []
  return Object.entries(where).flatMap(([key, item]): Entry[] => {
    const isOnlyChoice = key === 'OR' && Array.isArray(item) && item.length === 1
    if (key === 'AND' || isOnlyChoice) return requiredIn(item)
    return isGiven(item) ? [[key, item]] : []
  })
}

/** The tests in a column's condition that our SQL can repeat with the same meaning. */
function narrowingOf(model: Model, name: string, condition: unknown): Narrowing[] {
  const field = model.fields.get(name) as ScalarField | undefined
  const tests = isOperators(condition) ? condition : { equals: condition }
  if (!field || field.list || tests.mode) return []
  return Object.entries(tests).flatMap(([key, value]) => {
    const operator = OPERATORS.get(key)
    const values: unknown[] = operator === 'in' && Array.isArray(value) ? value : [value]
    const isFit =
      operator !== undefined &&
      values.length > 0 &&
      values.length <= MAX_LIST &&
      canBecomeSql(field, values) &&
      values.every((it) => typeof it !== 'string' || !UNUSUAL.test(it))
    return isFit ? { field, operator, values: values as Narrowing['values'] } : []
  })
}

/** A number or a text has an index so that each value picks few rows. */
function picksFew(model: Model, { field, operator }: Narrowing): boolean {
  return (operator === 'eq' || operator === 'in') && hasIndexOn(model, [field.name])
}

/** Whether the database can stop at the last row that is asked for. To sort, it needs them all. */
function stopsEarly(model: Model, operation: string, args: Args): boolean {
  if (![args.take, args.limit].some(isGiven) && !operation.startsWith('findFirst')) return false
  const [first] = [args.orderBy].flat()
  const [name] = isArgs(first) ? Object.keys(first) : []
  return name === undefined || hasIndexOn(model, [name])
}
