// SQL for a count or a sum is best written in one way for a whole table, and in another for a few
// rows. So once no extension can change a call any more, its markers are issued again for its scope.

import type { Comparison } from '../../ir/filter.js'
import type { Model, ScalarField } from '../../ir/model.js'
import { hasIndexOn } from '../../schema/indexes.js'
import { UNUSUAL } from '../../schema/storable.js'
import type { Narrowing, Reach } from '../../ir/filters/scope.js'
import { conjuncts, isArgs, isLogic, isOperators, type Args } from '../call/objects.js'
import { changed, takesUniqueKey, type Site } from '../call/site.js'
import { topOf, walkFilter, type FilterVisitor } from '../call/walk-filter.js'
import type { Embedder, Embedding } from '../embedding.js'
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

export function fitToScope(embedder: Embedder, call: Site, embedding: () => Embedding): Site {
  const { model, operation, where } = call
  if (!readsTotals(embedder, where)) return call
  const required = conjuncts(where).flatMap((part) => Object.entries(part))
  const isSorted = required.some(([, condition]) => embedder.roleOf(condition) === 'sortedTotals')
  const others = required.filter(
    ([key, condition]) =>
      !readsTotals(embedder, { [key]: condition }) && embedder.roleOf(condition) !== 'filler',
  )
  const narrowing = others.flatMap(([key, condition]) =>
    embedder.roleOf(condition) ? [] : narrowingOf(model, key, condition),
  )
  let reach: Reach = others.length > 0 ? 'some' : 'all'
  if (!isSorted && stopsEarly(call)) reach = 'few'
  if (narrowing.some((test) => picksFew(model, test))) reach = 'few'
  if (takesUniqueKey(call)) reach = 'one'
  // A write may be sent in several statements, between which the narrowing columns change.
  const scope = { reach, narrowing: operation.reads ? narrowing : [] }

  const visitor: FilterVisitor = {
    column: (condition, _field, { isRequired }) =>
      hasTotals(embedder, condition) ? embedding().refit(condition, scope, isRequired) : condition,
    relation: (value) => value,
  }
  return changed(call, { where: walkFilter(visitor, where, topOf(model)) as Args })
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
    const isFound = isLogic(key)
      ? readsTotals(embedder, where[key])
      : hasTotals(embedder, where[key])
    if (isFound) return true
  }
  return false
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
function stopsEarly({ model, operation, options = {} }: Site): boolean {
  if (!('take' in options || 'limit' in options || operation.finds === 'first')) return false
  const [first] = [options.orderBy].flat()
  const [name] = isArgs(first) ? Object.keys(first) : []
  return name === undefined || hasIndexOn(model, [name])
}
