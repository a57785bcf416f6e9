import { foreignKeysOf } from '../schema.js'
import { drawKey, drawValue, named, newKey } from './columns.js'
import { columnFilter, drawFilter, keyFilter, uniqueFilter } from './filters.js'
import { maybeSelection } from './reads.js'
import { record } from './tree.js'

/** Only user 4 has no profile. */
const targetKey = (scene, { target, back }) =>
  !back.list && scene.g.chance(0.7) ? ['4'] : drawKey(scene, target)

function someValue(scene, model) {
  const column = scene.g.pick(model.values)
  return { [column]: drawValue(scene, column) }
}

/** A row of columns only. `parent` is the relation that a nested write fills in. */
function flatRow(scene, model, parent, alsoSet) {
  const keys = foreignKeysOf(model).filter(
    (key) => key !== parent && (key.required || key === alsoSet),
  )
  return Object.assign(
    named(model.key, newKey(scene, model)),
    someValue(scene, model),
    ...keys.map((key) => named(key.fields, targetKey(scene, key))),
  )
}

function flatRows(scene, model, parent) {
  const { g } = scene
  const varying = g.pick(foreignKeysOf(model).filter((key) => key !== parent))
  const first = flatRow(scene, model, parent, varying)
  // The rows differ in one foreign key, so that a hidden target stands among visible ones.
  const next = () => ({
    ...first,
    ...named(model.key, newKey(scene, model)),
    ...(varying && named(varying.fields, targetKey(scene, varying))),
  })
  return record({
    data: g.oneOf(
      () => first,
      () => [first, next()],
      () => [first, next(), next()],
      () => [first, next(), next()],
    ),
    skipDuplicates: scene.provider !== 'sqlite' && g.maybe(0.2, () => g.pick(['true', 'false'])),
  })
}

function newRow(scene, model, depth, parent) {
  const { g } = scene
  const relations = model.relations.filter((relation) => relation !== parent)
  if (depth < 0 || !relations[0] || g.chance(0.4)) {
    return flatRow(scene, model, parent, g.pick(model.relations))
  }
  const chosen = g.pick(relations)
  const row = { ...named(model.key, newKey(scene, model)), ...someValue(scene, model) }
  for (const relation of relations.filter((each) => each.required || each === chosen)) {
    row[relation.name] = g.oneOf(...additions(scene, relation, depth - 1))
  }
  return row
}

const oneOrList = ({ g }, { list }, item) => (list && g.chance(0.5) ? [item] : item)

/** The nested writes that a `create` can hold. */
function additions(scene, relation, depth) {
  const { target, list, back } = relation
  const each = (item) => oneOrList(scene, relation, item)
  const create = () => newRow(scene, target, depth, back)
  return [
    () => ({ connect: each(uniqueFilter(scene, target)) }),
    () => ({ create: each(create()) }),
    () => ({ connectOrCreate: each({ where: keyFilter(scene, target), create: create() }) }),
    list && !back.list && (() => ({ createMany: flatRows(scene, target, back) })),
  ]
}

function nestedWrite(scene, relation, depth) {
  const { g } = scene
  const { target, list, required, back } = relation
  const each = (item) => oneOrList(scene, relation, item)
  const data = () => changes(scene, target, depth, back)
  const create = () => newRow(scene, target, depth, back)
  const where = () => uniqueFilter(scene, target)
  const columns = () => (g.chance(0.5) ? {} : columnFilter(scene, target))
  const flag = () => (g.chance(0.7) ? g.pick(['true', 'true', 'false']) : columns())
  const ofList = [
    () => ({ update: each({ where: where(), data: data() }) }),
    () => ({ upsert: each({ where: where(), create: create(), update: data() }) }),
    () => ({ updateMany: each({ where: columns(), data: columnChange(scene, target) }) }),
    () => ({ deleteMany: each(columns()) }),
    () => ({ delete: each(where()) }),
    !back.required && (() => ({ disconnect: each(where()) })),
    !back.required && (() => ({ set: g.chance(0.5) ? [] : each(where()) })),
  ]
  const ofOne = [
    () => ({ update: data() }),
    () => ({ update: record({ where: g.maybe(0.5, columns), data: data() }) }),
    () => ({ upsert: { create: create(), update: data() } }),
    !required && (() => ({ delete: flag() })),
    !required && !back.required && (() => ({ disconnect: flag() })),
  ]
  return g.oneOf(...additions(scene, relation, depth), ...(list ? ofList : ofOne))
}

const columnChange = (scene, model) =>
  scene.g.oneOf(
    () => someValue(scene, model),
    () => ({ name: { set: "'cy'" } }),
    () => ({ [scene.g.pick(['rank', 'rank', 'tenant'])]: { increment: '1' } }),
  )

function flatChange(scene, model, parent) {
  const { g } = scene
  const keys = foreignKeysOf(model).filter((key) => key !== parent)
  if (!keys[0] || g.chance(0.6)) return columnChange(scene, model)
  const key = g.pick(keys)
  const values = targetKey(scene, key).map((value) => (g.chance(0.3) ? { set: value } : value))
  return named(key.fields, values)
}

function changes(scene, model, depth, parent) {
  const { g } = scene
  const relations = model.relations.filter((relation) => relation !== parent)
  if (depth < 0 || !relations[0] || g.chance(parent ? 0.75 : 0.25)) {
    return flatChange(scene, model, parent)
  }
  const relation = g.pick(relations)
  return {
    ...g.maybe(0.3, () => columnChange(scene, model)),
    [relation.name]: nestedWrite(scene, relation, depth - 1),
  }
}

/** A limit between these two would leave the choice of rows to the database. */
const bulk = (scene, model) =>
  record({
    where: scene.g.maybe(0.85, () => drawFilter(scene, model)),
    limit: scene.g.maybe(0.1, () => scene.g.pick(['50', '0'])),
  })

const updateMany = (scene, model) => ({
  ...bulk(scene, model),
  data: scene.g.chance(0.1) ? 'promote' : flatChange(scene, model),
})

const returning = (draw) => (scene, model) => ({
  ...draw(scene, model),
  ...maybeSelection(scene, model, { depth: 0, relations: foreignKeysOf(model) }),
})

export const WRITES = {
  create: (scene, model) => ({ data: newRow(scene, model, 1), ...maybeSelection(scene, model) }),
  createMany: flatRows,
  createManyAndReturn: returning(flatRows),
  update: (scene, model) => ({
    where: uniqueFilter(scene, model),
    data: changes(scene, model, 1),
    ...maybeSelection(scene, model),
  }),
  updateMany,
  updateManyAndReturn: returning(updateMany),
  upsert: (scene, model) => ({
    where: uniqueFilter(scene, model),
    create: newRow(scene, model, 0),
    update: changes(scene, model, 0),
    ...maybeSelection(scene, model),
  }),
  delete: (scene, model) => ({
    where: uniqueFilter(scene, model),
    ...maybeSelection(scene, model),
  }),
  deleteMany: bulk,
}
