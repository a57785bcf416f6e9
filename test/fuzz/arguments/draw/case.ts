import { chooser, randomFrom } from '../../calls/draw/choices.js'
import { MODELS } from '../schema.js'
import { hasJoins } from '../world.js'
import { withOddity } from './oddities.js'
import { READS, relationArguments } from './reads.js'
import { record, sourceOf } from './tree.js'
import { WRITES } from './writes.js'

const OPERATIONS = { ...READS, ...WRITES }
const FREQUENT = ['findMany', 'findMany', 'findMany', 'update', 'update', 'createMany']
const GIVES_ONE_ROW = /^(find(Unique|First)|(create|update|upsert|delete)$)/

/** Each of these takes a `PrismaClient` of its own, so they are few and are not made odd. */
const CLIENT_OMITS = [
  '{ user: { id: true, name: true }, post: { authorId: true }, folder: { key: true } }',
  '{ user: { posts: false }, post: { _count: false }, folder: { posts: 0 } }',
]

/**
 * A client and a call on it. `parts` holds what may be made odd: `args`, the arguments of a `fluent`
 * step, and the `needs` of a result extension.
 */
export function drawCase(seed, provider) {
  const g = chooser(randomFrom(seed))
  const client = {
    strict: g.chance(0.3),
    sql: g.chance(0.5),
    omit: g.maybe(0.1, () => g.pick(CLIENT_OMITS)),
    hook: g.maybe(0.25, () => g.pick(['first', 'last'])),
    label: g.maybe(0.15, () => g.pick(['first', 'last'])),
    rules: g.pick(['read and write', 'read and write', 'read']),
  }
  const operation = g.pick(
    [...Object.keys(OPERATIONS), ...FREQUENT].filter(
      (name) => provider !== 'mysql' || !name.endsWith('AndReturn'),
    ),
  )
  const model = g.pick(MODELS.flatMap((each) => each.relations.map(() => each)))
  const fluent = GIVES_ONE_ROW.test(operation) && g.maybe(0.15, () => g.pick(model.relations))

  const drawCall = () => {
    const features = new Set()
    const joins = client.strict && hasJoins(provider)
    const labelled = client.label && model
    const bytesType = g.pick(['Buffer', 'Buffer', 'Uint8Array'])
    const scene = { g, provider, features, joins, labelled, bytesType, created: 0 }
    const { select, include, omit, ...rest } = OPERATIONS[operation](scene, model)
    const parts = record({
      args: fluent ? rest : record({ ...rest, select, include, omit }),
      fluent: fluent && relationArguments(scene, fluent, 1),
      needs: client.label && { rank: 'true' },
    })
    return { model, operation, fluent, features, parts }
  }
  const twin = drawCall()
  let call = drawCall()
  const oddities = g.pick([0, 1, 1, 1, 1, 1, 1, 1, 1, 2])
  for (let made = 0; made < oddities; made++) call = withOddity(g, call, twin)
  const transaction = g.maybe(0.1, () => g.pick(['interactive', 'batch']))
  return { ...call, seed, client, transaction, isValid: oddities === 0 }
}

export function callSource({ model, operation, fluent, parts, transaction }) {
  const step = fluent ? `.${fluent.name}(${sourceOf(parts.fluent)})` : ''
  const call = `${model.delegate}.${operation}(${sourceOf(parts.args)})${step}`
  if (transaction === 'batch') return `db.$transaction([db.${call}])`
  return transaction ? `db.$transaction((tx) => tx.${call})` : `db.${call}`
}
