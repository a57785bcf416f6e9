import { USERS } from '../../calls/compile.js'
import { drawClient } from '../../calls/draw/client.js'
import { object } from '../../calls/draw/filter.js'
import { drawPredicate } from '../../calls/draw/predicate.js'
import { passes } from '../../calls/oracle/filters.js'

const SHARES = { read: 0.75, write: 0.4, create: 0.2, update: 0.25, delete: 0.25 }

/** They read only what every model has. The last throws for an empty name. */
const FOR_ALL_MODELS = [
  '(r) => r.orgId === someone.rank',
  '(r) => r.rank !== 3',
  '(r) => r.rank > 0 || r.size > someone.rank',
  "(r) => r.name !== 'bob'",
  "(r) => { if (r.name === '') throw new Error('No name'); return true }",
]

export const evaluate = (source) => new Function(`${USERS}; return ${source}`)()

/**
 * The arguments of one or two calls of `restrict`, as source in `sources` and as plain functions in
 * `policies`. `schema` has only the columns that a rule may read.
 */
export function drawRules(g, schema, rows) {
  const usesSql = g.chance(0.25)
  const reach = g.pick([0, 0, 1, 1, 2])
  const features = new Set()

  const forModel = (model) => {
    // Most rules keep most rows, or few calls would get far.
    for (let attempts = g.pick([1, 6, 6, 6, 6]); ; attempts--) {
      const scene = { g, schema, usesSql, declarations: [], features: new Set() }
      const source = drawRule(scene, model, reach)
      const passing = rows[model.name].filter((row) => passes(model, evaluate(source), row))
      const isRefused = scene.features.has('list') && scene.features.has('may throw')
      if (attempts > 1 && (isRefused || passing.length < 4 || passing.length > 7)) continue
      for (const feature of scene.features) features.add(feature)
      return source
    }
  }
  const entry = (key, scale, draw) => {
    const rules = Object.entries(SHARES).map(([name, share]) =>
      g.maybe(share * scale, () => `${name}: ${draw()}`),
    )
    return rules.some(Boolean) && `${key}: ${object(...rules)}`
  }
  const policy = (scale) =>
    object(
      ...schema.models.map((model) => entry(model.delegate, scale, () => forModel(model))),
      entry('$allModels', scale / 5, () => g.pick(FOR_ALL_MODELS)),
    )

  const sources = g.chance(0.3) ? [policy(0.6), policy(0.4)] : [policy(1)]
  features.delete('reads size')
  return { sources, policies: sources.map(evaluate), features, usesSql }
}

function drawRule(scene, model, reach) {
  const { g } = scene
  const hasNick = model.columns.some(({ name }) => name === 'nick')
  return g.oneOf(
    ...Array(16).fill(() => drawPredicate(scene, model, reach)),
    hasNick && (() => "(r) => !r.nick.startsWith('b')"),
    () => `() => ${g.pick([false, true])}`,
  )
}

/** A client of the generator of calls, with each `restrict` anywhere among its extensions. */
export function drawRestrictedClient(scene, rules) {
  const client = drawClient(scene)
  for (const source of rules.sources) {
    const at = scene.g.pick([...Array(client.extensions.length + 1).keys()].reverse())
    client.extensions.splice(at, 0, { source: `restrict(${source})`, plain: '{}' })
  }
  if (rules.usesSql) scene.features.add('withSql')
  return { ...client, sql: client.sql || rules.usesSql }
}
