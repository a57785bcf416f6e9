import { drawRow, object, uniqueKey } from '../../calls/draw/filter.js'
import { READS } from '../../calls/draw/reads.js'
import { drawObjectFilter } from './object-filter.js'

// The calls of the generator of calls all hold a function. These hold none, and are marked `isPlain`.

export function drawPlainSelection(scene, model, depth = 2) {
  const { g } = scene
  const relation = g.pick(model.relations)
  const lists = model.relations.filter(({ list }) => list)
  const countOne = ({ name, target }) =>
    `{ select: { ${name}: ${g.maybe(0.4, () => `{ where: ${drawObjectFilter(scene, target, 2)} }`) ?? true} } }`
  const entries = [
    `${relation.name}: ${g.maybe(0.6, () => relationArguments(scene, relation, depth)) ?? true}`,
    lists[0] &&
      g.maybe(0.3, () => `_count: ${g.maybe(0.5, () => countOne(g.pick(lists))) ?? true}`),
  ]
  return g.chance(0.5)
    ? `include: ${object(...entries)}`
    : `select: ${object('serial: true', ...entries)}`
}

function relationArguments(scene, { target, list, optional }, depth) {
  const { g } = scene
  return object(
    (list || optional) && g.maybe(0.3, () => `where: ${drawObjectFilter(scene, target, 2)}`),
    list && g.maybe(0.3, () => paging(scene, target)),
    depth > 0 && g.maybe(0.6, () => drawPlainSelection(scene, target, depth - 1)),
  )
}

function paging(scene, model) {
  const { g } = scene
  const page = g.oneOf(
    () => 'take: 2',
    () => 'skip: 1, take: 3',
    () => `cursor: { ${uniqueKey(scene, model, drawRow(scene, model))} }, take: ${g.pick([2, -2])}`,
  )
  return `orderBy: [{ rank: 'desc' }, { serial: 'asc' }], ${page}`
}

const where = (scene, model) => `where: ${drawObjectFilter(scene, model)}`

function findByObject(scene, model) {
  return { operation: 'findMany', args: object(where(scene, model), 'select: { serial: true }') }
}

function findWithRelations(scene, model) {
  const page = scene.g.maybe(0.4, () => paging(scene, model))
  const args = object(page, drawPlainSelection(scene, model))
  return { operation: 'findMany', args, isOrdered: !!page }
}

function findFluently(scene, model) {
  const relation = scene.g.pick(model.relations)
  const fluent = { relation, args: relationArguments(scene, relation, 1) }
  const args = `{ where: { ${uniqueKey(scene, model, drawRow(scene, model))} } }`
  return { operation: 'findUnique', args, fluent }
}

function summarize(scene, model) {
  const { g } = scene
  const some = g.oneOf(
    () => undefined,
    () => where(scene, model),
    () => paging(scene, model),
  )
  return g.oneOf(
    () => ({ operation: 'count', args: object(some) }),
    () => ({ operation: 'aggregate', args: object(some, '_max: { rank: true }, _count: true') }),
    () => ({ operation: 'groupBy', args: "{ by: ['rank'], _sum: { serial: true } }" }),
  )
}

function findSortedByRelation(scene, model) {
  const { name, list } = scene.g.pick(model.relations)
  scene.features.add('sorts by a relation')
  const orderBy = `orderBy: [{ ${name}: { ${list ? '_count' : 'rank'}: 'desc' } }, { serial: 'asc' }]`
  return { operation: 'findMany', args: object(orderBy, 'take: 4'), isOrdered: true }
}

const PLAIN_READS = [
  ...Array(4).fill(findByObject),
  ...Array(3).fill(findWithRelations),
  findFluently,
  summarize,
  (scene, model) => (scene.g.chance(0.3) ? findSortedByRelation : summarize)(scene, model),
]

export const ALL_READS = [
  ...READS,
  ...PLAIN_READS.map((make) => (scene, model) => ({ ...make(scene, model), isPlain: true })),
]
