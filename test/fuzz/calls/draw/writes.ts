import { literal } from './columns.js'
import { drawColumns } from './data.js'
import { drawFilter, drawRow, object, uniqueKey } from './filter.js'
import { connection, nestedWrite } from './nested-writes.js'
import { freshNumber, newRow } from './new-row.js'
import { rootWhere, uniqueWhere } from './reads.js'
import { drawSelection } from './selection.js'

/** No predicate reads `edits`. It is counted up, so a row that is written twice shows. */
const EDIT = 'edits: { increment: 1 }'

/** Changes to what predicates read: a column, a foreign key, or the key that others point at. */
function drawChanges(scene, model, { isSingle }) {
  const { g } = scene
  const optionalKeys = model.keyColumns.filter(({ optional }) => optional)
  const newId = () => {
    scene.features.add('changes a key')
    return `id: ${isSingle ? literal(model.id.valueOf(freshNumber(scene))) : '{ increment: 20000 }'}`
  }
  const change = g.oneOf(
    () => undefined,
    () => `rank: ${g.pick([0, 3])}, size: ${g.pick([0, 3])}, name: 'bob'`,
    optionalKeys[0] && (() => `${g.pick(optionalKeys).name}: null`),
    (isSingle || model.id.type === 'Int') && newId,
  )
  return object(EDIT, change)
}

// Which rows a smaller limit takes is not defined.
const drawLimit = ({ g }) => g.maybe(0.1, () => 'limit: 5000')

function deleteMany(scene, model) {
  return { operation: 'deleteMany', args: object(rootWhere(scene, model), drawLimit(scene)) }
}

function updateMany(scene, model) {
  const returns = scene.g.chance(0.3) && scene.schema.provider !== 'mysql'
  const data = `data: ${drawChanges(scene, model, { isSingle: false })}`
  const args = object(rootWhere(scene, model), data, drawLimit(scene))
  return { operation: returns ? 'updateManyAndReturn' : 'updateMany', args }
}

function deleteOne(scene, model) {
  const selection = scene.g.maybe(0.3, () => drawSelection(scene, model))
  return { operation: 'delete', args: object(uniqueWhere(scene, model), selection) }
}

function updateOne(scene, model) {
  // The filters in a selection see the rows after the write, so that write changes nothing they read.
  const rest = scene.g.oneOf(
    () => [`data: ${drawChanges(scene, model, { isSingle: true })}`],
    () => [`data: { ${EDIT} }`, drawSelection(scene, model)],
  )
  return { operation: 'update', args: object(uniqueWhere(scene, model), ...rest) }
}

function upsert(scene, model) {
  const row = drawRow(scene, model)
  // With the same key in both, Prisma may send one INSERT … ON CONFLICT.
  const like = scene.g.maybe(0.3, () => row)
  const args = object(
    uniqueWhere(scene, model, row),
    `create: ${newRow(scene, model, { like })}`,
    `update: ${drawChanges(scene, model, { isSingle: true })}`,
  )
  return { operation: 'upsert', args }
}

function updateRelation(scene, model) {
  const { g } = scene
  const row = drawRow(scene, model)
  const where =
    g.maybe(0.15, () => uniqueWhere(scene, model, row)) ??
    `where: { ${uniqueKey(scene, model, row)} }`
  const edit = g.maybe(0.5, () => EDIT)
  const data = object(edit, nestedWrite(scene, model, row))
  // The oracle must know which branch an upsert takes, and a query extension could change that.
  if (scene.features.has('query extension') || !g.chance(0.2)) {
    return { operation: 'update', args: object(where, `data: ${data}`) }
  }
  const args = object(where, `update: ${data}`, `create: ${newRow(scene, model)}`)
  return { operation: 'upsert', args }
}

/** Copies a row, keys and all, and fetches a row that the copy points at. */
function createAndReturn(scene, model) {
  const relation = model.relations.find(({ fields, optional }) => fields && optional)
  if (!relation || scene.schema.provider === 'mysql') return create(scene, model)
  const [row, serial] = [drawRow(scene, model), freshNumber(scene)]
  const keys = Object.fromEntries(model.keyColumns.map(({ name }) => [name, row[name]]))
  const own = { serial, id: model.id.valueOf(serial), orgId: row.orgId }
  const data = literal({ ...own, ...keys, ...drawColumns(scene.g, model) })
  const where = drawFilter(scene, relation.target, { reach: 0 })
  const args = `{ data: [${data}], include: { ${relation.name}: { where: ${where} } } }`
  return { operation: 'createManyAndReturn', args }
}

function create(scene, model) {
  const relation = scene.g.pick(model.relations)
  // Unless the new row holds the key, it exists by the time the filter is read.
  const write = connection(scene, relation, { reach: relation.fields ? 2 : 0 })
  const data = newRow(scene, model, { except: relation, extra: `${relation.name}: { ${write} }` })
  return { operation: 'create', args: `{ data: ${data} }` }
}

/** Each gives `{ operation, args }` for a model. One that is listed twice is drawn twice as often. */
export const WRITES = [
  deleteMany,
  deleteMany,
  deleteMany,
  updateMany,
  updateMany,
  deleteOne,
  updateOne,
  upsert,
  updateRelation,
  updateRelation,
  updateRelation,
  updateRelation,
  updateRelation,
  create,
  createAndReturn,
]
