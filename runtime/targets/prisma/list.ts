import type { Exists, Filter, Literal, Scalar } from '../../ir/filter.js'
import { nativeTypeOf } from '../../schema/native/native.js'
import { isStorable } from '../../schema/storable.js'
import { all, any } from './combine.js'
import { asBound, placeOf } from './json-place.js'
import { fieldOf, referenceTo } from './path.js'
import { isNull } from './presence.js'
import { requireAlike } from './scalar.js'
import { attributeOf, comparableType, operandFor } from './storage.js'
import { beyond, type Build, type Part, type Where } from './target.js'
import { collate } from './text.js'

const ONLY_MEMBERSHIP = 'test the items of a list for anything but equality'

function isItem(scalar: Scalar, { row }: Exists): boolean {
  return scalar.kind === 'column' && scalar.row.id === row.id && !scalar.path?.length
}

/** The values of which an item must be one. */
function wanted(filter: Filter, exists: Exists): readonly Literal[] {
  if (filter.kind === 'or') return filter.parts.flatMap((part) => wanted(part, exists))
  if ('left' in filter && isItem(filter.left, exists)) {
    // Only a Json item can count as null.
    if (filter.orNull && exists.list.path) beyond(ONLY_MEMBERSHIP)
    if (filter.kind === 'in' && !filter.negated) return filter.values
    if (filter.kind === 'compare' && filter.operator === 'eq' && filter.right.kind === 'value') {
      return [filter.right.value]
    }
  }
  return beyond(ONLY_MEMBERSHIP)
}

/** An `Exists` over a scalar list, as a `where` of the list's own model. */
export function scalarList(exists: Exists, build: Build): Part {
  const { list, where, negated } = exists
  const field = fieldOf(list)
  const { name } = field
  // The column can be NULL, which the client reads as an empty list.
  const answer = (filter: Where, otherNull: Part = false): Part =>
    negated
      ? any([{ NOT: { [name]: filter } }, { [name]: { equals: null } }, otherNull])
      : { [name]: filter }

  if (where.kind === 'constant') {
    if (!where.value) return negated
    // Prisma compares the list with an empty one.
    if (nativeTypeOf(field).noEquality)
      beyond(`tell whether a list of ${attributeOf(field)} is empty`)
    const filled = { [name]: { isEmpty: negated } }
    return negated ? { OR: [filled, { [name]: { equals: null } }] } : filled
  }
  const type = comparableType(field)
  const isText = field.kind === 'scalar' && field.type === 'String'
  if (isText && type.quirk !== 'identifier') collate(list, type.quirk === 'caseless', build)
  if (field.kind === 'scalar' && (field.type === 'Json' || type.domain?.finer)) {
    beyond('look in a list of this type')
  }

  if (where.kind === 'compare' && where.operator === 'eq' && !where.orNull) {
    const { left, right } = where
    const other = isItem(left, exists) ? right : isItem(right, exists) && left
    if (other && other.kind === 'column') {
      const has = referenceTo(other, list, build)
      requireAlike(field, fieldOf(other))
      return answer({ has }, isNull(fieldOf(other), build.dialect))
    }
  }
  const values = wanted(where, exists)
  const held = isText
    ? values.filter((it) => isStorable(build.dialect.family, it as string))
    : values.map((value) => operandFor(value, type, build.dialect))
  if (type.quirk === 'instant') {
    // Prisma sends the dates of `hasSome` with an offset, and reads them by the connection's clock.
    return (negated ? all : any)(held.map((has) => answer({ has })))
  }
  return held.length ? answer(held.length > 1 ? { hasSome: held } : { has: held[0] }) : negated
}

/** An `Exists` over a Json array, as a `where` of the field's own model. */
export function jsonList(exists: Exists, build: Build): Part {
  const { list, where, negated } = exists
  const { typed, hasItem, answer } = placeOf(list, build)
  if (where.kind === 'constant') return where.value ? answer(hasItem(!negated), negated) : negated
  // SQLite has no `array_contains`, and MySQL's also looks inside nested arrays.
  const { family } = build.dialect
  if (family !== 'postgresql') beyond(`look in a Json array on ${family}`)
  const parts = wanted(where, exists)
    .filter((value) => isStorable(family, `${value}`))
    .map((value) => typed({ array_contains: [asBound(value)] }, !negated))
  return answer(negated ? any([all(parts), hasItem(false)]) : any(parts), negated)
}
