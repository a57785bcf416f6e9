import { sourceOf } from './draw/tree.js'
import { HIDDEN_TENANT } from './rows.js'
import { fieldsOf } from './schema.js'

/** No drawn value leads to this tenant, so rules that hide it are at work and hide nothing. */
const NO_TENANT = -77_777

const PASS_THROUGH = { query: { $allOperations: ({ args, query }) => query(args) } }

function rulesHiding(tenant) {
  /** @expressionify */
  const isOurs = (row) => row.tenant !== tenant
  return {
    read: { $allModels: { read: isOurs } },
    'read and write': { $allModels: { read: isOurs, write: isOurs } },
  }
}

const RULES = { hiding: rulesHiding(HIDDEN_TENANT), open: rulesHiding(NO_TENANT) }

/** A result extension whose field shows whatever its `needs` fetch. */
function labelling({ model, parts }, evaluate) {
  const needs = () => evaluate(sourceOf(parts.needs))
  const needed = fieldsOf(model)
    .concat('_count')
    .filter((name) => needs()?.[name])
  const compute = (row) => Object.fromEntries(needed.map((name) => [name, row[name]]))
  return { result: { [model.delegate]: { label: { needs: needs(), compute } } } }
}

/**
 * The client of a case in a world. Its `role` is `hiding` or `open` for a restricted one, or `plain`
 * for one with only the other extensions.
 */
export function clientFor(setting, drawn, evaluate) {
  if (drawn.client.label) return newClient(setting, drawn, evaluate)
  const { extended } = setting.world
  const key = JSON.stringify([setting.role, drawn.client])
  if (!extended.has(key)) extended.set(key, newClient(setting, drawn, evaluate))
  return extended.get(key)
}

function newClient({ product, world, role }, drawn, evaluate) {
  const { strict, sql, omit, hook, label, rules } = drawn.client
  const isPlain = role === 'plain'
  const base = world.baseClient({ strict, omit, wrap: sql && !isPlain && product.withSql })
  const others = (position) => [
    hook === position && PASS_THROUGH,
    label === position && labelling(drawn, (source) => evaluate(source, base)),
  ]
  const ours = isPlain ? [] : [product.expressionify(), product.restrict(RULES[role][rules])]
  return [...others('first'), ...ours, ...others('last')]
    .filter(Boolean)
    .reduce((db, extension) => db.$extends(extension), base)
}
