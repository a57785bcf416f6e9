import { translationOf } from '../../cache/cache.js'
import type { AnyFunction } from '../../ir/attachment.js'
import { ExpressionifyError, WRAP_ADAPTER } from '../../ir/error.js'
import type { Filter } from '../../ir/filter.js'
import { negate } from '../../ir/filters/logic.js'
import type { RelationField } from '../../ir/model.js'
import { countValues } from '../../targets/prisma/count.js'
import { DIALECTS } from '../../targets/prisma/dialect.js'
import { constantWhere } from '../../targets/prisma/fields.js'
import type { Target, Where } from '../../targets/prisma/target.js'
import { toPrismaWhere } from '../../targets/prisma/where.js'
import { walkFilter, walkRelation, type FilterVisitor } from '../call/walk-filter.js'
import type { Position } from '../call/walk-filter.js'
import type { Place } from '../call/site.js'
import { hidesOwnTable, isSubqueryOn, keyColumnsOf, statementOf } from '../statements/sites.js'
import { markerFor, mayBeJoined } from '../statements/markers.js'
import type { Translating } from './context.js'

/** One filter among a call's arguments, whose predicates go into one statement. */
export interface Slot {
  readonly context: Translating
  readonly place: Place
  readonly key: 'where' | 'having' | 'cursor'
  /** Counts the values that the statement binds. Set at the first predicate. */
  statement?: { bound: number } | undefined
}

export function translatePredicate(slot: Slot, fn: AnyFunction, at: Position): Where {
  const { excludes: negated, inverted } = at
  const { view, computed, sql } = slot.context.settings
  // A row on which the predicate throws is on neither side, so it must count against the match.
  const side = translationOf(fn, at.model, { negated, view, computed, sql })
  const target = targetOf(slot, at)
  const isOpposite = negated !== inverted
  const rows = (): Filter => (isOpposite ? negate(side.filter()) : side.filter())
  const written = isOpposite ? toPrismaWhere(rows(), target) : side.where(target)
  return placed(slot, written ?? constantWhere(at.model, true), rows, target, at)
}

/** `filter` gives the rows for which a test is true, or at an inverted position, for which it is false. */
export function translateTest(slot: Slot, filter: Filter, at: Position): Where {
  const target = targetOf(slot, at)
  return placed(slot, toPrismaWhere(filter, target), () => filter, target, at)
}

function targetOf(slot: Slot, at: Position): Target {
  const { context, place, key } = slot
  const { text, reference, embedder } = context.settings
  const { model } = at
  const embed: Target['embed'] =
    embedder && key !== 'having'
      ? (...part) => markerFor(context.markers, mayBeJoined(place.site), ...part)
      : undefined
  const reversed = at.reversed !== at.inverted
  const statement = (slot.statement ??= counterOf(slot, !!embed))
  const groupForSql = embed && embedder?.group
  return { model, text, reference, embed, groupForSql, reversed, statement }
}

/** The `where` if Prisma takes it at this site, or else its filter as SQL, with a NOT if inverted. */
function placed(
  slot: Slot,
  where: Where,
  filter: () => Filter,
  { model, text, embed }: Target,
  at: Position,
): Where {
  const refusal = relationRefusal(slot, where, at)
  if (refusal && !embed) throw refusal
  const taken = refusal ? embed!(filter(), { id: 0, model }, text) : where
  return at.inverted ? { NOT: taken } : taken
}

/**
 * Counts a statement's bound values. Under `withSql` the caller's own come first, as only
 * a predicate can become SQL.
 */
function counterOf({ context, place, key }: Slot, canEmbed: boolean): { bound: number } {
  const { settings } = context
  const { site } = place
  const first = statementOf(place, settings.joinsRelations).site
  const counter = (context.statements ??= new Map()).get(first) ?? { bound: 0 }
  context.statements.set(first, counter)
  if (!canEmbed) return counter
  counter.bound += countValues(site.model, site[key])
  const { capacity } = DIALECTS[settings.schema.provider]
  if (keyColumnsOf(site) > 0) counter.bound = Math.max(counter.bound, 0.9 * capacity)
  return counter
}

/** Why Prisma cannot take the relation filters in a `where` at this site, if it cannot. */
function relationRefusal(
  { place: { site }, key }: Slot,
  where: Where,
  at: Position,
): ExpressionifyError | undefined {
  const takesColumnsOnly =
    key === 'having' || (site.relation && site.operation.finds === 'many' && !site.operation.reads)
  if (takesColumnsOnly) {
    const relation = at.path.length === 0 && findRelation(where, at, () => true)
    if (!relation) return undefined
    return new ExpressionifyError(
      'unsupported-operation',
      `This predicate reads the relation ${at.model.name}.${relation.name}, and Prisma takes only columns in \`having\` and in a nested updateMany or deleteMany.`,
      'Move the predicate to the `where` of a top-level call.',
    )
  }
  if (!hidesOwnTable(site)) return undefined
  const relation = findRelation(where, at, (...part) => isSubqueryOn(site.model, ...part))
  if (!relation) return undefined
  return new ExpressionifyError(
    'needs-sql',
    `This predicate reads other rows of ${site.model.name} through ${relation.name}, and MariaDB cannot run the statement that Prisma writes to change ${site.model.name} at the same time.`,
    `${WRAP_ADAPTER} Or find the ids first, and write by those.`,
  )
}

function findRelation(
  where: Where,
  start: Position,
  matches: (field: RelationField, value: unknown, at: Position) => boolean,
): RelationField | undefined {
  let found: RelationField | undefined
  const visitor: FilterVisitor = {
    relation(value, field, at) {
      if (matches(field, value, at)) found ??= field
      return walkRelation(visitor, value, field, at)
    },
  }
  walkFilter(visitor, where, start)
  return found
}
