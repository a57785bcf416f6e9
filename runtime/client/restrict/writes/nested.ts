import type { Model } from '../../../ir/model.js'
import { holdsForeignKey, type KeyedRelation } from '../../../schema/relations.js'
import { narrowed, type Args } from '../../call/objects.js'
import { changed, type Data, type Site, type Writes } from '../../call/site.js'
import { ATTACHING, NESTED } from '../../operations.js'
import { idOf } from '../../statements/keys.js'
import { changeRows, deleteRows, insertRows } from './bulk.js'
import * as links from './links.js'
import type { Parent } from './links.js'
import { changeRow, deleteRow, insertRow } from './rows.js'
import { findAll, findByKey, notFound, type Writer } from './writer.js'

// A write with nested writes, taken apart in Prisma's order: first the rows that it is to point at,
// then the row itself, then the rest as given.

/** `link` holds the columns that tie the row to its parent in a nested write. */
export async function create(
  writer: Writer,
  model: Model,
  data: Data,
  link: Args = {},
): Promise<Args> {
  const keys = await resolveKeys(writer, model, undefined, data)
  const row = await insertRow(writer, model, { ...data.columns, ...keys, ...link })
  return writeRest(writer, model, row, data)
}

/** Gives nothing if the row no longer passes `filter`, and nothing has been written for it. */
export async function update(
  writer: Writer,
  model: Model,
  row: Args,
  data: Data,
  filter?: Args,
): Promise<Args | null> {
  const keys = await resolveKeys(writer, model, row, data)
  const own = { ...data.columns, ...links.keysToWrite(model, row, keys) }
  const updated = await changeRow(writer, model, row, own, filter)
  if (!updated && data.writes.some(setsOwnKey)) return notFound(writer, model)
  return updated && writeRest(writer, model, updated, data)
}

function setsOwnKey({ relation, operation }: Writes): boolean {
  return (
    holdsForeignKey(relation) && (ATTACHING.includes(operation) || operation === NESTED.disconnect)
  )
}

/** Turns the nested writes that decide the row's own foreign keys into values for those. */
async function resolveKeys(
  writer: Writer,
  model: Model,
  row: Args | undefined,
  data: Data,
): Promise<Args> {
  const keys: Args = {}
  for (const site of data.writes.filter(setsOwnKey).flatMap(({ items }) => items)) {
    const field = site.relation as KeyedRelation
    if (site.operation !== NESTED.disconnect)
      Object.assign(keys, await keyFor(writer, field, site, row))
    else if (await links.findRelated(writer, { model, row: row!, field }, site.where)) {
      Object.assign(keys, links.pointingNowhere(model, field.link.own))
    }
  }
  return keys
}

async function keyFor(writer: Writer, field: KeyedRelation, site: Site, row?: Args): Promise<Args> {
  const { target, opposite } = field
  const found = site.where && (await findByKey(writer, target, site.where))
  if (!found) {
    if (!site.create) return notFound(writer, target)
    return links.pointingAt(writer, field, await create(writer, target, site.create))
  }
  if (opposite) await links.makeWay(writer, { model: target, row: found, field: opposite }, row)
  return links.pointingAt(writer, field, found)
}

async function writeRest(writer: Writer, model: Model, row: Args, { writes }: Data): Promise<Args> {
  for (const { relation: field, operation, items } of writes.filter((it) => !setsOwnKey(it))) {
    if (operation === NESTED.set) await setRelated(writer, { model, row, field }, items)
    else
      for (const site of items)
        row = (await writeNested(writer, { model, row, field }, site)) ?? row
  }
  return row
}

/** Gives the parent's row if the write has changed it. */
async function writeNested(writer: Writer, parent: Parent, site: Site): Promise<Args | void> {
  const { model, operation, where } = site
  if (site.rows) return void (await insertRows(writer, site, links.tyingTo(writer, parent)))
  if (operation.finds === 'many') {
    const related = narrowed(where, [links.relatedTo(parent)])
    return void (await (site.update
      ? changeRows(writer, changed(site, { where: related }))
      : deleteRows(writer, model, related)))
  }
  const row =
    operation.finds === 'unique'
      ? await findByKey(writer, model, where)
      : operation.finds && (await links.findRelated(writer, parent, where))
  // Another transaction may still change the row, which then counts as not found.
  const written = row && (await writeFound(writer, parent, site, row))
  if (written) {
    // A change of the target's key cascades to the parent.
    const moves = site.update && holdsForeignKey(parent.field)
    return moves
      ? { ...parent.row, ...links.pointingAt(writer, parent.field as KeyedRelation, written) }
      : undefined
  }
  if (site.create) return createRelated(writer, parent, site.create)
  if (operation === NESTED.disconnect) return undefined
  return site.update ? notFound(writer, model) : links.notRelated(writer, parent, site)
}

async function writeFound(
  writer: Writer,
  parent: Parent,
  site: Site,
  row: Args,
): Promise<Args | null> {
  const { model, operation } = site
  const filter = links.guardOf(site, row)
  if (site.update) return update(writer, model, row, site.update, filter)
  if (operation.deletes) return deleteRow(writer, model, filter)
  if (operation === NESTED.disconnect) return links.unlink(writer, parent, row, filter)
  await links.makeWay(writer, parent, row)
  return links.link(writer, parent, row, filter)
}

async function createRelated(writer: Writer, parent: Parent, data: Data): Promise<Args | void> {
  const { model, field } = parent
  if (holdsForeignKey(field)) {
    const key = links.pointingAt(writer, field, await create(writer, field.target, data))
    return (
      (await changeRow(writer, model, parent.row, links.keysToWrite(model, parent.row, key))) ??
      notFound(writer, model)
    )
  }
  await links.makeWay(writer, parent)
  const row = await create(writer, field.target, data, links.tyingTo(writer, parent))
  if (field.link.kind === 'table') await links.link(writer, parent, row)
}

/** Hidden rows keep their links. */
async function setRelated(writer: Writer, parent: Parent, items: readonly Site[]): Promise<void> {
  const { target, link } = parent.field
  const wanted = new Map<string, [row: Args, site: Site]>()
  for (const site of items) {
    const row = await findByKey(writer, target, site.where)
    if (row) wanted.set(idOf(target.key, row), [row, site])
    else if (link.kind === 'table')
      await links.notRelated(writer, parent, changed(site, { operation: NESTED.connect }))
  }
  for (const row of await findAll(writer, target, {}, [links.relatedTo(parent)])) {
    if (!wanted.delete(idOf(target.key, row))) await links.unlink(writer, parent, row)
  }
  for (const [row, site] of wanted.values())
    await links.link(writer, parent, row, links.guardOf(site, row))
}
