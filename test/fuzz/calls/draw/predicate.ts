import { literal } from './columns.js'
import { longList } from './lists.js'

/**
 * The source of a predicate on a model. `reach` is how many relations it may follow. It stays with
 * simple tests of values, and varies the ways to a related row.
 */
export function drawPredicate(scene, model, reach = 2) {
  const { g } = scene
  const row = { path: 'r', dot: '.', model, reach }
  scene.features.add('predicate')
  return g.oneOf(
    ...Array(9).fill(() => `(r) => ${condition(scene, row, g.pick([0, 0, 1, 1, 2]))}`),
    () => guarded(scene, row),
  )
}

/** Permission code, which reads a captured user only after testing for one. */
function guarded(scene, row) {
  const { g } = scene
  const me = g.pick(['someone', 'nobody'])
  if (me === 'nobody') scene.features.add('unreached code')
  const guard = `${condition(scene, row, 0)} || !${me}`
  return g.oneOf(
    () => `(r) => { if (${guard}) return false; return r.rank === ${me}.rank }`,
    () => `(r) => (${guard} ? r.rank > 1 : r.rank === ${me}.rank)`,
  )
}

export function condition(scene, row, depth) {
  const { g } = scene
  if (depth === 0) return test(scene, row)
  const part = () => condition(scene, row, depth - 1)
  return g.oneOf(
    () => test(scene, row),
    () => `(${part()} && ${part()})`,
    () => `(${part()} || ${part()})`,
    () => `!(${part()})`,
  )
}

function test(scene, row) {
  const { g, features } = scene
  const { path, dot, model, reach } = row
  const read = (name) => path + dot + name
  const follows = reach > 0
  const throughRelation = follows && (() => relationTest(scene, row, g.pick(model.relations)))
  const inLongList =
    scene.longLists && (() => `${g.pick(['', '!'])}${longList(scene)}.includes(${read('serial')})`)

  return g.oneOf(
    () => columnTest(scene, row),
    () => columnTest(scene, row),
    () =>
      g.oneOf(
        () => `${read('id')} ${g.pick(['===', '!=='])} ${literal(anId(g, model))}`,
        () => `[${literal(anId(g, model))}, ${literal(anId(g, model))}].includes(${read('id')})`,
        () => `${read('orgId')} === ${g.pick([1, 2])}`,
        model.keyColumns[0] && (() => `${read(g.pick(model.keyColumns).name)} === null`),
        scene.usesSql &&
          (() => {
            features.add('sql')
            return `${read('rank')} + ${read('orgId')} > ${g.pick([2, 3])}`
          }),
      ),
    features.has('computed') && (() => read('isHigh')),
    ...Array(3).fill(throughRelation),
    ...Array(3).fill(inLongList),
  )
}

/** Mostly the id of a row, and sometimes one that only a dangling key holds. */
const anId = (g, model) => model.id.valueOf(g.pick([1, 2, 3, 4, 10_001, 10_002, 10_005]))

function columnTest({ g, features }, { path, dot, model }) {
  const column = g.pick(model.columns)
  const value = path + dot + column.name
  features.add(`reads ${column.name}`)
  if (column.native) features.add(`@db.${column.native}`)
  return g.oneOf(
    () =>
      `${value}${column.read ?? ''} ${g.pick(column.operators)} ${literal(g.pick(column.values))}`,
    column.optional && (() => `${value} ${g.pick(['===', '!==', '=='])} null`),
    column.name === 'name' && (() => `${value}.startsWith('an')`),
  )
}

function relationTest(scene, row, relation) {
  const { g, features } = scene
  const path = row.path + row.dot + relation.name
  const inside = { model: relation.target, reach: row.reach - 1 }
  features.add('relation')

  if (!relation.list) {
    const dot = relation.optional && !g.chance(0.15) ? '?.' : '.'
    return g.oneOf(
      () => {
        const canBeNull = relation.optional || scene.schema.relationMode === 'prisma'
        if (dot === '.' && (canBeNull || row.dot === '?.')) features.add('may throw')
        return test(scene, { ...inside, path, dot })
      },
      relation.optional && (() => `${path} ${g.pick(['===', '!==', '==', '!='])} null`),
      () => `(!!${path} && ${test(scene, { ...inside, path, dot: '.' })})`,
    )
  }
  const item = `x${row.reach}`
  features.add('list')
  const callback = () =>
    `(${item}) => ${condition(scene, { ...inside, path: item, dot: '.' }, g.pick([0, 0, 1]))}`
  return g.oneOf(
    () => `${path}.some(${callback()})`,
    () => `!${path}.some(${callback()})`,
    () => `${path}.every(${callback()})`,
    () => `${path}.length ${g.pick(['===', '>'])} 0`,
    scene.usesSql &&
      (() => {
        features.add('sql')
        return g.oneOf(
          () => `${path}.length > 1`,
          () => `${path}.filter(${callback()}).length === 1`,
          () => `${path}.some((${item}) => ${item}.rank > ${row.path}${row.dot}rank)`,
        )
      }),
  )
}
