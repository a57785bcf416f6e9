import { expr, expressionify, restrict } from 'prisma-expressionify'
import { withSql } from 'prisma-expressionify/sql'
import { beforeAll, describe, expect, test } from 'vitest'
import { ids, quickDatabases } from '../support.js'
import { LIMITS, range, useOwners } from './schema.js'

/** The limits of `PrismaD1Http` and of Prisma Postgres's serverless adapter. */
const STATED_LIMITS = [98, 16_384]

const stating = (maxBindValues) => (adapter) => ({
  provider: adapter.provider,
  adapterName: adapter.adapterName,
  async connect() {
    const connection = await adapter.connect()
    const info = connection.getConnectionInfo?.() ?? { supportsRelationJoins: false }
    return Object.assign(connection, { getConnectionInfo: () => ({ ...info, maxBindValues }) })
  },
})

describe.each(quickDatabases)('%s', (name) => {
  const database = useOwners(name)
  const limits = STATED_LIMITS.filter((limit) => limit < LIMITS[database.provider])

  describe.each(limits)('with an adapter that states a limit of %i', (limit) => {
    const listed = range(limit + 50)
    const hasNoListedDoc = expr((o) => !o.docs.some((d) => listed.includes(d.n)))
    const rules = restrict({ owner: { read: hasNoListedDoc } })

    // If Prisma splits the list, owners 1 and 2 each pass the part that lacks their doc.
    beforeAll(() =>
      database.fill({
        owner: range(3).map((id) => ({ id })),
        doc: [1, listed.at(-1), 0].map((n, at) => ({ id: at + 1, ownerId: at + 1, n })),
      }),
    )

    // Each client is new, since an adapter states its limit only once it has connected.
    const plain = () => database.newClient(stating(limit)).$extends(expressionify())
    const sql = () =>
      database.newClient((adapter) => withSql(stating(limit)(adapter))).$extends(expressionify())

    /** The right rows, or the refusal that names the remedy. */
    async function expectExactOrRefused(db, find) {
      const found = await find(db).then(ids, (error) => error.code ?? error)
      await db.$disconnect()
      expect(found).toBeOneOf([[3], 'needs-sql'])
    }

    test('a read rule with a longer list shows no hidden row', () =>
      expectExactOrRefused(plain().$extends(rules), (db) => db.owner.findMany()))

    test('nor does it inside a transaction', () =>
      expectExactOrRefused(plain().$extends(rules), (db) =>
        db.$transaction((tx) => tx.owner.findMany()),
      ))

    test('a predicate with a longer list gives no wrong row', () =>
      expectExactOrRefused(plain(), (db) => db.owner.findMany({ where: hasNoListedDoc })))

    test('nor on a client that had connected before it was extended', async () => {
      const client = database.newClient(stating(limit))
      await client.owner.count()
      await expectExactOrRefused(client.$extends(rules), (db) => db.owner.findMany())
    })

    test('under withSql both are exact', async () => {
      const db = sql()
      expect(ids(await db.$extends(rules).owner.findMany())).toEqual([3])
      expect(ids(await db.owner.findMany({ where: hasNoListedDoc }))).toEqual([3])
      expect(await db.$extends(rules).owner.updateMany({ data: { n: 1 } })).toEqual({ count: 1 })
      await db.$disconnect()
    })

    test('a list that fits is not refused', async () => {
      const fitting = listed.slice(60)
      const where = expr((o) => !o.docs.some((d) => fitting.includes(d.n)))
      const db = plain()
      expect(ids(await db.owner.findMany({ where }))).toEqual([1, 3])
      await db.$disconnect()
    })
  })
})
