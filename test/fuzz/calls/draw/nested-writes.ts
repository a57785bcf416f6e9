import { drawFilter, drawRow, object, uniqueFilter } from './filter.js'
import { newRow } from './new-row.js'

const CHANGE = '{ edits: { increment: 1 }, rank: 3 }'

/** One nested write on a relation of a row, with a filter in it. */
export function nestedWrite(scene, row, relation) {
  const writes = relation.list ? listWrites(scene, row, relation) : singleWrites(scene, relation)
  const write = scene.g.oneOf(...writes, () => connection(scene, relation))
  const side = relation.link ? 'many-to-many' : relation.list ? 'to-many' : 'to-one'
  scene.features.add(`nested ${write.split(':')[0]}`).add(side)
  return `{ ${write} }`
}

const relatedRow = (scene, { target, back }) => newRow(scene, target, { except: back })

export function connection(scene, relation, place) {
  const { target } = relation
  const where = uniqueFilter(scene, target, drawRow(scene, target), place)
  return scene.g.oneOf(
    () => `connect: ${where}`,
    () => `connectOrCreate: { where: ${where}, create: ${relatedRow(scene, relation)} }`,
  )
}

function singleWrites(scene, relation) {
  const filter = () => drawFilter(scene, relation.target, {}, 1)
  const upsert = () =>
    object(`where: ${filter()}`, `update: ${CHANGE}`, `create: ${relatedRow(scene, relation)}`)
  return [
    () => `update: { where: ${filter()}, data: ${CHANGE} }`,
    () => `upsert: ${upsert()}`,
    relation.optional && relation.back.optional && (() => `disconnect: ${filter()}`),
    relation.optional && (() => `delete: ${filter()}`),
  ]
}

function listWrites(scene, row, relation) {
  const { g } = scene
  const { name, target } = relation
  const member = () => (row[name].length > 0 ? g.pick(row[name]) : drawRow(scene, target))
  const unique = () => uniqueFilter(scene, target, member())
  const filter = () => drawFilter(scene, target, { columnsOnly: true }, 1)
  const upsert = () =>
    object(`where: ${unique()}`, `update: ${CHANGE}`, `create: ${relatedRow(scene, relation)}`)
  const another = () => uniqueFilter(scene, target, drawRow(scene, target))
  return [
    () => `updateMany: { where: ${filter()}, data: ${CHANGE} }`,
    () => `deleteMany: ${filter()}`,
    () => `update: { where: ${unique()}, data: ${CHANGE} }`,
    () => `upsert: ${upsert()}`,
    () => `delete: ${unique()}`,
    () => `disconnect: ${g.oneOf(unique, () => `[${unique()}]`)}`,
    () => `set: [${g.oneOf(unique, another, () => `${unique()}, ${another()}`)}]`,
  ]
}
