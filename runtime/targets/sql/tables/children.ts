import type { Column } from '../../../ir/filter.js'
import type { Model, RelationField } from '../../../ir/model.js'
import { canDangle, ownerOf } from '../../../schema/relations.js'
import { newAlias, quote, type Context } from '../template/context.js'
import { stored } from './columns.js'
import { columnOf, tableOf } from './rows.js'
import { emptySource, type Source } from './source.js'

/** The rows of a to-many relation, for all parents at once. */
export interface Children {
  readonly source: Source
  /** The alias of the related table, unless that was left out. */
  readonly item: string | undefined
  /** What ties a child to its parent. They pair with `parentKeys`. */
  readonly keys: readonly string[]
}

export const relationOf = (list: Column): RelationField => list.fields.at(-1) as RelationField

/** The names of the fields by which a list's owner is known to its children. */
export function ownKeyNames(list: Column): readonly string[] {
  const { link } = relationOf(list)
  return link.kind === 'keys' ? link.own : ownerOf(list).key
}

/** The values of those fields. They are NULL where a relation on the way to the list is missing. */
export function parentKeys(context: Context, list: Column): string[] {
  const owner: Model = ownerOf(list)
  return ownKeyNames(list).map((name) =>
    stored(context, { ...list, fields: list.fields.with(-1, owner.fields.get(name)!) }),
  )
}

export function childrenOf(context: Context, list: Column, readsItem: boolean): Children {
  const relation = relationOf(list)
  const { link, target } = relation
  const source = emptySource()
  const add = (table: Parameters<typeof tableOf>[1]): string => {
    const alias = newAlias(context)
    source.from.push(`${tableOf(context, table)} AS ${alias}`)
    return alias
  }
  const addTarget = (): string => {
    const alias = add(target)
    const guard = context.guard?.(target, alias)
    if (guard) source.where.push(guard)
    return alias
  }
  const column = (alias: string, name: string): string =>
    columnOf(context, alias, target.fields.get(name))

  if (link.kind === 'keys') {
    const item = addTarget()
    source.anchor = column(item, link.target[0]!)
    return { source, item, keys: link.target.map((name) => column(item, name)) }
  }
  if (link.kind !== 'table') throw new TypeError(`${relation.name} has no table.`)
  // Foreign keys promise a row for each pair, so the pairs alone can be counted.
  const item = readsItem || canDangle(ownerOf(list), relation, list.view) ? addTarget() : undefined
  const pairs = add(link)
  source.anchor = `${pairs}.${quote(context.dialect, link.target)}`
  if (item) source.where.push(`${source.anchor} = ${column(item, target.key[0]!)}`)
  return { source, item, keys: [`${pairs}.${quote(context.dialect, link.own)}`] }
}

export function equalKeys(a: readonly string[], b: readonly string[]): string {
  return a.map((key, at) => `${key} = ${b[at]}`).join(' AND ')
}

/** One key as it is, and several as a row. */
export function tuple(keys: readonly string[]): string {
  return keys.length === 1 ? keys[0]! : `(${keys.join(', ')})`
}
