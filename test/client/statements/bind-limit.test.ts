import { expr } from 'prisma-expressionify'
import { beforeAll, describe, expect, test } from 'vitest'
import { expectRefusal, ids, quickDatabases } from '../support.js'
import { LIMITS, range, useOwners } from './schema.js'

describe.each(quickDatabases)('%s', (name) => {
  const database = useOwners(name)
  const { db, sql } = database
  const limit = LIMITS[database.provider]
  const share = (part) => range(Math.floor(part * limit))
  // Each fits alone, and the two do not fit together.
  const [a, b] = [share(0.55), share(0.6)]
  const owners = range(550)
  const hasNoListedDoc = expr((o) => !o.docs.some((d) => b.includes(d.id)))

  // Owner 550 alone has no doc in `b`.
  beforeAll(() =>
    database.fill({
      owner: owners.map((id) => ({ id })),
      doc: owners.map((id) => ({
        id: id === 550 ? 900_000 : id,
        ownerId: id,
        size: id % 2 || null,
      })),
    }),
  )

  test('a list beside a predicate is counted with it', async () => {
    const where = { id: { in: [...a, 550] }, AND: hasNoListedDoc }
    for (const client of [db(), sql()]) {
      expect(ids(await client.owner.findMany({ where }))).toEqual([550])
      expect(await client.owner.updateMany({ where, data: { n: 1 } })).toEqual({ count: 1 })
    }
    expect(await sql().owner.count({ where })).toBe(1)
    await expectRefusal(database, db().owner.count({ where }), 'needs-sql', 'withSql')
    const page = db().owner.findMany({ where, orderBy: { id: 'asc' }, take: 5 })
    await expectRefusal(database, page, 'needs-sql')
  })

  test('a delete keeps the rows that fail the predicate', async () => {
    const where = { id: { in: a.filter((id) => id !== 550) }, AND: hasNoListedDoc }
    expect(await sql().owner.deleteMany({ where })).toEqual({ count: 0 })
    // One part's cascade could change the docs that the next part reads.
    await expectRefusal(database, db().owner.deleteMany({ where }), 'needs-sql')
  })

  test('a list that Prisma cannot split safely is refused, or becomes SQL', async () => {
    const where = { NOT: { size: { in: a.map((n) => n + 1) } }, AND: expr((d) => b.includes(d.id)) }
    // The docs with an even id have no size, and Prisma's NOT drops them.
    const odd = owners.filter((id) => id % 2)
    expect(ids(await sql().doc.findMany({ where }))).toEqual(odd)
    const either = { OR: [{ id: { in: a } }, expr((d) => b.includes(d.ownerId))] }
    expect(await sql().doc.findMany({ where: either })).toHaveLength(550)
    await expectRefusal(database, db().doc.findMany({ where: either }), 'needs-sql')
  })

  test('a value that a split list repeats does not repeat its row', async () => {
    const where = {
      id: { in: [...share(0.9), ...share(0.9), ...range(limit, 1e6)] },
      AND: expr((o) => o.id !== 7),
    }
    expect(await db().owner.findMany({ where })).toHaveLength(549)
  })

  test('the filter of a count is in the same statement', async () => {
    const args = {
      where: expr((o) => a.includes(o.id) || o.id === 550),
      select: { _count: { select: { docs: { where: expr((d) => b.includes(d.id)) } } } },
    }
    const rows = await sql().owner.findMany(args)
    expect(rows.filter((row) => row._count.docs === 1)).toHaveLength(549)
    await expectRefusal(database, db().owner.findMany(args), 'needs-sql')
  })

  const narrow = ({ where, ...args }) => ({
    ...args,
    where: { ...where, NOT: { id: { notIn: [...a, 550] } } },
  })
  test.each([
    ['hook', () => ({ query: { owner: { count: ({ args, query }) => query(narrow(args)) } } })],
    [
      'method',
      (client) => ({ model: { owner: { count: (args) => client.owner.count(narrow(args)) } } }),
    ],
  ])("what another extension's %s adds is counted", async (_, extensionFor) => {
    for (const where of [hasNoListedDoc, { OR: [hasNoListedDoc] }]) {
      expect(await sql().$extends(extensionFor(sql())).owner.count({ where })).toBe(1)
      const { owner } = db().$extends(extensionFor(database.client))
      await expectRefusal(database, owner.count({ where }), 'needs-sql')
    }
  })

  describe.each([
    ['without withSql', db],
    ['with withSql', sql],
  ])('an include %s', (_, client) => {
    const docsOf = async (where) => {
      const args = { include: { docs: { where } } }
      if (database.provider === 'postgresql') args.relationLoadStrategy = 'query'
      return ids((await client().owner.findMany(args)).flatMap((owner) => owner.docs))
    }

    test('a long list leaves room for the keys of the parents', async () => {
      const long = range(limit - (limit > 60_000 ? 545 : 400), 3)
      expect(await docsOf(expr((d) => long.includes(d.id) || d.id === 1))).toEqual([
        1,
        ...range(547, 3),
      ])
      expect(await docsOf(expr((d) => !long.includes(d.id)))).toEqual([1, 2, 900_000])
    })
  })
})

describe('over more parents than SQLite binds', () => {
  const database = useOwners('sqlite')
  const rows = range(2100)
  beforeAll(() =>
    database.fill({
      owner: rows.map((id) => ({ id })),
      doc: rows.map((id) => ({ id, ownerId: id })),
    }),
  )

  test.each([
    ['a short predicate', expr((d) => d.id > 5)],
    ['a negation', expr((d) => d.id !== 5 && d.size !== 3)],
    ['a predicate that is always true', expr(() => true)],
  ])('%s in an include is exact', async (_, where) => {
    const expected = ids((await database.client.doc.findMany()).filter(where))
    for (const client of [database.db(), database.sql()]) {
      const owners = await client.owner.findMany({ include: { docs: { where } } })
      expect(ids(owners.flatMap((owner) => owner.docs))).toEqual(expected)
    }
  })

  test('calls of findUnique that Prisma batches are exact', async () => {
    const listed = range(800)
    const either = expr((d) => listed.includes(d.id) || d.id > 700)
    const { owner } = database.db()
    const found = await Promise.all(
      range(300).map((id) =>
        owner.findUnique({ where: { id }, include: { docs: { where: either } } }),
      ),
    )
    expect(ids(found.flatMap(({ docs }) => docs))).toEqual(range(300))
  })

  test('a split update does not read what its first part wrote', async () => {
    const args = {
      where: { id: { in: rows }, AND: expr((d) => d.children.every((child) => child.n === 0)) },
      data: { n: 1 },
    }
    await expectRefusal(database, database.db().doc.updateMany(args), 'needs-sql')
    expect(await database.sql().doc.updateMany(args)).toEqual({ count: 2100 })
  })
})
