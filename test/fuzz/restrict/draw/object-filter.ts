import { literal } from '../../calls/draw/columns.js'
import { object } from '../../calls/draw/filter.js'

/**
 * The source of a filter with no function in it. It reads nullable columns and stands under NOT,
 * where Prisma's meaning is not JavaScript's, so only Prisma can say what it keeps.
 */
export function drawObjectFilter(scene, model, depth = 3) {
  const { g } = scene
  const part = () => drawObjectFilter(scene, model, depth - 1)
  const relation = () => object(relationTest(scene, g.pick(model.relations), depth - 1))
  if (depth === 0) return object(columnTest(g, model))
  return g.oneOf(
    () => object(columnTest(g, model)),
    ...Array(depth + 2).fill(relation),
    () => object(`NOT: ${part()}`),
    () => object(`NOT: ${relation()}`),
    () => object(`${g.pick(['AND', 'OR', 'NOT'])}: [${part()}, ${part()}]`),
    depth < 3 && (() => g.pick(['{}', '{ rank: undefined }', '{ OR: [] }', '{ AND: [] }'])),
  )
}

function columnTest(g, { columns }) {
  const plain = columns.filter(({ type }) => type === 'Int' || type === 'String')
  const nullable = plain.filter(({ optional }) => optional)
  const { name, type, values, optional } = g.pick([...plain, ...nullable, ...nullable])
  const operator = g.pick(type === 'Int' ? ['gt', 'lte', 'not'] : ['equals', 'not'])
  return `${name}: { ${operator}: ${literal(g.pick(optional && !/t$|^lte/.test(operator) ? [...values, null] : values))} }`
}

function relationTest(scene, { name, target, list, optional }, depth) {
  const { g } = scene
  const inner = () => drawObjectFilter(scene, target, depth)
  scene.features.add('relation')
  if (list) return `${name}: { ${g.pick(['some', 'every', 'none'])}: ${inner()} }`
  const test = g.oneOf(
    () => `{ is: ${inner()} }`,
    () => `{ isNot: ${inner()} }`,
    inner,
    () => `{ is: ${inner()}, isNot: ${inner()} }`,
    optional && (() => g.pick(['null', '{ is: null }', '{ isNot: null }'])),
  )
  return `${name}: ${test}`
}
