import type { AnyFunction } from '../../ir/attachment.js'
import { ExpressionifyError } from '../../ir/error.js'
import type { RelationField } from '../../ir/model.js'
import type { View } from '../../ir/view.js'
import { absence } from '../../targets/prisma/presence.js'
import { copyOf, isOperators, rewrite, type Args } from '../arguments/objects.js'
import { refuseSpread } from '../arguments/other-extensions.js'
import { wrapPart, wrapWhole } from '../arguments/traces.js'
import {
  inside,
  namesTests,
  REMOVED,
  topOf,
  walkFilter,
  walkRelation,
  type Also,
  type FilterVisitor,
  type Position,
} from '../arguments/walk-filter.js'
import { isRead, takesUniqueKey, type FilterKey, type Site } from '../arguments/walk.js'
import { columnAt, isComputed, notStored } from '../computed/field.js'
import { rowsGiving } from '../computed/filter.js'
import { testsIn } from '../computed/operators.js'
import { translatePredicate, translateSides, type Slot } from './predicate.js'
import type { Query } from './query.js'

/** Prisma reads a function as an empty object in several places, which would drop the filter. */
export function refuseFunction(place: string): never {
  throw new ExpressionifyError(
    'invalid-argument',
    `A function cannot stand for ${place}.`,
    place.startsWith('the data')
      ? 'Only `data` at the top of an update, and `update` at the top of an upsert, may be a function. Update a related model in a call of its own.'
      : 'A predicate goes in `where`, or under AND, OR, NOT, some, every, none, is or isNot. Beside a unique key, put it under AND.',
  )
}

interface Translator extends FilterVisitor {
  /** How many predicates and tests of computed fields it has met. */
  parts: number
  readonly view: View
}

/** A filter with every predicate and computed field in it replaced by a `where` object. */
export function translateFilter(query: Query, where: unknown, site: Site, key: FilterKey): unknown {
  const isWhole = typeof where === 'function'
  if (isWhole && key === 'where' && takesUniqueKey(site)) refuseFunction('a unique key')
  const slot: Slot = { query, site, key, where, statement: undefined }
  // Later steps must find the predicate again in a write, or once other extensions have had it.
  const leavesTrace = query.shared || !isRead(query.operation)

  if (isWhole && key !== 'cursor') {
    if (site.parent || key !== 'where') query.hasOtherFilter = true
    const translated = translatePredicate(slot, where as AnyFunction, topOf(site.model))
    return leavesTrace ? wrapWhole(translated) : translated
  }
  query.hasOtherFilter = true
  return translateObject(slot, leavesTrace)
}

function translateObject(slot: Slot, leavesTrace: boolean): unknown {
  const { query, site, key, where } = slot
  const visitor: Translator = {
    parts: 0,
    view: query.settings.view,
    predicate(fn, at) {
      visitor.parts++
      if (key === 'cursor') refuseFunction('`cursor`, or for any part of it')
      const translated = translatePredicate(slot, fn as AnyFunction, at)
      return leavesTrace ? wrapPart(translated) : translated
    },
    enter: refuseSpread,
    column(condition, field, at, also, name) {
      const { settings } = query
      if (!field && key !== 'having' && isComputed(settings, at.model, name)) {
        if (key === 'cursor') throw notStored(at.model, name, 'cursor')
        const column = columnAt(settings, at.model, [name])
        const tests = testsIn(column, condition)
        if (tests.length === 0) return REMOVED
        visitor.parts++
        const part = translateSides(slot, (side) => rowsGiving(settings, column, tests, side), at)
        also(leavesTrace ? wrapPart(part) : part)
        query.isNarrowed ||= !site.parent
        return REMOVED
      }
      const isJson = field?.kind === 'scalar' && field.type === 'Json'
      const holdsFunction =
        typeof condition === 'function' ||
        (!isJson && isOperators(condition) && Object.values(condition).some(isFunction))
      return holdsFunction ? refuseFunction(`the value of ${name}`) : condition
    },
    relation(value, field, at, also) {
      if (!field.list) return walkToOne(visitor, value, field, at, also)
      if (isFunction(value)) refuseFunction(`the filter of the list ${field.name}`)
      return walkRelation(visitor, value, field, at)
    },
  }
  return walkFilter(visitor, where, topOf(site.model))
}

const isFunction = (value: unknown): boolean => typeof value === 'function'

/**
 * Prisma makes a to-one filter a join in a read and a subquery in a write, and under a NOT the two
 * treat unknown results and Json differently. So one that holds a predicate is written again, as an
 * `is` that SQL reads through no NOT.
 */
function walkToOne(
  visitor: Translator,
  value: unknown,
  field: RelationField,
  at: Position,
  also: Also,
): unknown {
  const { name } = field
  const tests = namesTests(value) ? value : { is: value }
  let isMoved = false
  const rest = rewrite(tests, (item, test) => {
    if (test !== 'is' && test !== 'isNot') return isFunction(item) ? refuseFunction(test) : item
    const position = inside(at, field, test)
    const { parts } = visitor
    const inner = walkFilter(visitor, item, position)
    if (visitor.parts === parts || !(test === 'isNot' || position.inverted)) return inner
    const differs = { [name]: { is: { NOT: inner } } }
    const absent = absence(at.model, field, visitor.view)
    const isNot = absent ? { OR: [absent, differs] } : differs
    if (!position.inverted) also({ NOT: { [name]: { is: inner } } })
    else also(test === 'isNot' ? isNot : { NOT: isNot })
    isMoved = true
    return undefined
  }) as Args
  if (!isMoved) return rest === tests ? value : rest
  const left = copyOf(rest)
  for (const test in left) if (left[test] === undefined) delete left[test]
  return Object.keys(left).length > 0 ? left : REMOVED
}
