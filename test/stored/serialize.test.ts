import { and, deserialize, expr, expressionify, not, or, serialize } from 'prisma-expressionify'
import { toMongo } from 'prisma-expressionify/mongodb'
import { describe, expect, test, vi } from 'vitest'
import { Prisma } from '../../prisma/generated/sqlite/client.js'
import { decimal } from '../../runtime/normalize/types/decimal/stored-decimal.js'
import { compile } from '../fuzz/predicates.js'
import { useDatabase } from '../support/databases.js'

const stored = (predicate) => deserialize(serialize(predicate))

/** @expressionify */
function isAdult(user) {
  return user.age >= 18
}

test('writes a version and a table of nodes, with no source', () => {
  expect(JSON.parse(serialize((u) => isAdult(u) && u.posts.some((p) => p.published)))).toEqual({
    version: 1,
    // prettier-ignore
    nodes: [
      ['row'], ['get', 0, 'age'], 18, ['>=', 1, 2],
      ['get', 0, 'posts'], ['item', 4], ['get', 5, 'published'], ['some', 5, 6], ['&&', 3, 7],
    ],
  })
})

test('writes ASCII, which no code page can change', () => {
  const json = serialize((u) => u.name === 'Zoë 😀')
  expect(json).toMatch(/^[ -~]+$/)
  expect(deserialize(json)({ name: 'Zoë 😀' })).toBe(true)
})

test('fixes captured values and the clock', () => {
  vi.useFakeTimers({ now: 1000 })
  let least = 5
  const rule = stored(expr((u) => u.n > least && u.at < new Date()))
  least = 50
  vi.useRealTimers()
  expect([999, 1000].map((time) => rule({ n: 6, at: new Date(time) }))).toEqual([true, false])
})

test.each([undefined, null, NaN, Infinity, -Infinity, 2n ** 70n, 0.1 + 0.2, '\ud800', '5', true])(
  'keeps %s exactly',
  (value) => {
    const values = new Set([value])
    const rule = stored(expr((u) => values.has(u.x)))
    expect([value, 5, 'null', false].map((x) => rule({ x }))).toEqual([true, false, false, false])
  },
)

test('keeps minus zero, and dates that are far off or invalid', () => {
  expect(stored(expr((u) => 1 / (u.x * -0) < 0))({ x: 1 })).toBe(true)
  expect(stored(expr((u) => u.at < new Date(8.64e15)))({ at: new Date(8.64e15 - 1) })).toBe(true)
  expect(stored(expr((u) => !(u.at < new Date(NaN))))({ at: new Date(0) })).toBe(true)
})

describe('a stored Decimal', () => {
  const texts = ['0', '1', '-1', '0.1', '1e-7', '1.5e-8', '1234567', '12345678.90123456789']
  texts.push('10000000', '1e21', '-1.25e30', '0.000001', 'NaN', 'Infinity', '-Infinity')

  test.each(texts)('behaves as Prisma.Decimal(%s) does', (text) => {
    const real = new Prisma.Decimal(text)
    const own = decimal(real.toFixed())
    expect({ ...new Prisma.Decimal(own) }).toEqual({ ...real })
    for (const name of ['toString', 'valueOf', 'toNumber', 'isZero', 'isNeg', 'isPos']) {
      expect(own[name](), name).toBe(real[name]())
    }
    for (const other of texts.flatMap((each) => [new Prisma.Decimal(each), each, +each])) {
      for (const name of ['cmp', 'eq', 'gt', 'gte', 'lt', 'lessThanOrEqualTo']) {
        expect(own[name](other), `${name} ${other}`).toBe(real[name](other))
      }
    }
  })

  test('works on either side of a real one', () => {
    const limit = new Prisma.Decimal('9007199254740993.1')
    const rows = ['9007199254740993.1', '9007199254740993.11'].map((total) => ({
      total: new Prisma.Decimal(total),
    }))
    expect(rows.map(stored(expr((o) => o.total.gt(limit))))).toEqual([false, true])
    expect(rows.map(stored(expr((o) => limit.equals(o.total))))).toEqual([true, false])
  })
})

describe('writes only what the condition uses', () => {
  const session = { id: 7, token: 'SECRET', admin: true }
  const tiers = { gold: { limit: 5, code: 'SECRET' } }

  test.each([
    ['a field of an object', expr((u) => u.id === session.id), [true, false]],
    ['an object tested for truth', expr((u) => (u.id === 7 ? session : null)), [true, false]],
    ['text tested for truth', expr((u) => u.id === 7 && session.token), [true, false]],
    ['a look-up', expr((u) => tiers[u.plan]?.limit > 1), [true, false]],
    ['a look-up tested for truth', expr((u) => !tiers[u.plan]), [false, true]],
    [
      'an unused test',
      expr((u) => {
        const isOwner = u.token === session.token && u.id > 0
        return session.admin || isOwner
      }),
      [true, true],
    ],
    [
      'an unused step that can throw',
      expr((u) => {
        const isOwner = u.plan.startsWith(session.token)
        const tier = u.id > 0 ? session : tiers
        return session.admin || isOwner || tier
      }),
      [true, true],
    ],
  ])('%s', (_, predicate, expected) => {
    const json = serialize(predicate)
    expect(json).not.toContain('SECRET')
    const rows = [
      { id: 7, plan: 'gold' },
      { id: 8, plan: 'tin' },
    ]
    expect(rows.map(deserialize(json))).toEqual(expected)
  })

  test('an unused step still throws', () => {
    const rule = stored(
      expr((u) => {
        const isOwner = u.plan.startsWith(session.token)
        return session.admin || isOwner
      }),
    )
    expect(() => rule({ plan: null })).toThrow(TypeError)
  })
})

test('a look-up gives something for an inherited name, as in JavaScript', () => {
  const limits = { gold: 5 }
  const rule = stored(and(stored(expr((u) => limits[u.plan] + u.extra !== 5 && limits[u.plan]))))
  const plans = ['gold', 'tin', 'constructor']
  expect(plans.map((plan) => rule({ plan, extra: 1 }))).toEqual([true, false, true])
})

const score = (user) => user.n
const someone = { name: 'Ada' }

test.each([
  [expr((u) => score(u) > 1), 'untagged-call', 'score()'],
  [expr((u) => u.name.repeat(2) === 'aa'), 'unsupported-operation', '"repeat"'],
  [expr((u) => /(a+)\1/.test(u.name)), 'unsupported-operation', 'the pattern'],
  [expr((u) => u.name.match('a+')), 'unsupported-operation', '"match"'],
  [expr((u) => u.manager === someone), 'unsupported-operation', 'whole object'],
  [expr((u) => u.constructor), 'unsupported-operation', 'inherited name'],
  [expr((u) => u.a ** u.b > 1), 'unsupported-operation', 'plain number'],
  [expr((u) => u.list.reduce((all, n) => all * n, 1) > 1), 'unsupported-operation', 'not a sum'],
  [score, 'not-transformed', 'score()'],
  [null, 'invalid-argument', 'serialize()'],
])('refuses what could not be opened again: %s', (predicate, code, words) => {
  const message = expect.stringContaining(words)
  expect(() => serialize(predicate)).toThrow(expect.objectContaining({ code, message }))
})

test('a refusal points at the source', () => {
  expect(() => serialize((u) => u.name.repeat(2) === '')).toThrow(
    expect.objectContaining({ file: 'test/stored/serialize.test.ts' }),
  )
})

test('chains of thousands take no stack', () => {
  const numbers = Array.from({ length: 5000 }, (_, index) => index)
  const anyOf = stored(or(...numbers.map((n) => expr((u) => u.a === n))))
  expect([4999, 5000].map((a) => anyOf({ a }))).toEqual([true, false])
  const firstOf = stored(
    expr((u) => {
      for (const n of numbers) if (u.a === n) return u.b === n
      return false
    }),
  )
  expect([4999, 0].map((b) => firstOf({ a: 4999, b }))).toEqual([true, false])
})

test('a shared term is written once', () => {
  const lines = Array.from({ length: 60 }, (_, index) => `if (r.a > ${index}) n++;`).join('')
  const rule = stored(compile(`(r) => { let n = 0; ${lines} return n === 7 }`).transformed)
  expect([7, 8].map((a) => rule({ a }))).toEqual([true, false])
})

test('a stored rule is stored again, any number of times', () => {
  let rule = stored(isAdult)
  for (let round = 0; round < 30; round++) {
    rule = deserialize(serialize(not(not(rule))), { allow: ['age'] })
  }
  expect([17, 18].map((age) => rule({ age }))).toEqual([false, true])

  const both = serialize((u) => rule(u) && u.reports.every(rule) && !rule(u.manager))
  expect(() => deserialize(both, { allow: ['age', 'reports.age'] })).toThrow('"manager"')
  const again = deserialize(both, { allow: ['age', 'reports.age', 'manager.age'] })
  expect(again({ age: 20, reports: [{ age: 30 }], manager: { age: 1 } })).toBe(true)
  expect(again({ age: 20, reports: [{ age: 3 }], manager: { age: 1 } })).toBe(false)
})

describe('in a query', () => {
  const database = useDatabase('sqlite')

  test('a stored rule finds the rows that the original keeps', async () => {
    const db = database.client.$extends(expressionify())
    const original = expr((u) => isAdult(u) && u.posts.length > 0 && u.profile?.bio !== '')
    const rule = deserialize(serialize(original), { allow: ['age', 'posts.id', 'profile.bio'] })
    const users = await db.user.findMany({ include: { posts: true, profile: true } })
    const names = (rows) => rows.map((row) => row.email).sort()
    expect(users.filter(original).length).toBeGreaterThan(0)
    expect(names(await db.user.findMany({ where: rule }))).toEqual(names(users.filter(original)))
    expect(names(await db.user.findMany({ where: not(rule) }))).toEqual(
      names(users.filter(not(original))),
    )
  })

  test('a stored rule gives the same MongoDB filter', () => {
    const rule = stored(isAdult)
    expect(toMongo((u) => rule(u) && u.reports.some(rule))).toEqual({
      age: { $gte: 18 },
      reports: { $elemMatch: { age: { $gte: 18 } } },
    })
  })
})
