import { literal } from './columns.js'
import { plainList } from './lists.js'
import { drawPredicate } from './predicate.js'

/** Object source from `key: value` texts. Falsy ones are left out. */
export const object = (...entries) => `{ ${entries.filter(Boolean).join(', ')} }`

/**
 * The source of a filter that holds at least one predicate, perhaps beside object filters.
 * `columnsOnly` is for the places where Prisma's objects cannot name a relation, and `isRoot` for
 * the `where` of the call itself.
 */
export function drawFilter(scene, model, place = {}, depth = 2) {
  const { g } = scene
  const predicate = () => drawPredicate(scene, model, place.reach)
  if (depth === 0) return predicate()
  const part = () => drawFilter(scene, model, place, depth - 1)
  const beside = () => columnFilter(scene, place)
  const follows = !place.columnsOnly && place.reach !== 0
  const besideList = () => object(`serial: { in: ${plainList(scene)} }`, `AND: ${part()}`)
  return g.oneOf(
    ...Array(depth === 2 ? 3 : 8).fill(predicate),
    () => object(beside(), `AND: ${part()}`),
    () => object(beside(), `AND: ${part()}`),
    () => object(`${g.pick(['AND', 'OR'])}: [${part()}, ${part()}]`),
    () => object(`OR: [${part()}, ${object(beside())}]`),
    () => object(`NOT: ${part()}`),
    ...Array(5).fill(takesList(scene, place) && besideList),
    follows && (() => object(relationFilter(scene, g.pick(model.relations), depth - 1))),
  )
}

const takesList = (scene, { isRoot }) => isRoot && scene.longLists && !scene.hasPlainList

// Only columns that are never null, on which Prisma and JavaScript agree.
function columnFilter(scene, place) {
  const { g } = scene
  return g.oneOf(
    () => `rank: { ${g.pick(['gte', 'lte'])}: ${g.pick([1, 2])} }`,
    () => `orgId: ${g.pick([1, 1, 2])}`,
    () => 'rank: { in: [0, 1, 3] }',
    ...Array(3).fill(takesList(scene, place) && (() => `serial: { in: ${plainList(scene)} }`)),
  )
}

function relationFilter(scene, { name, target, list }, depth) {
  scene.features.add('relation')
  const wrapper = scene.g.pick(list ? ['some', 'every', 'none'] : ['', 'is', 'isNot'])
  const filter = drawFilter(scene, target, { reach: 1 }, depth)
  return `${name}: ${wrapper ? `{ ${wrapper}: ${filter} }` : filter}`
}

/** One of the first rows of a model, which are the ones that differ. */
export const drawRow = ({ g, rows }, model) => g.pick(rows[model.name].slice(0, 8))

/** The `key: value` text that names a row by one of its unique keys. */
export function uniqueKey({ g }, model, { serial, orgId, id }) {
  return g.oneOf(
    () => (model.key.length > 1 ? `orgId_id: ${literal({ orgId, id })}` : `id: ${literal(id)}`),
    () => `serial: ${serial}`,
  )
}

/** A unique key with a filter beside it. */
export function uniqueFilter(scene, model, row, place = {}) {
  const operator = scene.g.pick(['AND', 'AND', 'AND', 'NOT'])
  return object(uniqueKey(scene, model, row), `${operator}: ${drawFilter(scene, model, place, 1)}`)
}
