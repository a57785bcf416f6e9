import { drawFilter, object } from './filter.js'
import { condition } from './predicate.js'

/** The `include` or `select` of a call, with filters in it. */
export function drawSelection(scene, model, depth = 1) {
  const { g } = scene
  const lists = model.relations.filter(({ list }) => list)
  const relation = g.pick([...lists, ...lists, ...model.relations])
  scene.features.add('include')

  const count = () => {
    const { name, target } = g.pick(lists)
    return `_count: { select: { ${name}: { where: ${drawFilter(scene, target)} } } }`
  }
  const fetch = () => `${relation.name}: ${relationArguments(scene, relation, depth)}`
  const entries = g.oneOf(
    () => [fetch()],
    () => [fetch()],
    lists[0] && (() => [count()]),
    lists[0] && (() => [fetch(), count()]),
  )
  return g.chance(0.5)
    ? `include: ${object(...entries)}`
    : `select: ${object('serial: true', ...entries)}`
}

export function relationArguments(scene, { target, list, optional }, depth) {
  const { g } = scene
  const order = () => g.pick(["{ serial: 'desc' }", '(r) => r.serial', 'desc((r) => r.serial)'])
  return object(
    (list || optional) && `where: ${drawFilter(scene, target)}`,
    list && g.maybe(0.25, () => `orderBy: ${order()}, ${g.pick(['take: 2', 'skip: 1'])}`),
    depth > 0 && g.maybe(0.25, () => drawSelection(scene, target, depth - 1)),
  )
}

/** A `select` that is a function, which reads `relation` or else a column. */
export function drawProjection(scene, relation) {
  const { g, features } = scene
  features.add('projection')
  const related = () => {
    const { name, target, list } = relation
    if (!list) return `r.${name}?.rank`
    const test = condition(scene, { path: 'x', dot: '.', model: target, reach: 0 }, 1)
    const ending = g.pick(['length', 'map((x) => x.serial)'])
    return `r.${name}.filter((x) => ${test}).${ending}`
  }
  const column = () => {
    const name = g.pick(['rank', 'name', 'size'])
    features.add(`reads ${name}`)
    return `r.${name}`
  }
  return `select: (r) => ({ serial: r.serial, value: ${relation ? related() : column()} })`
}
