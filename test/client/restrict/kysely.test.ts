import * as kysely from 'kysely'
import { expressionify, restrict } from 'prisma-expressionify'
import kyselyExtension from 'prisma-extension-kysely'
import { describe, expect, test } from 'vitest'
import { ids, quickDatabases } from '../support.js'
import { TENANCY, useTenants } from './tenants.js'

const DIALECTS = {
  sqlite: [kysely.SqliteAdapter, kysely.SqliteIntrospector, kysely.SqliteQueryCompiler],
  postgresql: [kysely.PostgresAdapter, kysely.PostgresIntrospector, kysely.PostgresQueryCompiler],
  mysql: [kysely.MysqlAdapter, kysely.MysqlIntrospector, kysely.MysqlQueryCompiler],
}

function withKysely(provider) {
  const [Adapter, Introspector, QueryCompiler] = DIALECTS[provider]
  const dialectOn = (driver) => ({
    createDriver: () => driver,
    createAdapter: () => new Adapter(),
    createIntrospector: (db) => new Introspector(db),
    createQueryCompiler: () => new QueryCompiler(),
  })
  return kyselyExtension({ kysely: (driver) => new kysely.Kysely({ dialect: dialectOn(driver) }) })
}

const ORDERS = {
  'before ours': (other, rules) => [other, expressionify(), rules],
  'between ours': (other, rules) => [expressionify(), other, rules],
  'after ours': (other, rules) => [expressionify(), rules, other],
}

const RAW_IS_REFUSED = { name: 'ExpressionifyError', message: expect.stringContaining('allowRaw') }

const read = async (db) => db.$kysely.selectFrom('Post').select('views').execute()
const write = async (db) => db.$kysely.deleteFrom('Post').execute()

describe.each(quickDatabases)('%s', (name) => {
  const database = useTenants(name)

  describe.each(Object.keys(ORDERS))('with $kysely %s', (order) => {
    function client(options) {
      const extensions = ORDERS[order](withKysely(database.provider), restrict(TENANCY, options))
      return extensions.reduce((db, extension) => db.$extends(extension), database.client)
    }

    test('it is refused as a raw query', async () => {
      const db = client()
      await expect(read(db)).rejects.toMatchObject(RAW_IS_REFUSED)
      await expect(write(db)).rejects.toMatchObject(RAW_IS_REFUSED)
      expect(ids(await database.posts())).toEqual([1, 2])
    })

    test('it is refused inside a transaction', async () => {
      await expect(client().$transaction(read)).rejects.toMatchObject(RAW_IS_REFUSED)
    })

    test('it works with allowRaw, and sees every row', async () => {
      expect(await read(client({ allowRaw: true }))).toHaveLength(2)
    })

    // Kysely's extension joins a transaction only if it comes last, and SQLite has one connection.
    test.runIf(order === 'after ours' || name !== 'sqlite')(
      'it works with allowRaw inside a transaction',
      async () => expect(await client({ allowRaw: true }).$transaction(read)).toHaveLength(2),
    )

    test("Prisma's own calls stay restricted", async () => {
      const db = client()
      expect(ids(await db.post.findMany())).toEqual([1])
      expect(await db.$transaction((tx) => tx.post.deleteMany())).toEqual({ count: 1 })
    })
  })
})
