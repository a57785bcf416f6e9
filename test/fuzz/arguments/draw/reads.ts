import { columnFilter, drawFilter, keyFilter, uniqueFilter } from './filters.js'
import { record } from './tree.js'

const maybeWhere = (scene, model) => scene.g.maybe(0.6, () => drawFilter(scene, model))

/** An order without ties, and sometimes a page of it. */
function drawPage(scene, model) {
  const { g } = scene
  const direction = () => g.pick(["'asc'", "'desc'"])
  const byRelation = () => {
    const { name, list } = g.pick(model.relations)
    scene.features.add('sorts by a relation')
    return { [name]: { [list ? '_count' : 'rank']: direction() } }
  }
  const first = g.maybe(0.3, () => (g.chance(0.3) ? byRelation() : { rank: direction() }))
  const orderBy = [first, ...model.key.map((name) => ({ [name]: direction() }))].filter(Boolean)
  return record({
    orderBy: orderBy[1] || g.chance(0.5) ? orderBy : orderBy[0],
    cursor: g.maybe(0.15, () => keyFilter(scene, model)),
    take: g.maybe(0.15, () => g.pick(['1', '-1'])),
    skip: g.maybe(0.1, () => '1'),
  })
}

/** The arguments with which a relation is fetched. */
export function relationArguments(scene, { target, list, required }, depth) {
  const { g } = scene
  return record({
    where: !required && maybeWhere(scene, target),
    ...(list && g.maybe(0.3, () => drawPage(scene, target))),
    ...(depth > 0 && g.maybe(0.4, () => drawSelection(scene, target, { depth: depth - 1 }))),
  })
}

/** A `select`, `include` or `omit`. `relations` are those that the operation can fetch. */
export function drawSelection(scene, model, { depth = 1, relations = model.relations } = {}) {
  const { g } = scene
  const flag = () => g.pick(['true', 'true', 'true', 'false'])
  const lists = relations.filter(({ list }) => list)
  const fetch = () => {
    const relation = g.pick(relations)
    return { [relation.name]: g.chance(0.5) ? flag() : relationArguments(scene, relation, depth) }
  }
  const count = () => {
    const { name, target } = g.pick(lists)
    const counted = () => (g.chance(0.5) ? 'true' : { where: drawFilter(scene, target) })
    return { _count: g.chance(0.3) ? 'true' : { select: { [name]: counted() } } }
  }
  const related = () => g.oneOf(fetch, fetch, lists[0] && count)
  const label = scene.labelled === model && 'true'
  const omit = () => ({ [g.pick([...model.key, 'name', 'meta'])]: flag() })
  const select = () =>
    record({ [g.pick(model.values)]: 'true', label, ...(relations[0] && g.maybe(0.7, related)) })
  return g.oneOf(
    () => ({ select: select() }),
    label && (() => ({ select: { label } })),
    () => ({ omit: omit() }),
    relations[0] && (() => record({ include: related(), omit: g.maybe(0.2, omit) })),
  )
}

export const maybeSelection = (scene, model, options) =>
  scene.g.maybe(scene.labelled ? 0.9 : 0.6, () => drawSelection(scene, model, options))

const findUnique = (scene, model) => ({
  where: uniqueFilter(scene, model),
  ...maybeSelection(scene, model),
})

const find = (scene, model) =>
  record({
    where: maybeWhere(scene, model),
    ...drawPage(scene, model),
    distinct: scene.g.maybe(0.1, () => scene.g.pick(["'name'", ["'name'", "'tenant'"]])),
    relationLoadStrategy: scene.joins && scene.g.maybe(0.4, () => "'query'"),
    ...maybeSelection(scene, model),
  })

const counted = (scene, model) => ({
  ...record({ where: maybeWhere(scene, model) }),
  ...scene.g.maybe(0.3, () => drawPage(scene, model)),
})

const totals = ({ g }) =>
  record({
    _count: g.maybe(0.6, () => g.pick(['true', { _all: 'true' }, { meta: 'true' }])),
    [g.pick(['_sum', '_avg', '_min', '_max'])]: { rank: 'true' },
  })

export const READS = {
  findUnique,
  findUniqueOrThrow: findUnique,
  findFirst: find,
  findFirstOrThrow: find,
  findMany: find,
  count: (scene, model) =>
    record({
      ...counted(scene, model),
      select: scene.g.maybe(0.4, () => scene.g.pick(['true', { _all: 'true', meta: 'true' }])),
    }),
  aggregate: (scene, model) => ({ ...counted(scene, model), ...totals(scene) }),
  groupBy: (scene, model) =>
    record({
      by: scene.g.pick(["'name'", ["'name'"], ["'name'", "'tenant'"]]),
      where: maybeWhere(scene, model),
      having: scene.g.maybe(0.3, () =>
        scene.g.chance(0.5)
          ? { rank: { _sum: { gte: '1' } } }
          : columnFilter(scene, { values: ['name'] }),
      ),
      ...totals(scene),
    }),
}
