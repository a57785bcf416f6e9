import { object } from './filter.js'
import { takePlainList } from './lists.js'

/**
 * A client: whether it has `withSql` and `omit`, and the source of each extension in order. An
 * extension's `plain` is what the oracle's client gets in its place, and `replaces` says how it
 * changes the rows that a user sees.
 */
export function drawClient(scene) {
  const { g, features } = scene
  const sql = g.chance(0.5)
  const omits = g.chance(0.15)
  const extensions = [ourExtension(scene, sql)]

  for (const [share, draw] of OTHER_EXTENSIONS) {
    g.maybe(scene.longLists ? share * 1.5 : share, () => {
      extensions[g.pick(['push', 'unshift'])](draw(scene))
    })
  }
  if (sql) features.add('withSql')
  if (omits) features.add('omit')
  return { sql, omits, extensions }
}

const onEachModel = ({ models }, field) =>
  object(...models.map(({ delegate }) => `${delegate}: { ${field} }`))

function ourExtension({ g, schema, features }, sql) {
  const text = sql && g.chance(0.3) && "text: 'exact'"
  if (!g.chance(0.1)) return { source: `expressionify(${text ? object(text) : ''})`, plain: '{}' }
  features.add('computed')
  const computed = onEachModel(schema, 'isHigh: expr((r) => r.rank > 1)')
  return {
    source: `expressionify(${object(text, `computed: ${computed}`)})`,
    plain: '{}',
    replaces: (row) => ({ isHigh: row.rank > 1 }),
  }
}

const resultExtension = (schema, field) => `{ result: ${onEachModel(schema, field)} }`

const OTHER_EXTENSIONS = [
  [0.2, queryHook],
  [0.12, modelOverride],
  [0.12, resultField],
]

/** Narrows the `where` of every call, as an extension for tenants or soft deletion does. */
function queryHook(scene) {
  const hook = (where) =>
    `{ query: { $allModels: { $allOperations: ({ operation, args, query }) => query(operation.startsWith('create') ? args : { ...args, where: { ...args.where, ${where} } }) } } }`
  const besidePlain = (where) => ({ source: hook(where), plain: hook('tier: 1') })
  scene.features.add('query extension')
  return scene.g.oneOf(
    () => ({ source: hook('tier: 1') }),
    () => besidePlain('AND: [args.where?.AND ?? [], expr((r) => r.tier !== 2)].flat()'),
    scene.longLists && (() => besidePlain(`tier: { in: numbers(${takePlainList(scene)}, 1, 1) }`)),
  )
}

function modelOverride(scene) {
  const methods = ['findMany', 'count', 'updateMany', 'deleteMany'].map(
    (name) =>
      `${name}(args) { const model = Prisma.getExtensionContext(this); return model.$parent[model.$name].${name}({ ...args, where: { ...args.where, edits: { lt: 2 } } }) }`,
  )
  scene.features.add('model extension')
  return { source: `{ model: { $allModels: { ${methods.join(', ')} } } }` }
}

function resultField({ g, schema, features }) {
  features.add('result extension')
  return g.oneOf(
    () => ({
      source: resultExtension(
        schema,
        'twice: { needs: { rank: true }, compute: (r) => r.rank * 2 }',
      ),
    }),
    () => {
      features.add('replaces size')
      return {
        source: resultExtension(
          schema,
          'size: { needs: { size: true }, compute: (r) => 3 - r.size }',
        ),
        replaces: (row) => ({ size: 3 - row.size }),
      }
    },
  )
}
