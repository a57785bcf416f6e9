import type { Filter, Scalar } from '../../ir/filter.js'
import { TRUE } from '../../ir/filters/logic.js'
import type { Model } from '../../ir/model.js'
import { normalizeKey } from '../../normalize/sort-key.js'
import { isOperators, type Args } from '../call/objects.js'
import type { ComputedOrder, FieldSettings } from '../embedding.js'
import { invalid, isComputed, type Reading, type VirtualColumn } from './field.js'

export type Sort = Pick<ComputedOrder, 'direction' | 'nulls'>

/** An object ordering taken apart. `{ author: { name: 'asc' } }` has the path author, name. */
interface OrderPath {
  readonly path: readonly string[]
  /** The model that has the last name. */
  readonly owner: Model
  readonly sort: unknown
  /** Whether an object on the way has further keys, which Prisma does not take. */
  readonly isCrowded: boolean
}

/** Each path in an ordering, of which a valid one has at most one. */
export function pathsIn(model: Model, entry: unknown): OrderPath[] {
  if (!isOperators(entry)) return []
  const given = Object.entries(entry)
  return given.flatMap(([name, sort]): OrderPath[] => {
    const field = model.fields.get(name)
    const isCrowded = given.length > 1
    if (field?.kind !== 'relation' || field.list) {
      return [{ path: [name], owner: model, sort, isCrowded }]
    }
    return pathsIn(field.target, sort).map((inner) => {
      return { ...inner, path: [name, ...inner.path], isCrowded: isCrowded || inner.isCrowded }
    })
  })
}

/** The path to the computed field by which an entry of `orderBy` sorts, if it does. */
export function computedPathIn(
  settings: FieldSettings,
  model: Model,
  entry: unknown,
): OrderPath | undefined {
  if (!settings.computed) return undefined
  const found = pathsIn(model, entry).find(({ owner, path }) =>
    isComputed(settings, owner, path.at(-1)),
  )
  if (found?.isCrowded) throw crowded()
  return found
}

export function crowded(): Error {
  return invalid(
    'An object in orderBy has more than one key.',
    "Give a list: orderBy: [{ margin: 'desc' }, { id: 'asc' }].",
  )
}

export function sortOf(label: string, given: unknown): Sort {
  const { sort, nulls, ...others }: Args = isOperators(given) ? given : { sort: given }
  const isValid =
    (sort === 'asc' || sort === 'desc') &&
    (nulls === undefined || nulls === 'first' || nulls === 'last') &&
    Object.keys(others).length === 0
  if (isValid) return { direction: sort, nulls }
  throw invalid(
    `The ordering by ${label} is not known.`,
    "Use 'asc', 'desc', or { sort: 'asc' | 'desc', nulls?: 'first' | 'last' }.",
  )
}

/** A field's value for the database to sort, group or add up. */
export function valueOf(
  { view, computed, sql }: Reading,
  { label, type, condition, model }: VirtualColumn,
): { value: Scalar; nullWhen: Filter } {
  if (type === 'null') return { value: { kind: 'value', type: 'number', value: 0 }, nullWhen: TRUE }
  if (type !== 'list') return normalizeKey(condition, model, { view, computed, sql })
  throw invalid(
    `${label} is a list, which cannot be sorted, grouped or added up.`,
    'Give its length a computed field of its own.',
  )
}
