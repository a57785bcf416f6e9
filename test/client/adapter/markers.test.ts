import { setTimeout } from 'node:timers/promises'
import { expr, expressionify } from 'prisma-expressionify'
import { withSql } from 'prisma-expressionify/sql'
import { beforeEach, describe, expect, onTestFinished, test, vi } from 'vitest'
import { databases, useDatabase } from '../../support/databases.js'
import { keysOf } from '../../targets/sql/oracle.js'

const isProlific = expr((u) => u.posts.length > 1)
const notSent = { code: 'sql-marker' }

/** An adapter that calls `watch` with each statement, and sends what that returns. */
function watched(adapter, watch) {
  const connect = async () => {
    const connection = await adapter.connect()
    const queryRaw = async (statement) => connection.queryRaw((await watch(statement)) ?? statement)
    return new Proxy(connection, {
      get: (_, key) =>
        key === 'queryRaw' ? queryRaw : (connection[key]?.bind?.(connection) ?? connection[key]),
    })
  }
  return Object.create(adapter, { connect: { value: connect } })
}

describe.each(databases)('%s', (name) => {
  const database = useDatabase(name, { wrapAdapter: withSql })
  beforeEach(() => void (database.statements.length = 0))

  /** A client whose statements `watch` sees before withSql does. */
  const above = (watch) =>
    database.newClient((adapter) => watched(withSql(adapter), watch)).$extends(expressionify())

  test('passes every other statement on as the same object', async () => {
    const [before, after] = [[], []]
    const db = database
      .newClient((adapter) =>
        watched(withSql(watched(adapter, (s) => void after.push(s))), (s) => void before.push(s)),
      )
      .$extends(expressionify())
    await db.user.count({ where: isProlific })
    await db.user.findMany({ where: (u) => u.age > 18 })
    await db.user.findMany({ where: { id: { gte: 1, gt: 5, lt: 5 } } })
    await db.$queryRaw`SELECT 1`
    expect(before.map((statement, at) => statement === after[at])).toEqual([
      false,
      true,
      true,
      true,
    ])
  })

  test('lets Prisma compile a query once, whatever its SQL and values', async () => {
    const client = database.newClient()
    const db = client.$extends(expressionify({ computed: { user: { twice: (u) => u.id * 2 } } }))
    const calls = async (least) => {
      await db.user.findMany({ where: (u) => u.posts.length > least, orderBy: (u) => u.id % 3 })
      await db.category.deleteMany({ where: (c) => c.posts.length > 100 + least })
      await db.user.groupBy({ by: 'role', having: { twice: { _sum: { gt: least } } } })
    }
    const { QueryCompiler } = await client._engineConfig.compilerWasm.getRuntime()
    const compile = vi.spyOn(QueryCompiler.prototype, 'compile')
    onTestFinished(() => compile.mockRestore())
    for (const least of [1, 2, 3]) await calls(least)
    expect(compile).toHaveBeenCalledTimes(3)
  })

  test('tells a marker from a filter of the same shape in one statement', async () => {
    const db = database.client.$extends(expressionify())
    const where = {
      OR: [{ id: { gte: 1, gt: 4, lt: 6 } }, isProlific, { name: { in: ['?', '$1', 'Hiro'] } }],
    }
    expect(keysOf(await db.user.findMany({ where }))).toEqual(['1', '3', '5', '8'])
  })

  test('treats the values of a past marker as data', async () => {
    let values
    const db = above(({ args }) => void (values ??= args.slice(0, 3).map(String)))
    await db.user.findMany({ where: isProlific })
    const [seal, ticket] = values
    expect(await db.user.findMany({ where: { name: { in: values } } })).toEqual([])
    expect(
      await db.user.count({ where: { OR: [{ name: seal }, { nick: ticket }, isProlific] } }),
    ).toBe(2)
    const [row] = await db.$queryRaw`SELECT ${seal} AS a, ${ticket} AS b`
    expect(row).toEqual({ a: seal, b: ticket })
  })

  test('does not send a marker whose query has ended or failed', async () => {
    const kept = []
    const db = above((statement) => {
      if (kept.push(statement) === 2) throw new Error('lost connection')
    })
    await db.user.findMany({ where: isProlific })
    await expect(db.user.findMany({ where: isProlific })).rejects.toThrow('lost connection')
    database.statements.length = 0
    for (const statement of kept) {
      await expect(above(() => statement).user.findMany()).rejects.toMatchObject(notSent)
    }
    expect(database.statements).toEqual([])
  })

  test.each([
    ['another operator', (sql) => sql.replace(' >= ', '>=')],
    ['another column', (sql) => sql.replace(/id(["`] [<>])/g, 'age$1')],
    ['a placeholder too many', (sql) => `${sql} AND ?`],
    ['no sort key', (sql) => sql.replace(/ORDER BY .*?, /, 'ORDER BY ')],
  ])('does not send a statement that has %s', async (_, change) => {
    const db = above((statement) => ({ ...statement, sql: change(statement.sql) }))
    const query = db.user.findMany({ where: isProlific, orderBy: (u) => u.id * u.score })
    await expect(query).rejects.toMatchObject({ ...notSent, name: 'ExpressionifyError' })
    expect(database.statements).toEqual([])
  })

  test('is not confused by a comment', async () => {
    const db = above((statement) => ({ ...statement, sql: `${statement.sql} /*a='?$1"('*/` }))
    expect(await db.user.count({ where: isProlific })).toBe(2)
  })

  test('follows a query to a replica, and fails if that is not wrapped', async () => {
    const through = (replica) =>
      database.client.$extends(expressionify()).$extends({
        query: { category: { findMany: ({ args }) => replica.category.findMany(args) } },
      })
    const args = { where: (c) => c.posts.length > 2 }
    expect(keysOf(await through(database.newClient()).category.findMany(args))).toEqual([
      'engineering',
    ])
    const unwrapped = database.newClient((adapter) => adapter)
    await expect(through(unwrapped).category.findMany(args)).rejects.toMatchObject(notSent)
  })

  test("a batch fails with its own error, although later calls' SQL never ran", async () => {
    const failingLate = ({ args, query }) =>
      query(args).catch((error) => setTimeout(20).then(() => Promise.reject(error)))
    const db = database.client
      .$extends(expressionify({ computed: { user: { twice: (u) => u.id * 2 } } }))
      .$extends({ query: { $allOperations: failingLate } })
    const batch = [
      db.user.findFirstOrThrow({ where: { id: -1 } }),
      db.user.count({ where: isProlific }),
      db.user.aggregate({ _sum: { twice: true } }),
    ]
    await expect(db.$transaction(batch)).rejects.toMatchObject({ code: 'P2025' })
  })

  test('an unwrapped replica is noticed while other queries run', async () => {
    const through = (replica) =>
      database.client.$extends(expressionify()).$extends({
        query: {
          user: {
            async $allOperations({ operation, args }) {
              await database.client.tag.count()
              return replica.user[operation](args)
            },
          },
        },
      }).user
    const posts = { where: (p) => p.tags.length > 1 }
    const reads = [
      (user) => user.findMany({ where: isProlific, orderBy: { id: 'asc' } }),
      (user) => user.findFirstOrThrow({ where: isProlific, orderBy: { id: 'asc' } }),
      (user) => user.count({ where: { NOT: isProlific } }),
      (user) => user.findUnique({ where: { id: 1 }, include: { posts } }),
      (user) => user.findMany({ where: { id: { in: [] } }, include: { posts } }),
      (user) => user.findMany({ where: { id: -1 }, include: { posts } }),
      (user) => user.findMany({ where: { OR: [] }, include: { posts } }),
      (user) => user.groupBy({ by: 'role', where: isProlific, orderBy: { role: 'asc' } }),
    ]
    const direct = database.client.$extends(expressionify()).user
    const wrapped = through(database.newClient())
    const unwrapped = through(database.newClient((adapter) => adapter))
    for (const read of reads) {
      expect(await read(wrapped)).toEqual(await read(direct))
      await expect(read(unwrapped)).rejects.toMatchObject(notSent)
    }
    expect(await wrapped.findMany({ where: isProlific, take: 0 })).toEqual([])
    const nobody = wrapped.findFirstOrThrow({ where: (u) => u.posts.length > 99 })
    await expect(nobody).rejects.toMatchObject({ code: 'P2025' })
  })

  test("keeps the adapter's other members, and wraps it only once", async () => {
    const wrapped = withSql(database.adapter)
    expect(wrapped.adapterName).toBe(database.adapter.adapterName)
    expect(withSql(wrapped)).toBe(wrapped)
    expect(Object.getOwnPropertySymbols(database.adapter)).toEqual([])
  })
})

test('withSql refuses what is no adapter, and a database without a target', () => {
  expect(() => withSql(undefined)).toThrow(/invalid-argument/)
  expect(() => withSql({ provider: 'sqlserver', connect() {} })).toThrow(/"sqlserver"/)
})
