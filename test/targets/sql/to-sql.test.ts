import { PrismaLibSql } from '@prisma/adapter-libsql'
import { and, expr, expressionify, or, readSchema } from 'prisma-expressionify'
import { toSql, withSql } from 'prisma-expressionify/sql'
import { describe, expect, test } from 'vitest'
import { databases, schemaFor, useDatabase } from '../../support/databases.js'
import { SERVERS } from '../../support/engines.js'
import { fillWithAwkwardSamples } from './awkward.js'
import { expectAgreement, keysOf, keysWhere, loadAll, rawKeys } from './oracle.js'

const modelOf = (provider, name = 'User') => readSchema(schemaFor(provider)).model(name)

describe('the text', () => {
  const min = 18
  const simple = expr((u) => u.age >= min && u.name !== 'Bob')

  test.each([
    ['postgresql', '("User"."age" >= $1 AND "User"."name" <> $2)'],
    ['sqlite', '("User"."age" >= ? AND "User"."name" <> ?)'],
    ['mysql', "(`User`.`age` >= ? AND CONCAT(`User`.`name`, '|') <> CONCAT(?, '|'))"],
  ])('is plain on %s', (provider, sql) => {
    expect(toSql(modelOf(provider), simple)).toMatchObject({ sql, values: [18, 'Bob'] })
  })

  test.each(['postgresql', 'sqlite', 'mysql'])(
    'of an earlier call is used again on %s only where it is the same',
    (provider) => {
      const used = modelOf(provider, 'Sample')
      const values = [
        1,
        2.5,
        -0,
        3e9,
        7n,
        'a',
        '',
        'a\0',
        '\ud800',
        'ADMIN',
        'USER',
        true,
        false,
        null,
      ]
      const rulesFor = (field, value) => [
        expr((r) => r[field] === value && r.id > 1),
        expr((r) => r[field] !== value && r.id > 1),
        expr((r) => r[field] >= value && r.id > 1),
      ]
      const outcome = (...args) => {
        try {
          return toSql(...args)
        } catch (error) {
          return error.code
        }
      }
      const options = [{}, { text: 'exact' }, { alias: 'a' }, { namespace: 'n' }]
      const fields = [...used.fields.values()].filter(
        ({ kind, list }) => kind !== 'relation' && !list,
      )
      const text = schemaFor(provider)
      for (const [index, value] of values.entries()) {
        for (const option of options) {
          for (const rule of [0, 1, 2]) {
            // A model that is read anew has no earlier calls, so each of its fields starts afresh.
            const fresh = readSchema(text).model('Sample')
            for (const { name } of fields) {
              const before = rulesFor(name, values.at(index - 1))[rule]
              const now = rulesFor(name, value)[rule]
              const expected = outcome(fresh, now, option)
              expect(outcome(used, now, option)).toEqual(expected)
              outcome(used, before, option)
              expect(outcome(used, now, option)).toEqual(expected)
            }
          }
        }
      }
    },
  )

  test('quotes the alias and the namespace', () => {
    const options = { alias: 'a"b', namespace: 'app' }
    expect(toSql(modelOf('postgresql'), (u) => u.posts.length > 1, options).sql).toBe(
      '(SELECT 1 FROM "app"."Post" AS _e1 WHERE _e1."authorId" = "a""b"."id" LIMIT 1 OFFSET $1) IS NOT NULL',
    )
  })

  test('refuses bad arguments and other providers', () => {
    const user = modelOf('sqlite')
    expect(() => toSql({}, simple)).toThrow(/invalid-argument/)
    for (const options of [{ alias: '' }, { alias: '_e1' }, { namespace: 'a\0' }, { text: 'x' }]) {
      expect(() => toSql(user, simple, options)).toThrow(/invalid-argument/)
    }
    const other = readSchema(schemaFor('sqlite').replace('"sqlite"', '"sqlserver"')).model('User')
    expect(() => toSql(other, simple)).toThrow(/no SQL target/)
  })

  test('refuses more values than a database binds', () => {
    const parts = Array.from({ length: 400 }, (_, n) => {
      const values = Array.from({ length: 100 }, (_, at) => n * 100 + at)
      return expr((u) => u.score > n && values.includes(u.id))
    })
    expect(() => toSql(modelOf('sqlite'), or(...parts))).toThrow(/too-complex/)
  })
})

describe.each(databases)('%s', (name) => {
  const database = useDatabase(name, { wrapAdapter: withSql })
  const quoted = (table) => (database.provider === 'mysql' ? `\`${table}\`` : `"${table}"`)
  const since = new Date(Date.now() - 100 * 86_400_000)
  const ids = Array.from({ length: 200 }, (_, at) => at)
  const mixed = expr(
    (o) =>
      o.placedAt > since &&
      o.status !== 'PAID' &&
      o.total.gte('45') &&
      o.id !== 9007199254740992n &&
      o.customer.active &&
      ids.includes(o.customerId) &&
      o.items.length < 1.5,
  )
  const expected = ['4', '9007199254740993']

  test('fits a $queryRaw template', async () => {
    const { client, Prisma } = database
    const { strings, values } = toSql(client.order, mixed, { alias: 'o' })
    const condition = Prisma.sql(strings, ...values)
    const rows = await client.$queryRaw`SELECT id FROM orders o WHERE o.id > ${0} AND ${condition}`
    expect(keysOf(rows)).toEqual(expected)
  })

  test('runs on the bare driver', async () => {
    const { sql, values } = toSql(modelOf(database.provider, 'Order'), mixed)
    const query = `SELECT id FROM orders WHERE ${sql}`
    if (name === 'pglite') {
      expect(keysOf((await database.driver.query(query, values)).rows)).toEqual(expected)
    } else if (name === 'sqlite') {
      const driver = database.adapter.createClient({ url: database.url, intMode: 'bigint' })
      expect(keysOf((await driver.execute(query, values)).rows)).toEqual(expected)
      driver.close()
    } else {
      const driver = await SERVERS[name].connect(database.url)
      const result = await driver.query(query, values).finally(() => driver.end())
      expect(keysOf(result.rows ?? result)).toEqual(expected)
    }
  })

  test('takes thousands of branches', async () => {
    const db = database.client.$extends(expressionify())
    const parts = Array.from({ length: 1500 }, (_, n) => expr((u) => u.id * u.score === n))
    const where = and(or(...parts), (u) => u.active)
    const users = await loadAll(database.client, 'user')
    expect(await rawKeys(database, db, 'user', where)).toEqual(keysWhere(users, where))
  })

  test('takes hundreds of early returns', async () => {
    const db = database.client.$extends(expressionify())
    const limits = Array.from({ length: 200 }, (_, n) => n)
    const where = expr((u) => {
      for (const limit of limits) {
        if (u.age * u.id === limit) return true
        if (u.score * u.id === limit) return false
      }
      return u.active
    })
    await expectAgreement(database, db, 'user', await loadAll(database.client, 'user'), where)
  })

  test('leaves an index usable for exact equality and for dates', async () => {
    const plan = (predicate) => {
      const { sql, values } = toSql(database.client.user, predicate, { text: 'exact' })
      const explain = database.provider === 'sqlite' ? 'EXPLAIN QUERY PLAN' : 'EXPLAIN'
      return database.client.$transaction(async (tx) => {
        if (database.provider === 'postgresql') await tx.$executeRaw`SET LOCAL enable_seqscan = off`
        const query = `${explain} SELECT name FROM ${quoted('User')} WHERE ${sql}`
        return (await tx.$queryRawUnsafe(query, ...values)).flatMap(Object.values).join(' ')
      })
    }
    const emails = ['ada@example.com', 'bob@example.org']
    expect(await plan(expr((u) => u.email === emails[0]))).toContain('User_email_key')
    expect(await plan(expr((u) => emails.includes(u.email)))).toContain('User_email_key')
    expect(await plan(expr((u) => u.dateOfBirth > since))).toContain('User_dateOfBirth_idx')
  })

  if (name === 'sqlite') {
    test("reads dates stored with timestampFormat: 'unixepoch-ms'", async () => {
      const config = { url: database.url, intMode: 'bigint' }
      const adapter = new PrismaLibSql(config, { timestampFormat: 'unixepoch-ms' })
      const writer = database.newClient(() => adapter)
      const rows = await fillWithAwkwardSamples({ client: writer, provider: 'sqlite' })
      const db = database.client.$extends(expressionify())
      const leap = new Date('2024-02-29T12:30:45.123Z')
      for (const predicate of [
        expr((s) => s.date.getUTCMilliseconds() === 999 && s.date.getUTCDate() === 31),
        expr((s) => s.date.getUTCSeconds() === 8 || s.date.getUTCDay() === 4),
        expr((s) => s.date.getTime() - s.dateOpt?.getTime() > 1),
      ]) {
        await expectAgreement(database, db, 'sample', rows, predicate)
      }
      for (const predicate of [
        expr((s) => s.date < leap),
        expr((s) => s.date >= leap),
        expr((s) => s.date.getTime() === leap.getTime()),
      ]) {
        expect(await rawKeys(database, db, 'sample', predicate)).toEqual(keysWhere(rows, predicate))
      }
    })

    test('fails rather than use a BigInt that has lost digits', async () => {
      const db = database.client.$extends(expressionify())
      const query = db.order.findMany({ where: (o) => (o.id * o.id) % 10n === 9n })
      await expect(query).rejects.toThrow(/integer overflow/)
    })
  }
})
