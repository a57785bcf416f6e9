import { drawFilter, drawRow, object, uniqueFilter, uniqueKey } from './filter.js'
import { drawProjection, drawSelection, relationArguments } from './selection.js'

export const rootWhere = (scene, model) => `where: ${drawFilter(scene, model, { isRoot: true })}`

export const uniqueWhere = (scene, model, row = drawRow(scene, model)) =>
  `where: ${uniqueFilter(scene, model, row, { isRoot: true })}`

const SERIALS = 'select: { serial: true }'

function findMany(scene, model) {
  return { operation: 'findMany', args: object(rootWhere(scene, model), SERIALS) }
}

function findWithRelations(scene, model) {
  const where = scene.g.maybe(0.4, () => rootWhere(scene, model))
  return { operation: 'findMany', args: object(where, drawSelection(scene, model)) }
}

function findProjected(scene, model) {
  const where = scene.g.maybe(0.5, () => rootWhere(scene, model))
  const fetches = scene.g.maybe(0.7, () => scene.g.pick(model.relations))
  return { operation: 'findMany', args: object(where, drawProjection(scene, fetches)), fetches }
}

function findPage(scene, model) {
  const { g, features } = scene
  const row = drawRow(scene, model)
  const paging = g.oneOf(
    () => 'take: 3',
    () => 'skip: 1, take: 3',
    () => 'take: -2',
    () => "distinct: ['rank']",
    () => `cursor: ${object(uniqueKey(scene, model, row))}, take: 3`,
    () => {
      features.add('filter in cursor')
      return `cursor: ${uniqueFilter(scene, model, row)}`
    },
  )
  const args = object(rootWhere(scene, model), "orderBy: { serial: 'asc' }", paging)
  return { operation: 'findMany', args, isOrdered: true }
}

function findSorted(scene, model) {
  const { g } = scene
  const key = `${g.pick(['asc', 'desc'])}(${sortKey(scene, model)})`
  const args = object(
    g.maybe(0.5, () => rootWhere(scene, model)),
    `orderBy: [${key}, { serial: 'asc' }]`,
    g.maybe(0.4, () => 'skip: 1, take: 4'),
    SERIALS,
  )
  return { operation: 'findMany', args, isOrdered: true }
}

function sortKey({ g, features, usesSql }, model) {
  const noting = (feature, source) => () => {
    features.add(feature)
    return source
  }
  const throughRelation = () => {
    const { name, list } = g.pick(model.relations)
    return list ? `(r) => r.${name}.length` : noting('sql', `(r) => r.${name}?.rank ?? -1`)()
  }
  return g.oneOf(
    () => '(r) => r.rank',
    noting('reads size', '(r) => r.size'),
    () => '(r) => (nobody ? r.rank : 0)',
    noting('key without a row', '() => Math.random()'),
    throughRelation,
    usesSql && noting('sql', '(r) => r.rank * 2 - r.orgId'),
  )
}

function findFirst(scene, model) {
  const { g } = scene
  const selection = g.maybe(0.3, () => drawSelection(scene, model))
  const args = object(rootWhere(scene, model), "orderBy: { serial: 'desc' }", selection)
  return { operation: g.pick(['findFirst', 'findFirstOrThrow']), args }
}

function findUnique(scene, model) {
  const { g } = scene
  const selection = g.maybe(0.3, () => drawSelection(scene, model))
  const args = object(uniqueWhere(scene, model), selection)
  return { operation: g.pick(['findUnique', 'findUniqueOrThrow']), args }
}

/** Calls of `findUnique` that differ in their key, which Prisma may merge if they start together. */
export function findAlike(scene, model) {
  const { g } = scene
  const filter = g.maybe(0.6, () => `AND: ${drawFilter(scene, model, { isRoot: true })}`)
  const selection = !filter || g.chance(0.3) ? drawSelection(scene, model) : undefined
  const operation = g.pick(['findUnique', 'findUnique', 'findUniqueOrThrow'])
  return [drawRow(scene, model), drawRow(scene, model)].map(({ serial }) => {
    return { operation, args: object(`where: ${object(`serial: ${serial}`, filter)}`, selection) }
  })
}

function findFluently(scene, model) {
  const relation = scene.g.pick(model.relations)
  const key = uniqueKey(scene, model, drawRow(scene, model))
  scene.features.add('include')
  const fluent = { relation, args: relationArguments(scene, relation, 1) }
  return { operation: 'findUnique', args: `{ where: { ${key} } }`, fluent }
}

function summarize(scene, model) {
  const { g } = scene
  const where = rootWhere(scene, model)
  const totals = '_count: true, _sum: { serial: true }'
  const having = () => `having: (r) => r.rank ${g.pick(['>', '!==', '<='])} ${g.pick([1, 2])}`
  return g.oneOf(
    () => ({ operation: 'count', args: object(where) }),
    () => ({ operation: 'aggregate', args: object(where, totals) }),
    () => ({
      operation: 'groupBy',
      args: object("by: ['rank']", where, g.maybe(0.5, having), totals),
    }),
  )
}

/** Each gives `{ operation, args }` for a model. One that is listed twice is drawn twice as often. */
export const READS = [
  findMany,
  findMany,
  findWithRelations,
  findWithRelations,
  findWithRelations,
  findProjected,
  findPage,
  findSorted,
  findFirst,
  findUnique,
  findFluently,
  summarize,
  summarize,
]
