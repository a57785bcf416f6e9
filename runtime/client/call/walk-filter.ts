import type { Field, Model, RelationField } from '../../ir/model.js'
import { isArgs, narrowed, type Args } from './objects.js'

/** Where a part stands within a filter. */
export interface Position {
  readonly model: Model
  /** The relations that lead here from the filter's own model. */
  readonly path: readonly RelationField[]
  /** Only AND stands above, so every row that the filter keeps passes this part. */
  readonly isRequired: boolean
  /** A match here counts against the row, as under NOT or `none`. */
  readonly excludes: boolean
  /** SQL reads this place through a NOT, as under `every`, where an unknown result stays unknown. */
  readonly inverted: boolean
  /** An odd number of NOT and `isNot` keys stand above, which changes Prisma's Json filters. */
  readonly reversed: boolean
}

/** Adds a condition beside the key that is being visited. */
export type Also = (condition: Args) => void

/** Takes a key out of its filter, when a visitor gives it in place of the key's value. */
export const REMOVED = Symbol('removed')

export interface FilterVisitor {
  predicate?(fn: unknown, at: Position): unknown
  /** `field` is absent for a key that names none, such as a compound unique key. */
  column?(
    condition: unknown,
    field: Field | undefined,
    at: Position,
    also: Also,
    key: string,
  ): unknown
  /** Takes the place of `walkRelation`, which it may call. */
  relation?(value: unknown, field: RelationField, at: Position, also: Also): unknown
}

export function topOf(model: Model): Position {
  return { model, path: [], isRequired: true, excludes: false, inverted: false, reversed: false }
}

/** Visits a parsed filter, and gives it with the visitor's changes. */
export function walkFilter(visitor: FilterVisitor, where: unknown, at: Position): unknown {
  if (typeof where === 'function') return visitor.predicate ? visitor.predicate(where, at) : where
  if (Array.isArray(where)) return where.map((item) => walkFilter(visitor, item, at))
  if (!isArgs(where)) return where
  let copy: Args | undefined
  let added: Args[] | undefined
  const also: Also = (condition) => void (added ??= []).push(condition)
  for (const key in where) {
    const item = where[key]
    const changed = walkKey(visitor, key, item, at, also)
    if (Object.is(changed, item)) continue
    copy ??= { ...where }
    if (changed === REMOVED) delete copy[key]
    else copy[key] = changed
  }
  return added ? narrowed(copy ?? where, added) : (copy ?? where)
}

function walkKey(
  visitor: FilterVisitor,
  key: string,
  item: unknown,
  at: Position,
  also: Also,
): unknown {
  if (key === 'AND') return walkFilter(visitor, item, at)
  if (key === 'NOT') return walkFilter(visitor, item, underNot(at))
  if (key === 'OR') {
    const isChoice = Array.isArray(item) && item.length > 1
    const parts = walkFilter(visitor, item, isChoice ? { ...at, isRequired: false } : at)
    return typeof item === 'function' && parts !== item ? [parts] : parts
  }
  const field = at.model.fields.get(key)
  if (field?.kind !== 'relation') {
    return visitor.column ? visitor.column(item, field, at, also, key) : item
  }
  return visitor.relation
    ? visitor.relation(item, field, at, also)
    : walkRelation(visitor, item, field, at)
}

export function walkRelation(
  visitor: FilterVisitor,
  value: unknown,
  field: RelationField,
  at: Position,
): unknown {
  if (!field.list && !namesTests(value)) return walkFilter(visitor, value, inside(at, field, 'is'))
  if (!isArgs(value) || Array.isArray(value)) return value
  const tests: Args = {}
  for (const test in value) tests[test] = walkFilter(visitor, value[test], inside(at, field, test))
  return tests
}

/** Whether a to-one filter is `{ is, isNot }`, and not the short form of `is`. */
export function namesTests(value: unknown): value is Args {
  return isArgs(value) && ('is' in value || 'isNot' in value)
}

/** The position under `some`, `every`, `none`, `is` or `isNot`. */
export function inside(at: Position, field: RelationField, test: string): Position {
  const next = { ...at, model: field.target, path: [...at.path, field], isRequired: false }
  if (!field.list) return test === 'isNot' ? underNot(next) : next
  return { ...next, inverted: test === 'every', excludes: at.excludes !== (test === 'none') }
}

function underNot(at: Position): Position {
  const { excludes, inverted, reversed } = at
  return { ...at, isRequired: false, excludes: !excludes, inverted: !inverted, reversed: !reversed }
}
