import type { Column } from '../../../ir/filter.js'
import type { RelationField } from '../../../ir/model.js'
import { canDangle, ownerOf } from '../../../schema/relations.js'
import { newAlias, type Context } from '../context.js'
import { sql, type Sql } from '../fragment.js'
import { addVisible, columnOf, nameIn, sourceOf, stored, tableOf, type Source } from './rows.js'

/** The rows of a to-many relation, for all parents at once. */
export interface Children {
  readonly source: Source
  /** The alias of the related table, unless that was left out. */
  readonly item: Sql | undefined
  /** What ties a child to its parent. They pair with `parentKeys`. */
  readonly keys: readonly Sql[]
}

export const relationOf = (list: Column): RelationField => list.fields.at(-1) as RelationField

/** The names of the fields by which a list's owner is known to its children. */
export function ownKeyNames(list: Column): readonly string[] {
  const { link } = relationOf(list)
  return link.kind === 'keys' ? link.own : ownerOf(list).key
}

/** The values of those fields. They are NULL where a relation on the way to the list is missing. */
export function parentKeys(context: Context, list: Column): Sql[] {
  const { fields } = ownerOf(list)
  return ownKeyNames(list).map((name) =>
    stored(context, { ...list, fields: list.fields.with(-1, fields.get(name)!) }),
  )
}

export function childrenOf(context: Context, list: Column, readsItem: boolean): Children {
  const relation = relationOf(list)
  const { link, target } = relation
  const source = sourceOf()
  const column = (alias: Sql, name: string): Sql =>
    columnOf(context, alias, target.fields.get(name))
  if (link.kind === 'keys') {
    const item = addVisible(context, source, target)
    source.anchor = column(item, link.target[0]!)
    return { source, item, keys: link.target.map((name) => column(item, name)) }
  }
  if (link.kind !== 'table') throw new TypeError(`${relation.name} has no table.`)
  // Foreign keys promise a row for each pair, so the pairs alone can be counted if none is hidden.
  const needsItem =
    readsItem || canDangle(ownerOf(list), relation, list.view) || context.scope.visible?.(target)
  const item = needsItem ? addVisible(context, source, target) : undefined
  const pairs = newAlias(context)
  source.from.push(sql`${tableOf(link)} AS ${pairs}`)
  source.anchor = nameIn(context, pairs, link.target)
  if (item) source.where.push(sql`${source.anchor} = ${column(item, target.key[0]!)}`)
  return { source, item, keys: [nameIn(context, pairs, link.own)] }
}
