import { restrict } from 'prisma-expressionify'
import { describe, expect, test } from 'vitest'
import { databases } from '../../support/databases.js'
import { ids, rolledBack } from '../support.js'
import { useRestricted } from './support.js'

const DENIED = { name: 'ExpressionifyError', code: 'denied' }
const NOT_FOUND = { code: 'P2025' }

describe.each(databases)('%s', (name) => {
  const context = useRestricted(name)
  const orderBy = { id: 'asc' }
  const everything = ({ user, tag } = context.client) =>
    Promise.all([
      user.findMany({
        orderBy,
        include: { profile: true, posts: { orderBy, include: { tags: { orderBy } } } },
      }),
      tag.findMany({ orderBy }),
    ])
  const chloe = (client, data) => client.user.update({ where: { id: 3 }, data })
  const post = (client, id, data) => client.post.update({ where: { id }, data })
  const draft = (id, more) => ({ id, title: 'New', authorId: 3, ...more })

  test.each([
    ['update of a hidden row', (db) => post(db, 3, { views: 1 }), NOT_FOUND],
    ['delete of a hidden row', (db) => db.post.delete({ where: { id: 3 } }), NOT_FOUND],
    ["update of another's row", (db) => post(db, 1, { authorId: 3 }), DENIED],
    ['update that gives a row away', (db) => post(db, 5, { authorId: 1 }), DENIED],
    ["delete of another's row", (db) => db.post.delete({ where: { id: 1 } }), DENIED],
    ['create for another', (db) => db.post.create({ data: draft(90, { authorId: 1 }) }), DENIED],
    [
      'createMany with one bad row',
      (db) => db.post.createMany({ data: [draft(90), draft(91, { authorId: 1 })] }),
      DENIED,
    ],
    [
      'updateMany that gives rows away',
      (db) => db.post.updateMany({ data: { authorId: 1 } }),
      DENIED,
    ],
    [
      "upsert of another's row",
      (db) => db.post.upsert({ where: { id: 1 }, create: draft(1), update: { views: 1 } }),
      DENIED,
    ],
    [
      'upsert over a hidden row',
      (db) => db.post.upsert({ where: { id: 3 }, create: draft(3), update: { views: 1 } }),
      { code: 'P2002' },
    ],
    ['a key set to a hidden row', (db) => chloe(db, { managerId: 7 }), NOT_FOUND],
    ['a key set to a missing row', (db) => chloe(db, { managerId: { set: 99 } }), NOT_FOUND],
    [
      'a key that is calculated',
      (db) => chloe(db, { managerId: { increment: 6 } }),
      { code: 'unsupported-operation' },
    ],
    [
      'connect to a hidden row',
      (db) => chloe(db, { nick: 'n', manager: { connect: { id: 7 } } }),
      NOT_FOUND,
    ],
    [
      'connect of a hidden child',
      (db) => chloe(db, { nick: 'n', posts: { connect: { id: 3 } } }),
      { code: 'P2018' },
    ],
    [
      "connect of another's child",
      (db) => chloe(db, { nick: 'n', posts: { connect: { id: 1 } } }),
      DENIED,
    ],
    ['connect of a hidden tag', (db) => post(db, 6, { tags: { connect: { id: 2 } } }), NOT_FOUND],
    [
      'connectOrCreate of a tag',
      (db) =>
        post(db, 6, {
          tags: { connectOrCreate: { where: { id: 90 }, create: { id: 90, name: 'n' } } },
        }),
      DENIED,
    ],
    [
      'disconnect of a row that may not change',
      (db) => chloe(db, { reports: { disconnect: { id: 5 } } }),
      DENIED,
    ],
    ['set that drops such a row', (db) => chloe(db, { reports: { set: [] } }), DENIED],
    [
      'a nested update',
      (db) => chloe(db, { nick: 'n', manager: { update: { nick: 'n' } } }),
      DENIED,
    ],
    ['a nested delete', (db) => post(db, 6, { tags: { delete: { id: 1 } } }), DENIED],
    [
      'a nested delete of a hidden row',
      (db) => post(db, 5, { tags: { delete: { id: 2 } } }),
      { code: 'P2017' },
    ],
    [
      'a create three levels down',
      (db) =>
        chloe(db, {
          posts: { create: { id: 90, title: 'n', tags: { create: { id: 90, name: 'n' } } } },
        }),
      DENIED,
    ],
    [
      'a nested createMany',
      (db) =>
        db.category.create({
          data: {
            slug: 'n',
            name: 'n',
            posts: { createMany: { data: [draft(90, { authorId: 1 })] } },
          },
        }),
      DENIED,
    ],
    [
      'a bad row that is deleted again',
      (db) =>
        db.category.update({
          where: { slug: 'travel' },
          data: { posts: { create: draft(90, { authorId: 1 }), deleteMany: {} } },
        }),
      DENIED,
    ],
    [
      'a write that hides the required row it returns',
      (db) =>
        db.post.update({
          where: { id: 5 },
          data: { author: { update: { verified: false } } },
          include: { author: true },
        }),
      DENIED,
    ],
  ])('%s fails, and changes nothing', async (_, write, error) => {
    const before = await everything()
    await expect(write(context.mine)).rejects.toMatchObject(error)
    expect(await everything()).toEqual(before)
  })

  test('denied names the model and the rule, and no data', async () => {
    const { message } = await post(context.mine, 1, { views: 1 }).catch((error) => error)
    expect(message).toMatch(/Post fails its update rule/)
    expect(message).not.toMatch(/engine|\d/)
  })

  test('bulk writes pass over the rows that fail', () =>
    rolledBack(context.mine, async (tx) => {
      expect(await tx.post.updateMany({ data: { views: { increment: 1 } } })).toEqual({ count: 2 })
      expect(await tx.post.updateMany({ data: { likes: 1 }, limit: 1 })).toEqual({ count: 1 })
      expect(await tx.post.createMany({ data: [draft(90), draft(91)] })).toEqual({ count: 2 })
      if (context.provider !== 'mysql') {
        const select = { views: true, author: { select: { id: true } } }
        const rows = await tx.post.updateManyAndReturn({
          where: { id: { lt: 6 } },
          data: { likes: 2 },
          select,
        })
        expect(rows).toEqual([{ views: 801, author: { id: 3 } }])
        const [created] = await tx.post.createManyAndReturn({
          data: [draft(92)],
          omit: { id: true },
        })
        expect([created.id, created.title]).toEqual([undefined, 'New'])
      }
      await tx.category.update({
        where: { slug: 'engineering' },
        data: { posts: { deleteMany: {} } },
      })
      await tx.post.deleteMany()
      expect(ids(await tx.post.findMany())).toEqual([1, 2, 7, 8])
    }))

  test('nested writes that the rules allow do what they do without them', async () => {
    const write = async (tx) => {
      await chloe(tx, {
        nick: 'n',
        manager: { disconnect: true },
        profile: { upsert: { create: {}, update: { bio: 'b' } } },
        posts: {
          create: {
            title: 'a',
            createdAt: new Date(0),
            tags: { connect: [{ id: 1 }, { id: 4 }] },
            category: {
              connectOrCreate: { where: { slug: 's' }, create: { slug: 's', name: 's' } },
            },
          },
          update: {
            where: { id: 6 },
            data: { tags: { set: [{ id: 3 }] }, category: { disconnect: true } },
          },
          updateMany: { where: { views: { gt: 100 } }, data: { likes: 1 } },
          upsert: {
            where: { id: 91 },
            create: { id: 91, title: 'b', createdAt: new Date(0) },
            update: {},
          },
        },
      })
      await chloe(tx, {
        profile: { delete: true },
        posts: { delete: { id: 91 } },
        manager: { connect: { id: 4 } },
      })
      const include = {
        posts: { orderBy, include: { tags: { where: { id: { not: 2 } }, orderBy } } },
        profile: true,
      }
      return tx.user.findUnique({ where: { id: 3 }, include })
    }
    const results = []
    for (const client of [context.db, context.mine])
      await rolledBack(client, async (tx) => results.push(await write(tx)))
    // A sequence does not go back with its transaction.
    for (const { posts } of results) posts.find((row) => row.title === 'a').id = 0
    for (const { posts } of results) posts.sort((a, b) => a.id - b.id)
    expect(results[1]).toEqual(results[0])
    expect(results[1].posts.map((row) => row.tags.length)).toEqual([2, 0, 1])
  })

  test('a write may hide its own row, and returns only what is visible', () =>
    rolledBack(context.mine, async (tx) => {
      const changed = await tx.post
        .update({ where: { id: 5 }, data: { tags: { set: [{ id: 1 }] } } })
        .tags()
      expect(ids(changed)).toEqual([1])
      const deletedAt = new Date(0)
      expect(await chloe(tx, { deletedAt })).toMatchObject({ id: 3, deletedAt })
      expect(await tx.user.findUnique({ where: { id: 3 } })).toBeNull()
    }))

  test('a hidden row keeps its link under set', async () => {
    await post(context.mine, 5, { tags: { set: [] } })
    expect(ids(await context.db.post.findUnique({ where: { id: 5 } }).tags())).toEqual([2])
  })

  test('create holds for the row with its defaults, and with what the same call nests in it', () => {
    const rules = restrict({
      user: { create: (u) => u.role === 'USER' && u.posts.some((p) => !p.published) },
    })
    const data = {
      id: 90,
      email: 'n',
      name: 'n',
      dateOfBirth: new Date(0),
      posts: { create: { id: 90, title: 'n' } },
    }
    return rolledBack(context.db.$extends(rules), async (tx) => {
      expect(await tx.user.create({ data, select: { role: true } })).toEqual({ role: 'USER' })
    })
  })

  test('a denial that the caller catches leaves nothing behind', async () => {
    const before = await everything()
    const transaction = context.mine.$transaction(async (tx) => {
      const writes = [post(tx, 5, { authorId: 1 }), post(tx, 6, { views: 41 })]
      const [bad, good] = await Promise.allSettled(writes)
      expect(bad.reason).toMatchObject(DENIED)
      if (name === 'pglite') return
      expect(good).toMatchObject({ value: { views: 41 } })
      await post(tx, 6, { views: 40 })
    })
    // PGlite's adapter has no savepoints, so there the whole transaction is rolled back.
    await (name === 'pglite' ? expect(transaction).rejects.toThrow() : transaction)
    expect(await everything()).toEqual(before)
  })

  test('a batch transaction is checked, and atomic', async () => {
    const { mine, db } = context
    const before = await everything()
    const batch = mine.$transaction([post(mine, 6, { views: 1 }), post(mine, 5, { authorId: 1 })])
    await expect(batch).rejects.toMatchObject(DENIED)
    expect(await everything()).toEqual(before)
    const results = await mine.$transaction([
      mine.post.create({ data: draft(90) }),
      mine.post.count(),
      mine.post.delete({ where: { id: 90 } }),
    ])
    expect(results).toMatchObject([{ id: 90 }, 7, { id: 90 }])
    const ofAnother = db.$transaction([post(mine, 6, { views: 1 }), post(mine, 5, { authorId: 1 })])
    await expect(ofAnother).rejects.toMatchObject(DENIED)
    expect(await everything()).toEqual(before)
  })

  test('a soft delete by another extension is checked as the update that it is', async () => {
    const hide =
      (client) =>
      ({ where }) =>
        client.post.update({ where, data: { published: false } })
    const { client, db, mine } = context
    const extensions = [
      { query: { post: { delete: ({ args }) => hide(client)(args) } } },
      { model: { post: { delete: hide(db) } } },
    ]
    for (const extension of extensions) {
      await expect(
        mine.$extends(extension).post.delete({ where: { id: 1 } }),
      ).rejects.toMatchObject(DENIED)
    }
  })

  if (!/postgresql|mariadb/.test(name)) return

  test('no concurrent write comes between the check and the change', async () => {
    let write
    await context.client.$transaction(async (tx) => {
      await post(tx, 6, { authorId: 1 })
      context.statements.length = 0
      write = post(context.mine, 6, { title: 'Mine' }).catch((error) => error)
      await expect
        .poll(() => context.statements.some(({ sql }) => sql.startsWith('UPDATE')), {
          timeout: 4000,
        })
        .toBe(true)
    })
    expect(await write).toMatchObject(DENIED)
    expect(await post(context.client, 6, { authorId: 3 })).toMatchObject({
      title: 'TypeScript in practice',
    })
  })
})
