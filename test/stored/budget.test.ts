import {
  and,
  deserialize,
  expr,
  expressionify,
  not,
  or,
  readSchema,
  serialize,
  toWhere,
  validate,
} from 'prisma-expressionify'
import { toSql, withSql } from 'prisma-expressionify/sql'
import { describe, expect, test } from 'vitest'
import { HONEST, HOSTILE } from '../fuzz/stored/known-rules.js'
import { databases, schemaFor, useDatabase } from '../support/databases.js'

const User = readSchema(schemaFor('postgresql')).model('User')
const tooComplex = expect.objectContaining({ code: 'too-complex' })
const stored = (predicate) => deserialize(serialize(predicate))
const numbers = (length) => Array.from({ length }, (_, index) => index)
const hostile = deserialize(HOSTILE['one list from many nodes']())

test('a stored rule is bounded inside other predicates too', () => {
  for (const rule of [
    not(hostile),
    and(
      hostile,
      expr((u) => u.active),
    ),
    expr((u) => u.reports.some(hostile)),
  ])
    expect(() => toWhere(User, rule)).toThrow(tooComplex)
})

test('a refusal leaves nothing behind', () => {
  expect(() => toWhere(User, hostile)).toThrow(tooComplex)
  expect(toWhere(User, stored(expr((u) => u.id > 1)))).toEqual({ id: { gt: 1 } })
})

test("the program's own list is not bounded, even beside a stored rule", () => {
  const ids = numbers(700_000)
  const own = expr((u) => ids.includes(u.id))
  expect(toSql(User, own).values.flat()).toHaveLength(ids.length)
  expect(toSql(User, and(stored(expr((u) => u.age > 1)), own)).values.flat()).toHaveLength(
    ids.length + 1,
  )
})

test('each of several stored rules brings its own budget', () => {
  const rules = numbers(4).map(() => deserialize(HONEST['100,000 texts']()))
  expect(toSql(User, or(...rules)).values.flat()).toHaveLength(100_000)
})

test('a long text that is used many times is printed a few times', async () => {
  const text = 'k'.repeat(50_000)
  const tests = numbers(150).map(() => ['===', 1, 2])
  const nodes = [
    ['row'],
    ['get', 0, 'name'],
    text,
    ...tests,
    ['Math.max', ...numbers(100).map((index) => index + 3)],
  ]
  const { clause } = await validate(
    { name: 'a' },
    deserialize(JSON.stringify({ version: 1, nodes })),
  )
  expect(clause).toContain(text)
  expect(clause.length).toBeLessThan(500_000)
})

test('part of a date that may be past the year 9999 is refused with a reason', () => {
  const rule = expr(
    (u) => new Date(u.createdAt.getTime() + 1e14).toISOString().slice(0, 4) === '5000',
  )
  expect(() => toWhere(User, rule)).toThrow(
    expect.objectContaining({ code: 'unsupported-operation' }),
  )
})

describe.each(databases)('%s', (name) => {
  const database = useDatabase(name)
  const letters = [...'bcdfghjklmnp']
  const names = ['ada', 'Bob', 'bob', 5, null]

  test.each([
    expr((u) => letters.some((letter) => u.nick.includes(letter))),
    expr((u) => letters.every((letter) => !u.nick.includes(letter) && u.manager.name !== letter)),
    expr((u) => names.includes(u.name.toLowerCase())),
    expr((u) => [true, 1, 'true'].includes(u.verified)),
  ])('what is translated in fewer steps keeps its rows: %s', async (predicate) => {
    const db = database.newClient(withSql).$extends(expressionify({ text: 'exact' }))
    const users = await db.user.findMany({ include: { manager: true }, orderBy: { id: 'asc' } })
    for (const rule of [predicate, not(predicate)]) {
      const holds = (user) => {
        try {
          return rule(user)
        } catch {
          return false
        }
      }
      const found = await db.user.findMany({ where: rule, orderBy: { id: 'asc' } })
      expect(found.map(({ id }) => id)).toEqual(users.filter(holds).map(({ id }) => id))
    }
  })
})
