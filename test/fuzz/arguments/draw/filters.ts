import { drawKey, drawValue, named } from './columns.js'
import { record } from './tree.js'

export function drawFilter(scene, model, depth = 1) {
  const { g } = scene
  const inner = () => drawFilter(scene, model, depth - 1)
  return g.oneOf(
    () => ({}),
    () => columnFilter(scene, model),
    () => columnFilter(scene, model),
    depth > 0 && (() => relationFilter(scene, g.pick(model.relations), depth - 1)),
    depth > 0 && (() => relationFilter(scene, g.pick(model.relations), depth - 1)),
    depth > 0 &&
      (() => ({
        [g.pick(['AND', 'OR', 'NOT'])]: [inner(), g.chance(0.25) ? 'isRanked' : inner()],
      })),
    depth > 0 && (() => ({ [g.pick(['AND', 'NOT'])]: inner() })),
  )
}

export function columnFilter(scene, model) {
  const { g } = scene
  const column = g.pick(model.values)
  const value = () => drawValue(scene, column)
  if (column === 'meta') {
    return { meta: { [g.pick(['equals', 'not'])]: g.chance(0.2) ? 'Prisma.AnyNull' : value() } }
  }
  const test = g.oneOf(
    value,
    () => ({ [g.pick(['equals', 'not', 'gte', 'lte'])]: value() }),
    () => ({ [g.pick(['in', 'notIn'])]: [value(), value()] }),
    () => ({ not: { equals: value() } }),
    column === 'rank' && (() => ({ lte: `db.${model.delegate}.fields.tenant` })),
  )
  return { [column]: test }
}

function relationFilter(scene, { name, target, list, required }, depth) {
  const { g } = scene
  const inner = () => drawFilter(scene, target, depth)
  if (list) return { [name]: { [g.pick(['some', 'every', 'none'])]: inner() } }
  const test = g.oneOf(
    inner,
    () => ({ [g.pick(['is', 'isNot'])]: inner() }),
    !required && (() => g.pick(['null', { is: 'null' }, { isNot: 'null' }])),
  )
  return { [name]: test }
}

export function keyFilter(scene, model) {
  const key = named(model.key, drawKey(scene, model))
  return model.key[1] ? { [model.key.join('_')]: key } : key
}

export const uniqueFilter = (scene, model) =>
  record({
    ...keyFilter(scene, model),
    AND: scene.g.maybe(0.15, () => drawFilter(scene, model)),
  })
