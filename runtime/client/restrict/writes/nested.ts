import type { Model, RelationField } from '../../../ir/model.js'
import { holdsForeignKey, type KeyedRelation } from '../../../schema/relations.js'
import { copyOf, isGiven, narrowed, type Args } from '../../arguments/objects.js'
import { hasDataKey } from '../../arguments/walk.js'
import { idOf } from '../../statements/keys.js'
import { unknownToRules } from '../rules.js'
import { changeRows, deleteRows, insertRows } from './bulk.js'
import * as links from './links.js'
import type { Parent } from './links.js'
import { changeRow, deleteRow, insertRow } from './rows.js'
import { findAll, findByKey, notFound, type Writer } from './writer.js'

// A write with nested writes, taken apart in Prisma's order: first the rows that it is to point at,
// then the row itself, then the rest as given.

/** One nested write. A list of them has been taken apart. */
interface Step {
  readonly field: RelationField
  readonly operation: string
  readonly item: Args
}

const BEFORE_THE_ROW = /^(create|connect|connectOrCreate|disconnect)$/

/** `link` holds the columns that tie the row to its parent in a nested write. */
export async function create(
  writer: Writer,
  model: Model,
  data: unknown,
  link: Args = {},
): Promise<Args> {
  const { columns, steps } = partsOf(model, data)
  const { keys, rest } = await resolveKeys(writer, model, undefined, steps)
  const row = await insertRow(writer, model, { ...columns, ...keys, ...link })
  return runSteps(writer, model, row, rest)
}

export async function update(
  writer: Writer,
  model: Model,
  row: Args,
  data: unknown,
  filter?: unknown,
): Promise<Args> {
  const { columns, steps } = partsOf(model, data)
  const { keys, rest } = await resolveKeys(writer, model, row, steps)
  const own = { ...columns, ...links.keysToWrite(model, row, keys) }
  const changed = await changeRow(writer, model, row, own, filter)
  return runSteps(writer, model, changed, rest)
}

export function partsOf(model: Model, data: unknown): { columns: Args; steps: Step[] } {
  const columns = copyOf(data)
  const steps: Step[] = []
  for (const [name, writes] of Object.entries(columns)) {
    const field = model.fields.get(name)
    if (field?.kind !== 'relation' || field.link.kind === 'embedded') continue
    delete columns[name]
    for (const [operation, given] of Object.entries(isGiven(writes) ? copyOf(writes) : {})) {
      if (!isGiven(given) || given === false) continue
      const items = operation === 'set' ? [given] : [given].flat()
      for (const item of items as Args[]) steps.push({ field, operation, item })
    }
  }
  return { columns, steps }
}

/** Turns the steps that decide the row's own foreign keys into values for those. */
async function resolveKeys(
  writer: Writer,
  model: Model,
  row: Args | undefined,
  steps: readonly Step[],
): Promise<{ keys: Args; rest: Step[] }> {
  const keys: Args = {}
  const rest: Step[] = []
  for (const step of steps) {
    const { field, operation, item } = step
    if (!holdsForeignKey(field) || !BEFORE_THE_ROW.test(operation)) rest.push(step)
    else if (operation !== 'disconnect') {
      Object.assign(keys, await keyFor(writer, field, operation, item, row))
    } else if (row && (await links.findRelated(writer, { model, row, field }, item))) {
      Object.assign(keys, links.pointingNowhere(model, field.link.own))
    }
  }
  return { keys, rest }
}

async function keyFor(
  writer: Writer,
  field: KeyedRelation,
  operation: string,
  item: Args,
  row?: Args,
): Promise<Args> {
  const { target, opposite } = field
  const found =
    operation !== 'create' && (await findByKey(writer, target, uniqueIn(operation, item)))
  if (!found) {
    if (operation === 'connect') await notFound(writer, target)
    return links.pointingAt(writer, field, await create(writer, target, dataIn(operation, item)))
  }
  if (opposite) await links.makeWay(writer, { model: target, row: found, field: opposite }, row)
  return links.pointingAt(writer, field, found)
}

const uniqueIn = (operation: string, item: Args): unknown =>
  operation === 'connect' ? item : item.where
const dataIn = (operation: string, item: Args): unknown =>
  operation === 'create' ? item : item.create

async function runSteps(
  writer: Writer,
  model: Model,
  row: Args,
  steps: readonly Step[],
): Promise<Args> {
  for (const { field, operation, item } of steps) {
    row = (await runStep(writer, { model, row, field }, operation, item)) ?? row
  }
  return row
}

/** Gives the parent's row if the step has changed it. */
async function runStep(
  writer: Writer,
  parent: Parent,
  operation: string,
  item: Args,
): Promise<Args | void> {
  const { field } = parent
  const { target, list } = field
  switch (operation) {
    case 'create':
      return createRelated(writer, parent, item)
    case 'createMany':
      return void (await insertRows(writer, target, item, undefined, links.tyingTo(writer, parent)))
    case 'connect':
    case 'connectOrCreate': {
      const row = await findByKey(writer, target, uniqueIn(operation, item))
      if (!row && operation === 'connect') return links.notRelated(writer, parent, operation, item)
      if (!row) return createRelated(writer, parent, item.create)
      await links.makeWay(writer, parent, row)
      return links.link(writer, parent, row)
    }
    case 'disconnect': {
      const row = await links.findRelated(writer, parent, item)
      return row && links.unlink(writer, parent, row)
    }
    case 'set':
      return setRelated(writer, parent, [item].flat())
    case 'update':
    case 'upsert': {
      const isData = operation === 'update' && !list && !hasDataKey(target, item)
      const { where, data = item.update } = isData ? ({ data: item } as Args) : item
      const row = await links.findRelated(writer, parent, where)
      if (!row)
        return operation === 'update'
          ? notFound(writer, target)
          : createRelated(writer, parent, item.create)
      const changed = await update(writer, target, row, data, list ? where : undefined)
      // A change of the target's key cascades to the parent.
      return holdsForeignKey(field)
        ? { ...parent.row, ...links.pointingAt(writer, field, changed) }
        : undefined
    }
    case 'delete': {
      const row = await links.findRelated(writer, parent, item)
      return row
        ? deleteRow(writer, target, row)
        : links.notRelated(writer, parent, operation, item)
    }
    case 'updateMany': {
      const where = narrowed(item.where, [links.relatedTo(parent)])
      return void (await changeRows(writer, target, { ...item, where }))
    }
    case 'deleteMany':
      return deleteRows(writer, target, narrowed(item, [links.relatedTo(parent)]))
    default:
      throw unknownToRules(`the nested write ${operation}`)
  }
}

async function createRelated(writer: Writer, parent: Parent, data: unknown): Promise<Args | void> {
  const { model, field } = parent
  if (holdsForeignKey(field)) {
    const key = links.pointingAt(writer, field, await create(writer, field.target, data))
    return changeRow(writer, model, parent.row, links.keysToWrite(model, parent.row, key))
  }
  await links.makeWay(writer, parent)
  const row = await create(writer, field.target, data, links.tyingTo(writer, parent))
  if (field.link.kind === 'table') await links.link(writer, parent, row)
}

/** Hidden rows keep their links. */
async function setRelated(writer: Writer, parent: Parent, uniques: Args[]): Promise<void> {
  const { target, link } = parent.field
  const wanted = new Map<string, Args>()
  for (const unique of uniques) {
    const row = await findByKey(writer, target, unique)
    if (row) wanted.set(idOf(target.key, row), row)
    else if (link.kind === 'table') await links.notRelated(writer, parent, 'connect', unique)
  }
  for (const row of await findAll(writer, target, {}, [links.relatedTo(parent)])) {
    if (!wanted.delete(idOf(target.key, row))) await links.unlink(writer, parent, row)
  }
  for (const row of wanted.values()) await links.link(writer, parent, row)
}
