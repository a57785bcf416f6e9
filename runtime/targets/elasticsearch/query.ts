import { ExpressionifyError, type Origin } from '../../ir/error.js'
import type { Column, Exists, Filter, Row, Test, TypeTest } from '../../ir/filter.js'
import { negate } from '../../ir/filters/logic.js'
import { membershipOf, typesIn } from '../../ir/filters/states.js'
import { cannotState, nameOfOperation, unknownType } from '../documents/errors.js'
import { keysOf, searchOf } from '../documents/text.js'
import { isAbsence, valueTypes, type OwnTypes } from '../documents/types.js'
import {
  and,
  constant,
  ELASTICSEARCH,
  not,
  or,
  type ElasticsearchQuery as Query,
} from './combine.js'
import { indexedAt, type IndexField, type Mapping } from './mapping.js'
import { otherThan, termQuery } from './terms.js'

/** The document, or the item of a list, that a query is about. */
interface Scope {
  readonly row: Row | undefined
  /** From the root, with `*` for the items of a list. */
  readonly path: readonly string[]
  readonly ownTypes: OwnTypes
  readonly mapping: Mapping
}

const OWN_FIELD = 'Index the result as a field of its own.'

function pathOf(column: Column, scope: Scope, origin: Origin | undefined): string[] {
  if (column.row.id !== (scope.row?.id ?? 0)) {
    throw cannotState(
      ELASTICSEARCH,
      'a test of an item that also reads what holds it',
      OWN_FIELD,
      origin,
    )
  }
  const keys = keysOf(ELASTICSEARCH, column, origin)
  if (keys.some((key) => typeof key === 'number')) {
    throw cannotState(
      ELASTICSEARCH,
      'the position of an item in a list',
      'Use some() or includes().',
      origin,
    )
  }
  return [...scope.path, ...(keys as string[])]
}

/** The path of a column whose type matters. */
function typedPath(column: Column, scope: Scope, origin: Origin | undefined): string[] {
  if (column.parent?.parent) typedPath(column.parent, scope, origin)
  const path = pathOf(column, scope, origin)
  if (valueTypes(column).length > 1) throw unknownType(path.join('.'), origin)
  return path
}

function hasValue({ name }: IndexField): Query {
  return { exists: { field: name } }
}

export function queryOf(filter: Filter, scope: Scope): Query {
  switch (filter.kind) {
    case 'constant':
      return constant(filter.value)
    case 'and':
    case 'or':
      return (filter.kind === 'and' ? and : or)(filter.parts.map((part) => queryOf(part, scope)))
    case 'type':
      return presence(filter, scope)
    case 'compare':
    case 'in':
    case 'text':
      return test(filter, scope)
    case 'exists':
      return filter.negated ? not(someItem(filter, scope)) : someItem(filter, scope)
    default:
      throw new TypeError(`A filter on documents has no ${filter.kind} test`)
  }
}

/** An index shows three states of a field: it has a value, it has none, or what holds it is missing. */
function presence({ column, types, origin }: TypeTest, scope: Scope): Query {
  const path = pathOf(column, scope, origin)
  const name = path.filter((key) => key !== '*').join('.')
  const own = scope.ownTypes(path)
  const [values, absences] = [false, true].map(
    (absent) =>
      new Set(own.filter((type) => isAbsence(type) === absent).map((type) => types.includes(type))),
  ) as [Set<boolean>, Set<boolean>]
  if (values.size > 1) throw unknownType(path.join('.'), origin)
  if (absences.size > 1) {
    throw cannotState(
      ELASTICSEARCH,
      `whether ${name} is null or missing`,
      'Compare it with == null, which holds for both.',
      origin,
    )
  }
  const withValue = values.has(true)
  const withNone = absences.size > 0 ? absences.has(true) : withValue
  // A field that is only tested for null can have any type, and is taken not to be a list.
  if (withValue !== withNone && own.includes('array') && !own.includes('boolean')) {
    typedPath(column, scope, origin)
    const hint = `If every document has the list, say so: { types: { '${name}': 'string[]' } }.`
    throw cannotState(ELASTICSEARCH, `whether ${name} is empty or missing`, hint, origin)
  }
  const exists = (at: readonly string[]): Query => hasValue(indexedAt(scope.mapping, at))
  const here =
    withValue === withNone ? constant(withValue) : withValue ? exists(path) : not(exists(path))
  const withoutHolder = types.includes('undefined')
  const { parent } = column
  if (withoutHolder === withNone || !parent || typesIn(parent.states).length === 1) return here
  const holder = exists(typedPath(parent, scope, origin))
  return withoutHolder ? or([not(holder), here]) : and([holder, here])
}

function test(filter: Test, scope: Scope): Query {
  const { left, orNull, origin } = filter
  if (orNull) return not(test(negate(filter) as Test, scope))
  if (left.kind === 'aggregate' && left.first) {
    throw new ExpressionifyError(
      'order-dependent',
      'This callback can throw on a null, so the result depends on which item comes first, and an index keeps no order.',
      'Use ?. or test for null inside the callback.',
      origin,
    )
  }
  const column = searchOf(filter)?.subject ?? left
  const field =
    column.kind === 'column' && indexedAt(scope.mapping, typedPath(column, scope, origin))
  const found = field && termQuery(field, filter)
  if (!found) {
    // A length is more likely a matter of type than of arithmetic.
    const source = left.kind === 'aggregate' ? left.list : left.kind === 'computed' && left.args[0]
    if (source && source.kind === 'column') typedPath(source, scope, origin)
    const isOnText =
      column.kind === 'computed' &&
      column.args[0]?.type === 'string' &&
      column.operation !== 'length'
    const what = isOnText
      ? nameOfOperation(column.operation)
      : 'a count, a calculation or a comparison of two fields'
    throw cannotState(ELASTICSEARCH, what, OWN_FIELD, origin)
  }
  return found.negated ? and([hasValue(field), not(found.query)]) : found.query
}

function someItem({ list, row, where, origin }: Exists, outer: Scope): Query {
  const scope = { ...outer, row, path: [...typedPath(list, outer, origin), '*'] }
  const [type, ...others] = scope.ownTypes(scope.path)
  if (others.length > 0) throw unknownType(scope.path.join('.'), origin)
  const field = indexedAt(scope.mapping, scope.path)
  if (type === 'object') return { nested: { path: field.name, query: queryOf(where, scope) } }

  // The values of a plain list are indexed together, so one query must say all about one value.
  const someValue = (filter: Filter): Query => {
    if (filter.kind === 'constant') return filter.value ? hasValue(field) : constant(false)
    if (filter.kind === 'or') return or(filter.parts.map(someValue))
    const among =
      (filter.kind === 'in' || filter.kind === 'compare') &&
      filter.left.kind === 'column' &&
      membershipOf(filter)
    if (among && among.negated) return otherThan(field, among.values, origin)
    const query = queryOf(filter, scope)
    const isSingle = (each: Query): boolean =>
      !('bool' in each) || !!each.bool.should?.every(isSingle)
    if (isSingle(query)) return query
    throw cannotState(
      ELASTICSEARCH,
      'several tests, or a negated search, of one value in a plain list',
      'Map the list as nested objects.',
      origin,
    )
  }
  return someValue(where)
}
