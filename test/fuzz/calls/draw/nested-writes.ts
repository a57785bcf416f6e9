import { drawFilter, drawRow, object, uniqueFilter } from './filter.js'
import { newRow } from './new-row.js'

const CHANGE = '{ edits: { increment: 1 }, rank: 3 }'

/** The `relation: { … }` text of one nested write on a row, with a filter in it. */
export function nestedWrite(scene, model, row, above) {
  const { g, features } = scene
  const relation = g.pick(otherRelations(model, above))
  const related = [row[relation.name] ?? []].flat()
  const further = () => {
    const next = g.pick(related)
    const data = object(nestedWrite(scene, relation.target, next, relation))
    return `update: ${relation.list ? `{ where: { serial: ${next.serial} }, data: ${data} }` : data}`
  }
  const write = g.oneOf(
    ...(relation.list ? listWrites(scene, relation, related) : singleWrites(scene, relation)),
    () => connection(scene, relation),
    !above && related[0] && otherRelations(relation.target, relation)[0] && further,
  )
  features.add(`nested ${write.split(':')[0]}`)
  features.add(relation.link ? 'many-to-many' : relation.list ? 'to-many' : 'to-one')
  return `${relation.name}: { ${write} }`
}

/** Prisma takes no write that leads back the way it came. */
const otherRelations = (model, above) => model.relations.filter((it) => it !== above?.back)

const relatedRow = (scene, { target, back }) => newRow(scene, target, { except: back })

const upsert = (scene, relation, where) =>
  `upsert: { where: ${where}, update: ${CHANGE}, create: ${relatedRow(scene, relation)} }`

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
  return [
    () => `update: { where: ${filter()}, data: ${CHANGE} }`,
    () => upsert(scene, relation, filter()),
    relation.optional && relation.back.optional && (() => `disconnect: ${filter()}`),
    relation.optional && (() => `delete: ${filter()}`),
  ]
}

function listWrites(scene, relation, related) {
  const { g } = scene
  const { target } = relation
  const member = () => (related.length > 0 ? g.pick(related) : drawRow(scene, target))
  const unique = (row = member()) => uniqueFilter(scene, target, row)
  const filter = () => drawFilter(scene, target, { columnsOnly: true }, 1)
  const anyRow = () => drawRow(scene, target)
  /** One or two different rows. Prisma reads the filters of a list in one statement. */
  const several = (second) => {
    const rows = new Set([member(), g.maybe(0.4, second)].filter(Boolean))
    return `[${[...rows].map((row) => unique(row)).join(', ')}]`
  }
  return [
    () => `updateMany: { where: ${filter()}, data: ${CHANGE} }`,
    () => `deleteMany: ${filter()}`,
    () => `update: { where: ${unique()}, data: ${CHANGE} }`,
    () => upsert(scene, relation, unique()),
    () => `delete: ${g.oneOf(unique, () => several(member))}`,
    () => `disconnect: ${g.oneOf(unique, () => several(member))}`,
    () => `set: ${several(anyRow)}`,
  ]
}
