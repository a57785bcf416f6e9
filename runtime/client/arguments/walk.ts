import type { Model, RelationField } from '../../ir/model.js'
import { isArgs, rewrite, type Args } from './objects.js'

// The one walk over a call's arguments. It follows the schema, so it never enters Json data, and it
// copies only what a visitor changes. `walk-filter.ts` goes on inside each filter.

/** A place where a call reads or writes the rows of one model. */
export interface Site {
  readonly model: Model
  /** At the top, the client's method. Below it 'include', '_count' or a nested write's name. */
  readonly operation: string
  /** As given. A nested write that is only a filter is `{ where }`, and only data is `{ data }`. */
  readonly args: Args
  readonly parent?: Site | undefined
  /** The parent's field that leads here. */
  readonly relation?: RelationField | undefined
  /** For a nested write: all the writes to the same relation, this one included. */
  readonly writes?: Args | undefined
}

export type FilterKey = 'where' | 'having' | 'cursor'

/** Each method gives what is to stand in its argument's place. Inner parts are visited first. */
export interface Visitor {
  filter?(where: unknown, site: Site, key: FilterKey): unknown
  /** The arguments of the call, of a selected relation, or of a write that takes several. */
  arguments?(args: Args, site: Site): Args
  /** The nested writes to one relation of `site`. */
  writes?(writes: Args, relation: RelationField, site: Site): Args
  /** A function under `select`. */
  projection?(fn: unknown, site: Site): unknown
  /** A function where none can stand. `place` completes "It cannot stand for …". */
  stray?(place: string): never
}

export function walkCall(
  visitor: Visitor,
  model: Model,
  operation: string,
  args: unknown,
): unknown {
  return walkArguments(visitor, { model, operation, args: args as Args }, 'all the arguments')
}

/** Whether the site's `where` must name one row by a unique key. */
export function takesUniqueKey({ operation, relation }: Site): boolean {
  if (!relation) return /^(findUnique|(update|upsert|delete)$)/.test(operation)
  if (/^(include|_count)$|Many$/.test(operation)) return false
  return relation.list || operation.startsWith('connect')
}

const OPERATION =
  /^(find(Unique|First)(OrThrow)?|findMany|(create|update|delete)(Many)?|(create|update)ManyAndReturn|upsert|count|aggregate|groupBy)$/

export function isOperation(name: string): boolean {
  return OPERATION.test(name)
}

export function returnsRows(operation: string): boolean {
  return /^(find(?!Raw)|(create|update|upsert|delete)$)|Return$/.test(operation)
}

export function isRead(operation: string): boolean {
  return /^(find|count|aggregate|groupBy)/.test(operation)
}

function plain(visitor: Visitor, value: unknown, place: string): unknown {
  if (typeof value === 'function') visitor.stray?.(place)
  return value
}

function walkArguments(visitor: Visitor, site: Site, place: string): unknown {
  const args = rewrite(plain(visitor, site.args, place), (item, key) => {
    switch (key) {
      case 'where':
      case 'having':
      case 'cursor':
        return visitor.filter ? visitor.filter(item, site, key) : item
      case 'orderBy':
        return item
      case 'data':
      case 'create':
      case 'update':
        return Array.isArray(item) ? item : walkData(visitor, site, item)
      case 'select':
      case 'include':
        if (typeof item !== 'function') return walkSelection(visitor, site, item, 'include')
        if (key === 'select' && visitor.projection) return visitor.projection(item, site)
    }
    return plain(visitor, item, `\`${key}\``)
  })
  return visitor.arguments && isArgs(args) ? visitor.arguments(args, site) : args
}

function walkSelection(
  visitor: Visitor,
  parent: Site,
  selection: unknown,
  operation: 'include' | '_count',
): unknown {
  return rewrite(selection, (item, key) => {
    const place = `the selection of ${key}`
    plain(visitor, item, place)
    if (key === '_count') {
      return rewrite(item, (lists) =>
        walkSelection(visitor, parent, plain(visitor, lists, key), key),
      )
    }
    const relation = parent.model.fields.get(key)
    if (relation?.kind !== 'relation') return item
    const site = { model: relation.target, operation, args: item as Args, parent, relation }
    return walkArguments(visitor, site, place)
  })
}

function walkData(visitor: Visitor, parent: Site, data: unknown): unknown {
  return rewrite(
    plain(visitor, data, 'the data of a create or of a nested write'),
    (given, key) => {
      const relation = parent.model.fields.get(key)
      if (relation?.kind !== 'relation' || relation.link.kind === 'embedded') return given
      const writes = plain(visitor, given, `the data of ${key}`) as Args
      const walked = rewrite(writes, (write, operation) => {
        const site = { model: relation.target, operation, parent, relation, writes }
        return Array.isArray(write)
          ? rewrite(write, (item) => walkWrite(visitor, site, item))
          : walkWrite(visitor, site, write)
      })
      return visitor.writes && isArgs(walked) ? visitor.writes(walked, relation, parent) : walked
    },
  )
}

function walkWrite(visitor: Visitor, place: Omit<Site, 'args'>, write: unknown): unknown {
  const { model, operation, relation } = place
  const isData = operation === 'update' && !relation!.list && !hasDataKey(model, write)
  if (operation === 'create' || isData) {
    return walkData(visitor, { ...place, args: { data: write } }, write)
  }
  if (/^up|^createMany$|Create$/.test(operation)) {
    return walkArguments(visitor, { ...place, args: write as Args }, `\`${operation}\``)
  }
  const site = { ...place, args: { where: write } }
  return visitor.filter ? visitor.filter(write, site, 'where') : write
}

/** A to-one `update` holds `where` and `data`, or else the data, whose fields may be so named. */
export function hasDataKey({ fields }: Model, write: unknown): boolean {
  if (!isArgs(write) || !write.data) return false
  return !fields.has('data') || (!!write.where && !fields.has('where'))
}
