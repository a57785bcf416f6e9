import { charge } from '../../ir/budget.js'
import type { Filter, Pick, Row, Scalar } from '../../ir/filter.js'
import { all, any, FALSE, junction, negate, TRUE } from '../../ir/filters/logic.js'
import { checkSize, partsOf, partsOfPick, readsRow, type Part } from '../../ir/filters/parts.js'
import { simplify } from '../simplify/simplify.js'
import { firstPasses, firstValue, opposite, someRow, type Ties } from './first-row.js'
import { byPosition, isReadOnlyIfAlone, isUnique } from './position.js'
import { whenAbsent, whenPresent } from './substitute.js'

/**
 * Turns the reads of each picked row, such as the latest post, into a test of its list:
 *
 *     latest is not null and latest.published   becomes   first(posts by date, published)
 *
 * 1. `substitute.ts` writes the test once for a list with items, and once for an empty one.
 * 2. `first-row.ts` asks it of the first item, and settles ties.
 * 3. `position.ts` refuses the first item of a list that has no order, unless it is the only one.
 *
 * Inside a list's callback this takes only the picks that depend on its item, `owner`.
 */
export function resolvePicks(filter: Filter, ties: Ties, owner?: Row): Filter {
  let result = insideFilter(filter, ties)
  for (let row; (row = nextPick(result, owner));) result = bind(result, row, ties)
  return simplify(result)
}

export function resolvePicksIn(scalar: Scalar, owner?: Row): Scalar {
  let result = insideScalar(scalar)
  for (let row; (row = nextPick(result, owner));) result = bindScalar(result, row)
  return result
}

function insideFilter(filter: Filter, ties: Ties): Filter {
  charge(1)
  switch (filter.kind) {
    case 'and':
    case 'or':
      return junction(
        filter.kind,
        filter.parts.map((part) => insideFilter(part, ties)),
      )
    case 'exists': {
      const where = resolvePicks(filter.where, filter.negated ? opposite(ties) : ties, filter.row)
      return { ...filter, where }
    }
    case 'in':
      return { ...filter, left: insideScalar(filter.left) }
    case 'compare':
    case 'text':
      return { ...filter, left: insideScalar(filter.left), right: insideScalar(filter.right) }
    default:
      return filter
  }
}

function insideScalar(scalar: Scalar): Scalar {
  charge(1)
  switch (scalar.kind) {
    case 'computed':
      return { ...scalar, args: scalar.args.map(insideScalar) }
    case 'cases': {
      const arms = scalar.arms.map(({ when, value }) => ({
        when: insideFilter(when, 'none'),
        value: insideScalar(value),
      }))
      return { ...scalar, arms, otherwise: insideScalar(scalar.otherwise) }
    }
    case 'aggregate': {
      const { row, where, value } = scalar
      const resolved = value && resolvePicksIn(value, row)
      return { ...scalar, where: resolvePicks(where, 'none', row), value: resolved }
    }
    default:
      return scalar
  }
}

/** A picked row that is read, and on which no other depends. */
function nextPick(root: Part, owner: Row | undefined): Row | undefined {
  checkSize(root)
  const parts = new Set([root])
  const picked = new Set<Row>()
  for (const part of parts) {
    charge(0.5)
    if (part.kind === 'column' && part.row.pick) picked.add(part.row)
    for (const inner of partsOf(part)) parts.add(inner)
  }
  const dependsOn = ({ pick }: Row, row: Row): boolean =>
    partsOfPick(pick!).some((part) => readsRow(part, row))
  const open = [...picked].filter((row) => !owner || dependsOn(row, owner))
  return open.find((row) => !open.some((other) => dependsOn(other, row)))
}

/** Resolves one pick, in the smallest part of a filter that holds all its reads. */
function bind(filter: Filter, picked: Row, ties: Ties): Filter {
  const pick = pickFor(picked, filter)
  const narrow = (part: Filter): Filter => {
    if (part.kind !== 'and' && part.kind !== 'or') return ofFirst(part)
    const readers = part.parts.filter((inner) => readsRow(inner, picked))
    const joined = readers[1] ? ofFirst(junction(part.kind, readers)) : narrow(readers[0]!)
    const parts = part.parts.flatMap((inner) =>
      inner === readers[0] ? joined : readers.includes(inner) ? [] : inner,
    )
    return junction(part.kind, parts)
  }
  const ofFirst = (test: Filter): Filter => {
    const present = simplify(whenPresent(picked).filter(test))
    const absent = simplify(whenAbsent(picked).filter(test))
    if (absent === TRUE) return negate(firstPasses(pick, negate(present), opposite(ties)))
    const passes = present === FALSE ? FALSE : firstPasses(pick, present, ties)
    return any([passes, all([negate(someRow(pick)), absent])])
  }
  return narrow(filter)
}

function bindScalar(scalar: Scalar, picked: Row): Scalar {
  const pick = pickFor(picked, scalar)
  const value = firstValue(pick, whenPresent(picked).scalar(scalar)!)
  const otherwise = whenAbsent(picked).scalar(scalar)
  if (!otherwise) return value
  return { kind: 'cases', type: value.type, arms: [{ when: someRow(pick), value }], otherwise }
}

/** How a row is picked, with the picks inside that resolved. It has no order if it needs none. */
function pickFor(picked: Row, reader: Part): Pick {
  const pick = picked.pick!
  const where = resolvePicks(pick.where, 'none', pick.row)
  if (isUnique(pick, []) || isReadOnlyIfAlone(reader, picked)) return { ...pick, where, order: [] }
  if (pick.order.length === 0) throw byPosition(pick.origin).error()
  const order = pick.order.map((by) => ({ ...by, key: resolvePicksIn(by.key, pick.row) }))
  return { ...pick, where, order }
}
