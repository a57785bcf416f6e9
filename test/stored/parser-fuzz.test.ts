import fc from 'fast-check'
import {
  deserialize,
  ExpressionifyError,
  not,
  readSchema,
  serialize,
  toWhere,
} from 'prisma-expressionify'
import { toElasticsearch } from 'prisma-expressionify/elasticsearch'
import { toMongo } from 'prisma-expressionify/mongodb'
import { toSql } from 'prisma-expressionify/sql'
import { expect, test } from 'vitest'
import { BUILTINS, ITERATIONS } from '../../runtime/ir/condition.js'
import { METHODS } from '../../runtime/normalize/types/methods.js'
import { schemaFor } from '../support/databases.js'

const numRuns = Number(process.env.FUZZ_RUNS ?? 1500)
const settings = { numRuns, seed: Number(process.env.FUZZ_SEED ?? 1) }
const timeout = 60_000 + numRuns * 20
const model = readSchema(schemaFor('postgresql')).model('User')
const allow = ['name', 'age', 'posts.title', 'profile.bio']

const oneOf = (values) =>
  fc.constantFrom(...(typeof values === 'string' ? values.split(' ') : values))
// A negative number stands for an earlier node, so that most rules get past the first checks.
const earlier = fc.integer({ min: -4, max: -1 })
const anyEarlier = fc.oneof(earlier, fc.constant(0))
const name = oneOf('name age posts title profile bio length name posts email 0 map __proto__')
// prettier-ignore
const constant = oneOf([
  1, -2.5, 'a', '', true, null, ['undefined'], ['inherited'], ['number', 'NaN'], ['bigint', '3'],
  ['date', 'invalid'], ['date', '2000-01-01T00:00:00.000Z'], ['decimal', '1.5'], ['list', 1, 'a'],
])
const operation = fc.oneof(
  { weight: 5, arbitrary: fc.tuple(oneOf('get get get?'), anyEarlier, name) },
  {
    weight: 3,
    arbitrary: fc.tuple(oneOf('=== != < >= + - * / % ** & && || ?? among after'), earlier, earlier),
  },
  fc.tuple(
    oneOf(['!', '-', '+', '~', 'void', 'typeof', 'isDate', 'item', 'total', ...BUILTINS]),
    earlier,
  ),
  fc.tuple(oneOf('if reduce'), earlier, earlier, earlier),
  fc
    .tuple(fc.constant('call'), earlier, oneOf([...METHODS]), fc.option(earlier))
    .map((node) => node.filter(Boolean)),
  fc.tuple(oneOf('test match'), earlier, oneOf('a ^a|b$ (a a+'), oneOf(['', 'i', 'g'])),
)
const loop = fc.tuple(oneOf(ITERATIONS.slice(0, -1)), name).map(([kind, field]) => [
  ['get', 0, 'posts'],
  ['item', -1],
  ['get', -1, field],
  [kind, -2, -1],
])
const piece = fc.oneof(
  { weight: 5, arbitrary: operation.map((node) => [node]) },
  { weight: 2, arbitrary: constant.map((node) => [node]) },
  loop,
)

const rules = fc.array(piece, { minLength: 1, maxLength: 7 }).map((pieces) => {
  const place = (node, index) =>
    Array.isArray(node)
      ? node.map((part) =>
          typeof part === 'number' && part < 0 ? Math.max(0, index + part) : part,
        )
      : node
  return JSON.stringify({ version: 1, nodes: [['row'], ...pieces.flat()].map(place) })
})

/** Any error but the package's own is a fault. */
function refusable(action) {
  try {
    return action()
  } catch (error) {
    if (error instanceof ExpressionifyError) return undefined
    throw error
  }
}

/** A row that notes each use of a field outside `allow`, and each conversion of an object. */
function watchedRow(touched) {
  const watched = (fields) => {
    const hidden = Object.fromEntries(
      ['email', 'length', '0'].map((key) => [key, { get: () => touched.push(key) }]),
    )
    return Object.create(
      { toString: () => `${touched.push('text')}` },
      { ...hidden, ...Object.getOwnPropertyDescriptors(fields) },
    )
  }
  return watched({
    name: 'a',
    age: 3,
    posts: [watched({ title: 'a' })],
    profile: watched({ bio: null }),
  })
}

test('a made-up rule is refused, or works everywhere', { timeout }, () => {
  let accepted = 0
  const check = (json) => {
    const rule = refusable(() => deserialize(json))
    if (!rule) return
    accepted++
    refusable(() => serialize(not(rule)))
    for (const target of [toMongo, toElasticsearch]) refusable(() => target(rule))
    for (const target of [toWhere, toSql]) refusable(() => target(model, rule))
  }
  fc.assert(fc.property(rules, check), settings)
  expect(accepted / numRuns).toBeGreaterThan(0.3)
})

test('a rule that passes allow reads nothing else', { timeout }, () => {
  let accepted = 0
  const check = (json) => {
    const rule = refusable(() => deserialize(json, { allow }))
    if (!rule) return
    accepted++
    const touched = []
    try {
      rule(watchedRow(touched))
    } catch {
      // Like any function, a rule may throw for a row.
    }
    expect(touched).toEqual([])
  }
  fc.assert(fc.property(rules, check), { ...settings, numRuns: numRuns * 4 })
  expect(accepted / numRuns).toBeGreaterThan(0.2)
})

test('damaged text gives a rule or a clear error', { timeout }, () => {
  const insert = fc.oneof(
    fc.string({ maxLength: 3 }),
    fc.json({ maxDepth: 2 }),
    fc.json({ maxDepth: 2 }).map((json) => `,${json}`),
  )
  const damaged = fc.tuple(rules, fc.nat(), fc.nat(3), insert).map(([json, at, length, text]) => {
    const start = at % json.length
    return json.slice(0, start) + text + json.slice(start + length)
  })
  const foreign = fc.array(fc.jsonValue()).map((nodes) => JSON.stringify({ version: 1, nodes }))
  let refused = 0
  const check = (json) => {
    if (!refusable(() => deserialize(json, { allow }))) refused++
  }
  fc.assert(fc.property(fc.oneof(damaged, foreign), check), settings)
  expect(refused / numRuns).toBeGreaterThan(0.5)
})
