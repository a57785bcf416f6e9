import { inspect } from 'node:util'
import {
  and,
  explain,
  expr,
  expressionify,
  readSchema,
  toWhere,
  treeOf,
} from 'prisma-expressionify'
import { withSql } from 'prisma-expressionify/sql'
import { describe, expect, test } from 'vitest'
import { useDatabase } from '../../support/databases.js'
import { errorOf } from '../../targets/prisma/oracle.js'

const database = useDatabase('sqlite')

/** @expressionify */
const isAtLeast = (user, years) => user.age >= years

/** @expressionify */
const isAdultBob = (user) => isAtLeast(user, 18) && user.name.includes('Bob')

describe('toWhere', () => {
  const where = { age: { gte: 18 }, name: { contains: 'Bob' } }

  test('takes a delegate, also in a transaction, or a model without a client', async () => {
    const { client, schema } = database
    expect(toWhere(client.user, isAdultBob)).toEqual(where)
    expect(await client.$transaction(async (tx) => toWhere(tx.user, isAdultBob))).toEqual(where)
    expect(toWhere(readSchema(schema).model('User'), isAdultBob)).toEqual(where)
  })

  test('reads captured values anew, and shares nothing between results', () => {
    let years = 18
    const predicate = expr((user) => isAtLeast(user, years))
    toWhere(database.client.user, predicate).age.lt = 0
    years = 21
    expect(toWhere(database.client.user, predicate)).toEqual({ age: { gte: 21 } })
  })

  test('follows the options of the extension, unless given its own', () => {
    const computed = { user: { isAdult: expr((user) => isAtLeast(user, 18)) } }
    const db = database.client.$extends(expressionify({ text: 'exact', computed })).$extends({})
    expect(toWhere(db.user, (user) => user.isAdult)).toEqual({ age: { gte: 18 } })
    expect(errorOf(() => toWhere(db.user, isAdultBob)).code).toBe('needs-sql')
    expect(toWhere(db.user, isAdultBob, { text: 'collation' })).toEqual(where)
  })

  test('holds no SQL, even under withSql', () => {
    const db = database.newClient(withSql).$extends(expressionify())
    expect(errorOf(() => toWhere(db.user, (user) => user.posts.length > 1)).code).toBe('needs-sql')
  })

  test('refuses other arguments', () => {
    const { client, schema } = database
    for (const model of [undefined, null, 'user', {}, client, readSchema(schema), isAdultBob]) {
      expect(errorOf(() => toWhere(model, isAdultBob)).message).toContain('takes a model first')
    }
    for (const rest of [[where], [isAdultBob, { text: 'strict' }], [isAdultBob, 'exact']]) {
      expect(errorOf(() => toWhere(client.user, ...rest)).code).toBe('invalid-argument')
    }
  })
})

describe('explain', () => {
  test('gives each stage, and sends nothing', () => {
    database.statements.length = 0
    const explanation = explain(database.client.user, isAdultBob)
    expect(explanation.tree).toBe(treeOf(isAdultBob))
    expect(explanation.where).toEqual(toWhere(database.client.user, isAdultBob))
    expect(inspect(explanation)).toBe(String(explanation))
    expect(String(explanation).replace(/:\d+\)/, ')')).toMatchInlineSnapshot(`
      "Source (test/client/standalone/to-where.test.ts)
        (user) => isAtLeast(user, 18) && user.name.includes('Bob')
      Condition
        row.age >= 18 && row.name.includes("Bob")
      Where
        { age: { gte: 18 }, name: { contains: "Bob" } }
      Notes
        User.name: letter case, accents and text order follow the column's collation."
    `)
    expect(database.statements).toEqual([])
  })

  test('shows references and Json nulls as one would write them', () => {
    const predicate = and(
      expr((user) => user.createdAt > user.dateOfBirth),
      expr((user) => user.settings?.theme == null),
    )
    const explanation = explain(database.client.user, predicate)
    expect(explanation.tree).toBeUndefined()
    expect(String(explanation)).toContain('gt: User.fields.dateOfBirth')
    expect(String(explanation)).toContain('equals: Prisma.JsonNull')
  })

  describe('under withSql', () => {
    const explained = (predicate, options) =>
      explain(database.newClient(withSql).user, predicate, options)
    const sql = { AND: [{ $sql: expect.any(String), values: expect.any(Array) }] }

    test('only the remaining leaf is SQL', () => {
      const predicate = expr((u) => u.posts.some((p) => p.published && p.views * p.id > 9))
      const { where, notes } = explained(predicate)
      expect(where).toEqual({ posts: { some: { published: true, ...sql } } })
      expect(notes).toEqual([
        "`p.views * p.id > 9` runs as SQL: Prisma's where cannot compute a value.",
      ])
    })

    test('a leaf that reads an outer row takes its list with it', () => {
      const predicate = expr((u) => u.active && u.posts.some((p) => p.views > u.id))
      const { where, notes } = explained(predicate)
      expect(where).toEqual({ active: true, ...sql })
      expect(notes[0]).toMatch(/^The list test around `p\.views > u\.id` runs as SQL/)
    })

    test('a long list is SQL by itself', () => {
      const ids = Array.from({ length: 5000 }, (_, index) => index)
      const { where } = explained(expr((u) => ids.includes(u.id) && u.active))
      expect(where).toEqual({ active: true, ...sql })
    })

    test('exact equality does not rely on the default collation', () => {
      const isBob = expr((u) => u.name === 'Bob')
      expect(explained(isBob).where).toEqual({ name: 'Bob' })
      expect(explained(isBob, { text: 'exact' }).where).toEqual(sql)
    })
  })
})
