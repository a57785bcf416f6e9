import { expr } from 'prisma-expressionify'
import { beforeEach, describe, expect, test } from 'vitest'
import { expectRefusal, ids, quickDatabases, rolledBack } from '../support.js'
import { range, useOwners } from './schema.js'

const hasDocs = expr((o) => o.docs.some((d) => d.n === 0))
const never = expr((row) => row.n === 99)
const always = expr((row) => row.n !== 99)

const modes = quickDatabases.flatMap((name) => [[name], [name, 'prisma']])

describe.each(modes)('%s %s', (name, relationMode) => {
  const database = useOwners(name, relationMode)
  const { db, sql, tables } = database
  const cells = [
    { x: 1, y: 1, n: 0, ownerId: 2 },
    { x: 1, y: 3, n: 1, ownerId: 1 },
    { x: 2, y: 1, n: 1, ownerId: 1 },
  ]

  beforeEach(async () => {
    await database.fill({
      owner: range(3).map((id) => ({ id })),
      doc: [{ id: 1, ownerId: 1 }, { id: 2, ownerId: 2 }, { id: 3 }],
      card: [{ id: 1, ownerId: 1 }, { id: 2 }],
      tag: [{ id: 1 }, { id: 2 }],
      cell: cells,
      mark: cells.map(({ x, y }, at) => ({ id: at + 1, x, y })),
    })
    await database.client.owner.update({ where: { id: 1 }, data: { tags: { connect: { id: 1 } } } })
  })

  test('a deleteMany whose predicate reads the children deletes the parents too', async () => {
    const count = expr((o) => o.docs.length * 2 > o.n)
    for (const [client, where] of [
      [db(), hasDocs],
      [sql(), count],
    ]) {
      await rolledBack(client, async (tx) => {
        expect(await tx.owner.deleteMany({ where })).toEqual({ count: 2 })
        expect(ids(await tx.owner.findMany())).toEqual([3])
      })
    }
    await database.client.cell.deleteMany()
    expect(await db().owner.deleteMany({ where: hasDocs, limit: 1 })).toEqual({ count: 1 })
    const { owner, doc } = await tables()
    expect([owner.length, doc.length]).toEqual([2, 2])
  })

  test('so do delete, and an update of the key', async () => {
    await db().owner.update({
      where: { id: 2, AND: expr((o) => o.docs.some((d) => d.id === 2)) },
      data: { id: 20 },
    })
    await db().owner.delete({ where: { id: 1, AND: hasDocs }, include: { docs: true } })
    const missing = db().owner.delete({ where: { id: 3, AND: hasDocs }, include: { docs: true } })
    await expect(missing).rejects.toMatchObject({ code: 'P2025' })
    const { owner, doc } = await tables()
    expect(ids(owner)).toEqual([3, 20])
    expect(doc.map((row) => row.ownerId)).toEqual([20, null])
  })

  test('a nested delete decides before its cascade', async () => {
    await db().card.update({ where: { id: 1 }, data: { owner: { delete: hasDocs } } })
    expect(ids((await tables()).owner)).toEqual([2, 3])
  })

  test('a row that the update creates first is not seen by its filter', async () => {
    const where = { id: 2, AND: expr((d) => d.owner?.cells.length > 0) }
    const owner = { create: { id: 9, cells: { connect: { x_y: { x: 1, y: 1 } } } } }
    await db().doc.update({ where, data: { n: 5, owner } })
    expect((await tables()).doc[1]).toMatchObject({ n: 5, ownerId: 9 })
  })

  test('set keeps a link that its predicate asks for', async () => {
    const set = [{ id: 1, AND: expr((t) => t.owners.some((o) => o.id === 1)) }]
    await db().owner.update({ where: { id: 1 }, data: { tags: { set } } })
    expect(ids((await tables()).owner[0].tags)).toEqual([1])
  })

  describe('rows that only share parts of composite keys are left alone', () => {
    const where = expr((c) => c.n === 1)
    const data = { n: 7 }
    const nested = (cells) => db().owner.update({ where: { id: 1 }, data: { cells } })

    test.each([
      ['updateMany', () => db().cell.updateMany({ where, data })],
      ['a nested updateMany', () => nested({ updateMany: { where, data } })],
    ])('%s', async (_, write) => {
      await write()
      expect((await tables()).cell.map((row) => row.n)).toEqual([0, 7, 7])
    })

    test.each([
      ['deleteMany', () => db().cell.deleteMany({ where })],
      ['a nested deleteMany', () => nested({ deleteMany: where })],
    ])('%s', async (_, write) => {
      await write()
      const { cell, mark } = await tables()
      expect([cell, ids(mark)]).toEqual([[cells[0]], [1]])
    })

    test('a nested updateMany with SQL', async () => {
      const cells = { updateMany: { where: expr((c) => c.owner.n + c.n === 1), data } }
      await sql().owner.update({ where: { id: 1 }, data: { cells } })
      expect((await tables()).cell.map((cell) => cell.n)).toEqual([0, 7, 7])
    })
  })

  test('many rows that share a part of their key are each updated once', async () => {
    const many = range(600).map((y) => ({ x: 1, y, ownerId: 1 }))
    await database.fill({ owner: [{ id: 1 }], cell: many })
    const write = { where: expr((c) => c.x === 1), data: { n: { increment: 1 } } }
    expect(await db().cell.updateMany(write)).toEqual({ count: 600 })
    await db().owner.update({ where: { id: 1 }, data: { cells: { updateMany: write } } })
    expect(await database.client.cell.count({ where: { n: 2 } })).toBe(600)
  })

  test('a batch transaction refuses a write that must be decided first, and takes the others', async () => {
    const disconnect = db().doc.update({ where: { id: 1 }, data: { owner: { disconnect: never } } })
    const batch = db().$transaction([db().tag.deleteMany(), disconnect])
    await expectRefusal(database, batch, 'unsupported-operation', 'interactive transaction')
    const own = db().owner.deleteMany({ where: (o) => o.id === 2 })
    const oneColumn = db().cell.updateMany({ where: (c) => c.x === 1, data: { n: 3 } })
    expect(await db().$transaction([oneColumn, own])).toEqual([{ count: 2 }, { count: 1 }])
  })

  // The model, its relation, and the id of a related row and of one that is not.
  const sides = [
    ['owner', 'docs', 1, 3],
    ['owner', 'tags', 1, 2],
    ['owner', 'card', 1, 2],
    ['card', 'owner', 1, 3],
    ['doc', 'owner', 1, 3],
  ]
  const writesFor = (isList, related, other, AND) => {
    const where = isList ? { id: related, AND } : AND
    const data = { n: 4 }
    return {
      connect: { id: other, AND },
      disconnect: where,
      delete: where,
      update: { where, data },
      ...(isList && { updateMany: { where: AND, data }, deleteMany: AND }),
    }
  }

  test.each(sides)(
    '%s.%s: a false predicate changes nothing, and a true one does',
    async (model, relation, ...rows) => {
      const before = await tables()
      const isList = relation.endsWith('s')
      const write = (client, name, value) =>
        client[model].update({ where: { id: 1 }, data: { [relation]: { [name]: value } } })
      for (const [name, value] of Object.entries(writesFor(isList, ...rows, never))) {
        await write(db(), name, value).catch((error) =>
          expect(error.code).toMatch(/^P20(17|18|25)$/),
        )
        expect(await tables(), name).toEqual(before)
      }
      const read = (client) =>
        client[model].findUnique({ where: { id: 1 }, include: { [relation]: true } })
      const unchanged = await read(db())
      for (const [name, value] of Object.entries(writesFor(isList, ...rows, always))) {
        if (name === 'delete' && model === 'doc') continue
        await rolledBack(db(), async (tx) => {
          await write(tx, name, value)
          expect(await read(tx), name).not.toEqual(unchanged)
        })
      }
    },
  )

  test.each(['doc', 'card'])("an upsert of a %s's owner follows its predicate", async (model) => {
    const upsert = (where) =>
      db()[model].update({
        where: { id: 1 },
        data: { owner: { upsert: { where, update: { n: 4 }, create: { id: 9 } } } },
        select: { owner: true },
      })
    expect(await upsert(always)).toEqual({ owner: { id: 1, n: 4 } })
    if (model === 'doc') expect(await upsert(never)).toEqual({ owner: { id: 9, n: 0 } })
  })

  if (relationMode) return

  test("a delete does not read what the database's own actions change", async () => {
    await database.fill({ doc: range(4).map((id) => ({ id, parentId: id - 1 || null })) })
    expect(await db().doc.deleteMany({ where: (d) => d.parentId !== null })).toEqual({ count: 3 })
  })

  test('a write may read other rows of its own table', async () => {
    await database.client.doc.update({ where: { id: 3 }, data: { ownerId: 1, size: 7 } })
    const args = { where: expr((d) => d.owner?.docs.some((x) => x.size > 6)), data: { n: 1 } }
    expect(await sql().doc.updateMany(args)).toEqual({ count: 2 })
    if (database.provider === 'mysql') {
      await expectRefusal(database, db().doc.updateMany(args), 'needs-sql', 'MariaDB')
    } else expect(await db().doc.updateMany(args)).toEqual({ count: 2 })
    const where = { id: 1, AND: expr((d) => d.children.length === 0 && d.parent?.n !== 5) }
    expect(await sql().doc.update({ where, data: { n: 2 } })).toMatchObject({ n: 2 })
    expect(await db().doc.deleteMany({ where: { children: { some: always } } })).toEqual({
      count: 0,
    })
  })

  test('a write sees its own table as it was, also if the first rows need no look at it', async () => {
    const { doc } = database.client
    const prepare = async () => {
      await doc.updateMany({ data: { ownerId: 1, parentId: null, size: 5 } })
      await doc.update({ where: { id: 1 }, data: { size: 0 } })
    }
    const where = expr(
      (d) => d.id === 1 || d.owner.docs.filter((x) => x.size === 0).length * d.id < 1,
    )
    await prepare()
    await sql().doc.updateMany({
      data: (d) => ({ size: d.id === 1 ? 9 : Math.min(...d.owner.docs.map((x) => x.size), 99) }),
    })
    expect(await doc.findUnique({ where: { id: 2 } })).toMatchObject({ size: 0 })
    await prepare()
    expect(await sql().doc.updateMany({ where, data: { size: 9 } })).toEqual({ count: 1 })
    await prepare()
    expect(await sql().doc.deleteMany({ where })).toEqual({ count: 1 })
  })

  test('a write may total other rows of its own table', async () => {
    const where = expr((d) => d.children.reduce((sum, x) => sum + x.size, 0) <= d.size)
    const count = (await database.client.doc.findMany({ include: { children: true } })).filter(
      where,
    ).length
    expect(count).toBeGreaterThan(0)
    expect(await sql().doc.updateMany({ where, data: { n: 1 } })).toEqual({ count })
  })

  test('SQL in a joined relation finds its columns', async () => {
    await database.client.doc.update({ where: { id: 1 }, data: { size: 3, n: 2, done: true } })
    const where = expr((d) => (d.done ? d.size : 0) * d.n > d.children.length + (d.owner?.n ?? 0))
    const tags = { where: expr((t) => t.id * t.id > t.n + t.owners.length - 1) }
    const owners = await sql().owner.findMany({
      include: { docs: { where }, tags },
      orderBy: { id: 'asc' },
    })
    expect(owners.map((row) => [ids(row.docs), ids(row.tags)])).toEqual([
      [[1], [1]],
      [[], []],
      [[], []],
    ])
  })
})
