import type { Model, RelationField } from '../../../ir/model.js'
import { canDangle, holdsForeignKey } from '../../../schema/relations.js'
import { constantWhere } from '../../../targets/prisma/fields.js'
import { isArgs, isLogic, isOperators, narrowed, type Args } from '../../call/objects.js'
import { inside, namesTests, REMOVED, topOf, walkFilter } from '../../call/walk-filter.js'
import type { Also, FilterVisitor, Position } from '../../call/walk-filter.js'
import type { Placing, Rulebook } from '../rules.js'

// A rule's `where` is true for the rows that pass, and false or unknown for the rest. So each test
// is written in the form for which that is enough.

/**
 * A filter whose relation tests see only visible rows. `isInWrite` is for the filter of an UPDATE or
 * DELETE, where Prisma makes a to-one test a subquery and not a join.
 */
export function withVisibleRelations(
  rules: Rulebook,
  model: Model,
  where: unknown,
  isInWrite: boolean,
): { where: Args; hasRule: boolean } {
  let hasRule = false
  const visitor: FilterVisitor = {
    column: rules.inSql,
    relation(value, field, at, also) {
      if (isArgs(value) && Object.keys(value).length === 0) return value
      if (field.link.kind === 'embedded') return value
      const hides = rules.limits(field.target, 'read')
      hasRule ||= hides
      const tests = field.list || namesTests(value) ? (value as Args) : { is: value }
      const isSubquery = isInWrite && at.path.length === 0
      const left: Args = {}
      for (const test in tests) {
        const position = inside(at, field, test)
        const within = isSubquery && !field.list ? { ...position, inverted: false } : position
        const inner = walkFilter(visitor, tests[test], within)
        if (!hides) left[test] = inner
        else if (field.list) left[test] = listTest(rules, test, inner as Args, within)
        else toOneTest(rules, field, test, inner, at, isSubquery, also)
      }
      return hides && !field.list ? REMOVED : left
    },
  }
  return { where: walkFilter(visitor, where, topOf(model)) as Args, hasRule }
}

/** The placing of a rule that SQL reads through no NOT, under `nots` more NOT keys than `at`. */
function placing(at: Position, nots: number): Placing {
  return { reversed: at.reversed !== (nots % 2 === 1) }
}

function listTest(rules: Rulebook, test: string, inner: Args, at: Position): unknown {
  const { model } = at
  if (test !== 'every') return narrowed(inner, rules.passing(model, 'read', placing(at, 0)))
  const [visible] = rules.passing(model, 'read', placing(at, 1))
  // Prisma reads an empty OR as false only at the top, and drops an empty filter from an OR.
  if (inner.OR && isEmpty(inner.OR)) inner = constantWhere(model, false)
  return { OR: [{ NOT: visible }, narrowed(inner, [constantWhere(model, true)])] }
}

function isEmpty(where: unknown): boolean {
  if (Array.isArray(where)) return where.every((item) => isEmpty(item))
  return Object.entries(where as Args).every(([key, value]) => {
    if (isLogic(key)) return isEmpty(value)
    return isOperators(value) && Object.keys(value).every((it) => it === 'mode')
  })
}

/** Makes a hidden row give the answer of a missing one. */
function toOneTest(
  rules: Rulebook,
  field: RelationField,
  test: string,
  inner: unknown,
  at: Position,
  isSubquery: boolean,
  also: Also,
): void {
  const { name, target } = field
  const given = { [name]: { [test]: inner } }
  const is = (where: unknown): Args => ({ [name]: { is: where } })
  const visible = (nots: number): Args[] => rules.passing(target, 'read', placing(at, nots))
  const hidden = (nots: number): Args => rules.hidden(target, placing(at, nots))
  const holdsIfMissing = (test === 'isNot') !== (inner === null)
  // For Prisma a key that leads to no row is still not null.
  const anyRow = inner === null && mayLackRow(at.model, field) && constantWhere(target, true)

  if (at.inverted && !isSubquery) {
    // Under a NOT it matters only where the test is false.
    if (holdsIfMissing) {
      const unseen = { NOT: is(visible(1)[0]) }
      also({ OR: [given, anyRow ? { ...is(anyRow), ...unseen } : unseen] })
    } else also({ AND: [given, { NOT: is(hidden(1)) }] })
  } else if (holdsIfMissing) also({ OR: [given, is(hidden(0))] })
  else if (anyRow)
    also({ AND: [given, { OR: [is(visible(0)[0]), { [name]: { isNot: anyRow } }] }] })
  else also(is(narrowed(inner, visible(0))))
}

/** Whether a key may be partly null, or point at no row. */
function mayLackRow(owner: Model, field: RelationField): boolean {
  return holdsForeignKey(field) && (field.link.own.length > 1 || canDangle(owner, field))
}
