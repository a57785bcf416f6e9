import { literal } from '../../calls/draw/columns.js'
import { drawColumns } from '../../calls/draw/data.js'
import { drawRow, object, uniqueKey } from '../../calls/draw/filter.js'
import { freshNumber, newRow } from '../../calls/draw/new-row.js'
import { drawSelection } from '../../calls/draw/selection.js'
import { WRITES } from '../../calls/draw/writes.js'

// The writes of the generator of calls put a filter beside every key, so many find no row. These
// name rows by key alone, and add what it lacks: keys set by hand, nested creates, and bulk creates.

const EDIT = 'edits: { increment: 1 }'

const byKey = (scene, model, row = drawRow(scene, model)) => object(uniqueKey(scene, model, row))

function change({ g }) {
  const value = () => `${g.pick(['rank', 'size'])}: ${g.pick([0, 1, 2, 3])}`
  return [EDIT, g.maybe(0.7, value)].filter(Boolean).join(', ')
}

/** The values that make a row point at another, which may be a hidden one. */
function keyValues(scene, { fields, target }, orgId) {
  const isFit = (row) => fields[0] !== 'orgId' || row.orgId === orgId
  const row = scene.g.pick(scene.rows[target.name].filter(isFit))
  return Object.fromEntries(fields.map((field, at) => [field, row[target.key[at]]]))
}

/** A new row with its foreign keys as columns, except those of a relation that the caller sets. */
function flatRow(scene, model, except) {
  const { g } = scene
  const serial = freshNumber(scene)
  const row = { serial, id: model.id.valueOf(serial), orgId: g.pick([1, 1, 2]) }
  for (const relation of model.relations) {
    if (!relation.fields || (relation.optional && g.chance(0.5))) continue
    Object.assign(row, keyValues(scene, relation, row.orgId))
  }
  for (const field of except?.fields ?? []) delete row[field]
  return literal({ ...row, ...drawColumns(g, model) })
}

const flatRows = (scene, model, except) =>
  `[${Array.from({ length: scene.g.pick([1, 2, 3]) }, () => flatRow(scene, model, except))}]`

function createFlat(scene, model) {
  const { g, schema } = scene
  const skips = schema.provider !== 'sqlite' && g.maybe(0.2, () => 'skipDuplicates: true')
  return g.oneOf(
    () => ({ operation: 'create', args: `{ data: ${flatRow(scene, model)} }` }),
    () => ({ operation: 'createMany', args: object(`data: ${flatRows(scene, model)}`, skips) }),
  )
}

function setKey(scene, model) {
  const { g } = scene
  const relations = model.relations.filter(({ fields }) => fields)
  if (relations.length === 0) return writeOne(scene, model)
  const [relation, row] = [g.pick(relations), drawRow(scene, model)]
  const values = keyValues(scene, relation, g.pick([row.orgId, row.orgId, 3 - row.orgId]))
  const fields = g.pick([relation.own, relation.fields, relation.fields.slice(0, 1)])
  const wrap = g.pick([literal, (value) => `{ set: ${literal(value)} }`])
  const data = `data: ${object(EDIT, ...fields.map((field) => `${field}: ${wrap(values[field])}`))}`
  return g.oneOf(
    () => ({ operation: 'update', args: object(`where: ${byKey(scene, model, row)}`, data) }),
    () => ({
      operation: 'updateMany',
      args: object(`where: { rank: ${row.rank} }`, data),
      sets: relation,
    }),
  )
}

function writeOne(scene, model) {
  const { g } = scene
  const where = `where: ${byKey(scene, model)}`
  const data = object(change(scene))
  return g.oneOf(
    () => ({ operation: 'update', args: object(where, `data: ${data}`) }),
    () => ({ operation: 'delete', args: object(where) }),
    () => ({
      operation: 'upsert',
      args: object(where, `update: ${data}`, `create: ${flatRow(scene, model)}`),
    }),
  )
}

/** Rules read the columns that this changes, so it may hide or reveal the rows that it fetches. */
function updateAndFetch(scene, model) {
  const [where, data] = [byKey(scene, model), object(change(scene))]
  const args = object(`where: ${where}`, `data: ${data}`, drawSelection(scene, model))
  return { operation: 'update', args }
}

function writeAll(scene) {
  return scene.g.oneOf(
    () => ({ operation: 'updateMany', args: `{ data: { ${change(scene)} } }` }),
    () => ({ operation: 'deleteMany', args: '{}' }),
  )
}

/** The `relation: { … }` text of one nested write. Without `row`, it is part of a create. */
function nested(scene, relation, row, depth) {
  const { g, features } = scene
  const { name, target, back, list, optional } = relation
  const related = [row?.[name] ?? []].flat()
  const member = related.length > 0 ? g.pick(related) : drawRow(scene, target)
  const [key, anyKey] = [() => byKey(scene, target, member), () => byKey(scene, target)]
  const others = target.relations.filter((it) => it !== back)
  const further = depth > 0 && others[0] && g.maybe(0.4, () => g.pick(others))

  const data = () =>
    object(further ? `${EDIT}, ${nested(scene, further, member, depth - 1)}` : change(scene))
  const fresh = () => {
    const extra =
      further &&
      further.optional &&
      further.fields?.[0] !== 'orgId' &&
      nested(scene, further, undefined, depth - 1)
    return newRow(scene, target, { except: back, extra })
  }
  const located = (rest) => object(list && `where: ${key()}`, rest)
  const write = g.oneOf(
    () => `create: ${fresh()}`,
    () => `connect: ${anyKey()}`,
    () => `connectOrCreate: { where: ${anyKey()}, create: ${fresh()} }`,
    list && !relation.link && (() => `createMany: { data: ${flatRows(scene, target, back)} }`),
    row && (() => `update: ${located(`data: ${data()}`)}`),
    row && (() => `upsert: ${located(`update: ${data()}, create: ${fresh()}`)}`),
    row && (list || optional) && (() => `delete: ${list ? key() : true}`),
    row && (list || (optional && back.optional)) && (() => `disconnect: ${list ? key() : true}`),
    row && list && (() => `set: [${g.pick([() => '', key, anyKey])()}]`),
    row && list && (() => `updateMany: { where: {}, data: { ${change(scene)} } }`),
    row && list && (() => 'deleteMany: {}'),
  )
  features.add(`nested ${write.split(':')[0]}`)
  return `${name}: { ${write} }`
}

function updateNested(scene, model) {
  const row = drawRow(scene, model)
  const data = object(
    scene.g.maybe(0.5, () => EDIT),
    nested(scene, scene.g.pick(model.relations), row, 2),
  )
  return { operation: 'update', args: `{ where: ${byKey(scene, model, row)}, data: ${data} }` }
}

function createNested(scene, model) {
  const relation = scene.g.pick(model.relations)
  const extra = nested(scene, relation, undefined, 1)
  return {
    operation: 'create',
    args: `{ data: ${newRow(scene, model, { except: relation, extra })} }`,
  }
}

export const ALL_WRITES = [
  ...WRITES,
  ...[createFlat, setKey, writeOne, createNested].flatMap((make) => [make, make]),
  ...Array(7).fill(updateNested),
  updateAndFetch,
  writeAll,
]
