import type { Model, RelationField } from '../../../ir/model.js'
import { holdsForeignKey, type KeyedRelation } from '../../../schema/relations.js'
import { constantWhere } from '../../../targets/prisma/fields.js'
import { narrowed, type Args } from '../../call/objects.js'
import { selecting } from '../../call/selection.js'
import { takesUniqueKey, type Site } from '../../call/site.js'
import { CALLS, NESTED, type Operation } from '../../operations.js'
import { idOf, keyIn, uniqueFilterOf } from '../../statements/keys.js'
import { run } from '../access.js'
import { cannotEnforce } from '../rules.js'
import { noteReached } from './foreign-keys.js'
import { changeRow } from './rows.js'
import { findAll, findByKey, notFound, type Writer } from './writer.js'

/** One relation of one row. The row holds its `linkColumnsOf`. */
export interface Parent {
  readonly model: Model
  readonly row: Args
  readonly field: RelationField
}

/** The values that a related row has in its columns of the relation's key. */
function columnsFor({ row, field: { link } }: Parent): Args {
  if (link.kind !== 'keys') return {}
  return Object.fromEntries(link.target.map((name, at) => [name, row[link.own[at]!]]))
}

/** The same, for a row that is to point at the parent. */
export function tyingTo(writer: Writer, parent: Parent): Args {
  const { model, row, field } = parent
  if (field.link.kind === 'keys') noteReached(writer, model, field.link.own, row)
  return columnsFor(parent)
}

/** The values that make a row point at `target`, which the write has found or made. */
export function pointingAt(writer: Writer, field: KeyedRelation, target: Args): Args {
  const { link } = field
  noteReached(writer, field.target, link.target, target)
  return Object.fromEntries(link.own.map((name, at) => [name, target[link.target[at]!]]))
}

/**
 * A row's new keys, without the columns that other rows point at and that stay as they are, such as
 * a tenant's id. Prisma would run its own `onUpdate` for those, which a nested write does not.
 */
export function keysToWrite(model: Model, row: Args, keys: Args): Args {
  if (model.schema.relationMode !== 'prisma') return keys
  const referenced = [...model.fields.values()].flatMap((field) =>
    field.kind === 'relation' && field.link.kind === 'keys' && !field.link.holdsForeignKey
      ? field.link.own
      : [],
  )
  const stays = (name: string): boolean =>
    referenced.includes(name) && idOf([name], row) === idOf([name], keys)
  return Object.fromEntries(Object.entries(keys).filter(([name]) => !stays(name)))
}

/** The values that make a row point at nothing. */
export function pointingNowhere(model: Model, columns: readonly string[]): Args {
  const optional = columns.filter((name) => model.fields.get(name)?.optional)
  return Object.fromEntries(optional.map((name) => [name, null]))
}

/** A filter for the parent's related rows. */
export function relatedTo(parent: Parent): Args {
  const { model, row, field } = parent
  const { link, opposite, target } = field
  if (link.kind === 'keys') {
    const columns = columnsFor(parent)
    return Object.values(columns).includes(null) ? constantWhere(target, false) : columns
  }
  if (opposite) return { [opposite.name]: { some: keyIn(model, row) } }
  throw cannotEnforce(
    `The other side of ${model.name}.${field.name} is ignored, so its rows cannot be checked.`,
    'Remove @ignore from it.',
  )
}

/** The visible related row that passes a filter, which for a list is a unique one. */
export async function findRelated(
  writer: Writer,
  parent: Parent,
  filter?: unknown,
): Promise<Args | undefined> {
  const { target, list } = parent.field
  const related = [relatedTo(parent)]
  if (list) return (await findByKey(writer, target, filter, related)) ?? undefined
  return (await findAll(writer, target, filter, related))[0]
}

/** A unique filter for the row that a nested write has found, which still holds the write's own. */
export function guardOf(site: Site, row: Args): Args {
  if (takesUniqueKey(site)) return site.where!
  return narrowed(uniqueFilterOf(site.model, row), site.where ? [site.where] : [])
}

/** Has Prisma make one nested write, without checks. */
async function nestedWrite(
  writer: Writer,
  { model, row, field: relation }: Parent,
  operation: Operation,
  where?: Args,
): Promise<void> {
  const items = [{ model: relation.target, operation, relation, where }]
  const update = { columns: {}, writes: [{ relation, operation, items, isList: false }] }
  const write = { where: uniqueFilterOf(model, row), update, selection: selecting(model.key) }
  await run(writer, model, CALLS.update, { ...write, holdsPredicate: false })
}

/** Fails as Prisma does when a nested `connect` or `delete` finds no row. */
export async function notRelated(
  writer: Writer,
  parent: Parent,
  { model, operation, where }: Site,
): Promise<never> {
  if (parent.field.list)
    await nestedWrite(writer, parent, operation, narrowed(where, [constantWhere(model, false)]))
  return notFound(writer, model)
}

/** Links a visible row to the parent, where the parent does not hold the key. */
export async function link(
  writer: Writer,
  parent: Parent,
  row: Args,
  filter?: Args,
): Promise<Args | null> {
  const { target, link: how } = parent.field
  if (how.kind !== 'table')
    return changeRow(writer, target, row, keysToWrite(target, row, tyingTo(writer, parent)), filter)
  await nestedWrite(writer, parent, NESTED.connect, uniqueFilterOf(target, row))
  return row
}

/** Unlinks a visible row from the parent, where the parent does not hold the key. */
export async function unlink(
  writer: Writer,
  parent: Parent,
  row: Args,
  filter?: Args,
): Promise<Args | null> {
  const { target, link: how, list } = parent.field
  const nulls = how.kind === 'keys' ? pointingNowhere(target, how.target) : {}
  if (Object.keys(nulls).length > 0) return changeRow(writer, target, row, nulls, filter)
  // A key that cannot be null gets Prisma's own error.
  await nestedWrite(
    writer,
    parent,
    NESTED.disconnect,
    list ? uniqueFilterOf(target, row) : undefined,
  )
  return row
}

/** In a one-to-one relation, the row that is there makes way. A hidden one stays, and so clashes. */
export async function makeWay(writer: Writer, parent: Parent, newcomer?: Args): Promise<void> {
  const { field } = parent
  if (field.list || holdsForeignKey(field)) return
  const row = await findRelated(writer, parent)
  const { key } = field.target
  if (row && !(newcomer && idOf(key, row) === idOf(key, newcomer)))
    await unlink(writer, parent, row)
}
