import { drawClient } from './client.js'
import { findAlike, READS } from './reads.js'
import { WRITES } from './writes.js'

/**
 * A client, and the calls to make on it. Only the last call may write, so every predicate sees the
 * rows as they are now. `features` says what was drawn, for reports and for judging a refusal.
 * Another generator gives its own ways to draw as `variant`.
 */
export function drawCase(g, { schema, rows, large, variant }) {
  const { reads = READS, writes: changes = WRITES, clientFor = drawClient } = variant ?? {}
  const serials = Object.values(rows).map((table) => table.at(-1).serial)
  // On a server a list near the limit has tens of thousands of values, and takes its time.
  const longShare = (schema.provider === 'sqlite' ? 0.12 : 0.006) * (variant?.longLists ?? 1)
  const scene = {
    g,
    schema,
    rows,
    large,
    longLists: g.chance(large ? Math.max(0.15, 5 * longShare) : longShare),
    lastNumber: Math.max(5000, ...serials),
    declarations: [],
    features: new Set([schema.provider, ...(large ? ['large tables'] : [])]),
  }
  const client = clientFor(scene)
  scene.usesSql = g.chance(client.sql ? 0.8 : 0.1)

  const call = (makers, model = g.pick(schema.models)) => ({
    model,
    ...g.oneOf(...makers.map((make) => () => make(scene, model))),
    writes: makers === changes,
  })
  const anyCall = () =>
    g.oneOf(
      () => call(reads),
      () => call(changes),
    )
  const inTransaction = (grouping) => () => {
    const first = g.maybe(0.3, () => call(reads))
    return { grouping, calls: [first, anyCall()].filter(Boolean) }
  }
  const together = () => {
    const model = g.pick(schema.models)
    return { grouping: 'together', calls: findAlike(scene, model).map((it) => ({ model, ...it })) }
  }
  const { grouping, calls } = g.oneOf(
    ...Array(14).fill(() => ({ grouping: 'alone', calls: [anyCall()] })),
    ...Array(3).fill(inTransaction('batch')),
    ...Array(3).fill(inTransaction('interactive')),
    together,
  )

  const { declarations, features } = scene
  for (const { operation } of calls) features.add(operation)
  if (grouping !== 'alone') features.add(grouping)
  const { writes } = calls.at(-1)
  if (writes) features.add('write')
  return { client, grouping, calls, declarations, features, writes }
}

export function callSource({ model, operation, args, fluent }) {
  const source = `db.${model.delegate}.${operation}(${args})`
  return fluent ? `${source}.${fluent.relation.name}(${fluent.args})` : source
}
