import type { AnyFunction } from '../../ir/attachment.js'
import type { RelationField } from '../../ir/model.js'
import type { View } from '../../ir/view.js'
import { presence } from '../../targets/prisma/presence.js'
import type { Where } from '../../targets/prisma/target.js'
import type { Args } from '../call/objects.js'
import { changed, type Place, type Site } from '../call/site.js'
import { wrapPart, wrapWhole } from '../call/traces.js'
import {
  inside,
  namesTests,
  REMOVED,
  topOf,
  walkFilter,
  walkRelation,
} from '../call/walk-filter.js'
import type { Also, FilterVisitor, Position } from '../call/walk-filter.js'
import { columnAt, isComputed, notStored } from '../computed/field.js'
import { rowsGiving } from '../computed/filter.js'
import { testsIn } from '../computed/operators.js'
import type { Translating } from './context.js'
import { translatePredicate, translateTest, type Slot } from './predicate.js'

interface Translator extends FilterVisitor {
  /** How many predicates and tests of computed fields it has met. */
  parts: number
  readonly view: View
}

/** The site with every predicate and computed field in its filters replaced by a `where` object. */
export function translateFilters(context: Translating, place: Place): Site {
  let { site } = place
  if (site.predicate) {
    const slot: Slot = { context, place, key: 'where' }
    const translated = translatePredicate(slot, site.predicate, topOf(site.model))
    const where = context.isShared ? wrapWhole(translated) : translated
    site = changed(site, { predicate: undefined, where })
  }
  for (const key of ['where', 'having', 'cursor'] as const) {
    if (!place.site[key]) continue
    const translator = translatorFor({ context, place, key })
    const where = walkFilter(translator, site[key], topOf(site.model)) as Where
    if (translator.parts > 0) site = changed(site, { [key]: where, holdsPredicate: true })
    else if (context.settings.computed) site = changed(site, { [key]: where })
  }
  return site
}

function translatorFor(slot: Slot): Translator {
  const { context, place, key } = slot
  const { settings } = context
  const traced = (where: Where): Where => {
    translator.parts++
    return context.isShared ? wrapPart(where) : where
  }
  const translator: Translator = {
    parts: 0,
    view: settings.view,
    predicate: (fn, at) => traced(translatePredicate(slot, fn as AnyFunction, at)),
    column(condition, field, at, also, name) {
      if (field || key === 'having' || !isComputed(settings, at.model, name)) return condition
      if (key === 'cursor') throw notStored(at.model, name, 'cursor')
      const column = columnAt(settings, at.model, [name])
      const tests = testsIn(column, condition)
      if (tests.length === 0) return REMOVED
      also(traced(translateTest(slot, rowsGiving(settings, column, tests, !at.inverted), at)))
      context.isNarrowed ||= !place.parent
      return REMOVED
    },
    relation: (value, field, at, also) =>
      field.list
        ? walkRelation(translator, value, field, at)
        : walkToOne(translator, value, field, at, also),
  }
  return translator
}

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
  const rest: Args = {}
  let isMoved = false
  for (const [test, item] of Object.entries(namesTests(value) ? value : { is: value })) {
    const position = inside(at, field, test)
    const { parts } = visitor
    const inner = walkFilter(visitor, item, position)
    if (visitor.parts === parts || !(test === 'isNot' || position.inverted)) {
      rest[test] = inner
      continue
    }
    const differs = { [name]: { is: { NOT: inner } } }
    const absent = presence(at.model, field, false, visitor.view)
    const isNot = absent ? { OR: [absent, differs] } : differs
    if (!position.inverted) also({ NOT: { [name]: { is: inner } } })
    else also(test === 'isNot' ? isNot : { NOT: isNot })
    isMoved = true
  }
  if (isMoved) return Object.keys(rest).length > 0 ? rest : REMOVED
  return namesTests(value) || rest.is !== value ? rest : value
}
