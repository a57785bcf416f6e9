import type { Model, RelationField } from '../../ir/model.js'
import { translateFilter, type Place } from '../translate/predicate.js'
import { translateOrder } from '../translate/ordering.js'
import { isArgs, refuseFunction, rewrite, type Query } from './objects.js'

const BY_UNIQUE_KEY = /^(findUnique|(update|upsert|delete)$)/
export const RETURNS_ROWS = /^(find(?!Raw)|(create|update|upsert|delete)$)|Return$/

/**
 * A call's arguments with every predicate and sort key translated. The walk follows the schema, so
 * it never enters Json data. A function under `select` is left for `shapeResult`.
 */
export function translateArguments(query: Query, model: Model, args: unknown): unknown {
  const place = BY_UNIQUE_KEY.test(query.operation) ? 'unique' : 'where'
  return walkArguments(query, model, refuseFunction(args, 'all the arguments'), place, true)
}

function walkArguments(
  query: Query,
  model: Model,
  args: unknown,
  place: Place,
  isRoot?: boolean,
): unknown {
  const result = rewrite(args, (item, key) => {
    switch (key) {
      case 'where':
        return translateFilter(query, model, item, place)
      case 'having':
        return translateFilter(query, model, item, 'having')
      case 'orderBy':
        return item
      case 'data':
      case 'create':
      case 'update':
        return Array.isArray(item) ? item : walkData(query, model, item)
      case 'select':
      case 'include':
        if (typeof item !== 'function') return walkSelection(query, model, item)
        if (key === 'include' || !RETURNS_ROWS.test(query.operation)) break
        query.projects = true
        return item
    }
    return refuseFunction(item, `\`${key}\``)
  })
  return isArgs(result) && result.orderBy ? translateOrder(query, model, result, isRoot) : result
}

function walkSelection(query: Query, model: Model, selection: unknown): unknown {
  return rewrite(selection, (item, key) => {
    refuseFunction(item, `the selection of ${key}`)
    if (key === '_count') {
      return rewrite(item, (lists) => walkSelection(query, model, refuseFunction(lists, key)))
    }
    const field = model.fields.get(key)
    return field?.kind === 'relation' ? walkArguments(query, field.target, item, 'where') : item
  })
}

function walkData(query: Query, model: Model, data: unknown): unknown {
  return rewrite(refuseFunction(data, 'the data'), (item, key) => {
    const field = model.fields.get(key)
    if (field?.kind !== 'relation') return item
    return rewrite(refuseFunction(item, `the data of ${key}`), (write, name) =>
      walkWrite(query, field, name, write),
    )
  })
}

function walkWrite(query: Query, field: RelationField, name: string, write: unknown): unknown {
  const { target, list } = field
  if (name === 'createMany') return write
  if (Array.isArray(write)) return rewrite(write, (item) => walkWrite(query, field, name, item))
  const place = name.endsWith('Many')
    ? 'scalar'
    : list || name.startsWith('connect')
      ? 'unique'
      : 'where'
  if (name === 'create' || (name === 'update' && !list && !isWithWhere(target, write))) {
    return walkData(query, target, write)
  }
  return /^up|Create$/.test(name)
    ? walkArguments(query, target, refuseFunction(write, `\`${name}\``), place)
    : translateFilter(query, target, write, place)
}

/** A to-one `update` holds `where` and `data`, or else the data, whose fields may be so named. */
function isWithWhere({ fields }: Model, write: unknown): boolean {
  if (!isArgs(write) || !write.data) return false
  return !fields.has('data') || (!!write.where && !fields.has('where'))
}
