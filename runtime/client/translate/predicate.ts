import { isSpreadPredicate } from '../../predicates/composition.js'
import type { Filter } from '../../ir/filter.js'
import { negate } from '../../ir/logic.js'
import { filterOf } from '../../normalize/shortcut/shortcut.js'
import type { Model, RelationField } from '../../ir/model.js'
import type { Target, Where } from '../../targets/prisma/target.js'
import { toPrismaWhere } from '../../targets/prisma/where.js'
import type { AnyFunction } from '../../ir/attachment.js'
import { ExpressionifyError } from '../../ir/error.js'
import {
  copyOf,
  embeddingOf,
  isArgs,
  narrowed,
  refuseFunction,
  rewrite,
  type Args,
  type Query,
} from '../arguments/objects.js'

/** What Prisma takes in a filter's place. */
export type Place = 'where' | 'unique' | 'scalar' | 'having'

// A position in a filter is a sum of these.
/** A match here counts against the row, as under NOT or `none`. */
const EXCLUDES = 1
/** SQL reads this place through a NOT, as under `every`, where an unknown result stays unknown. */
const INVERTED = 2
/** An odd number of NOT and `isNot` keys stand above, which changes Prisma's Json filters. */
const REVERSED = 4
const NOT = EXCLUDES | INVERTED | REVERSED

/** A filter with every predicate in it replaced by a `where` object. */
export function translateFilter(query: Query, model: Model, value: unknown, place: Place): unknown {
  if (place === 'unique') refuseFunction(value, 'a unique key')
  const where = walk(query, model, value, place, 0)
  // Under AND, the fields that another extension spreads over it cannot overwrite ours.
  return query.shared && typeof value === 'function' ? { AND: [{ AND: where }] } : where
}

export function refuseSpread(where: object): void {
  if (!isSpreadPredicate(where)) return
  throw new ExpressionifyError(
    'invalid-argument',
    'A predicate was spread into this filter, and spreading a function drops it.',
    'Write { AND: [predicate], ...fields } instead of { ...predicate, ...fields }.',
  )
}

function walk(query: Query, model: Model, value: unknown, place: Place, position: number): unknown {
  if (typeof value === 'function') {
    const negated = !!(position & EXCLUDES)
    const inverted = !!(position & INVERTED)
    const { computed } = query.scope
    // A row on which the predicate throws is on neither side, so it must count against the match.
    const side = filterOf(value as AnyFunction, model, { negated, computed })
    const filter = negated === inverted ? side : negate(side)
    const where = whereOf(query, model, filter, place, !!(position & REVERSED) !== inverted)
    return inverted ? { NOT: where } : where
  }
  if (Array.isArray(value))
    return rewrite(value, (item) => walk(query, model, item, place, position))
  if (isArgs(value)) refuseSpread(value)
  const lifted: Args[] = []
  const result = rewrite(value, (item, key) => {
    if (key === 'AND' || key === 'OR' || key === 'NOT') {
      const parts = walk(query, model, item, place, key === 'NOT' ? position ^ NOT : position)
      return key === 'OR' && typeof item === 'function' ? [parts] : parts
    }
    const field = model.fields.get(key)
    if (field?.kind !== 'relation') return refuseFunction(item, `the value of ${key}`)
    if (!field.list) return walkToOne(query, field, item, position, lifted)
    return rewrite(refuseFunction(item, `the filter of the list ${key}`), (inner, name) => {
      const flips = name === 'every' ? INVERTED : name === 'none' ? EXCLUDES : 0
      return walk(query, field.target, inner, 'where', (position & ~INVERTED) ^ flips)
    })
  }) as Args
  if (lifted.length === 0) return result
  for (const key in result) if (result[key] === LIFTED) delete result[key]
  return narrowed(result, lifted)
}

const LIFTED = {}

/**
 * Prisma makes a to-one filter a join in a read and a subquery in a write, and under a NOT the two
 * treat unknown results and Json differently. So each is rewritten into `lifted`, as an `is` that
 * SQL reads through no NOT.
 */
function walkToOne(
  query: Query,
  { name, target, optional }: RelationField,
  value: unknown,
  position: number,
  lifted: Args[],
): unknown {
  const isWrapped = isArgs(value) && ('is' in value || 'isNot' in value)
  const tests = isWrapped ? value : { is: value }
  const count = lifted.length
  const rest = rewrite(tests, (item, key) => {
    if (key !== 'is' && key !== 'isNot') return refuseFunction(item, key)
    const flips = key === 'isNot'
    const inside = flips ? position ^ NOT : position
    const inner = walk(query, target, item, 'where', inside)
    if (inner === item || !(flips || inside & INVERTED)) return inner
    const differs = { [name]: { is: { NOT: inner } } }
    const isNot = optional ? { OR: [{ [name]: { is: null } }, differs] } : differs
    if (!(inside & INVERTED)) lifted.push({ NOT: { [name]: { is: inner } } })
    else lifted.push(flips ? isNot : { NOT: isNot })
    return LIFTED
  }) as Args
  if (lifted.length === count) return rest === tests ? value : rest
  const kept = copyOf(rest)
  for (const key in kept) if (kept[key] === LIFTED || kept[key] === undefined) delete kept[key]
  return Object.keys(kept).length > 0 ? kept : LIFTED
}

function whereOf(
  query: Query,
  model: Model,
  filter: Filter,
  place: Place,
  reversed: boolean,
): Where {
  const { text, reference, embedder } = query.scope
  const embed: Target['embed'] =
    embedder && place !== 'having'
      ? (...part) => embeddingOf(query, embedder).embed(...part)
      : undefined
  const where = toPrismaWhere(filter, {
    model,
    text,
    reference,
    embed,
    reversed,
    statement: query.statement,
  })
  const relation = (place === 'scalar' || place === 'having') && relationIn(model, where)
  if (!relation) return where
  if (embed) return embed(filter, { id: 0, model }, text)
  throw new ExpressionifyError(
    'unsupported-operation',
    `This predicate reads the relation ${model.name}.${relation}, and Prisma takes only columns in \`having\` and in a nested updateMany or deleteMany.`,
    'Move the predicate to the `where` of a top-level call.',
  )
}

function relationIn(model: Model, where: Where): string | undefined {
  for (const key in where) {
    const field = model.fields.get(key)
    if (field?.kind === 'relation') return key
    for (const part of field ? [] : [where[key] as Where].flat()) {
      const found = relationIn(model, part)
      if (found) return found
    }
  }
  return undefined
}
