import { and, expr, expressionify } from 'prisma-expressionify'
import { withSql } from 'prisma-expressionify/sql'
import { describe, expect, test } from 'vitest'
import { databases } from '../support/databases.js'
import { expectRefusal, ids, rolledBack, untransformed, useClient } from './support.js'

/** @expressionify */
const isAdult = (user) => user.age >= 18
/** @expressionify */
const isPopular = (post) => post.likes > 5
/** @expressionify */
const isStaff = (user) => user.role !== 'USER'

describe.each(databases)('%s', (name) => {
  const context = useClient(name)
  const adults = [1, 5, 6, 7]

  test('reads', async () => {
    const { user } = context.db
    const where = isAdult
    expect(ids(await user.findMany({ where }))).toEqual(adults)
    expect((await user.findFirst({ where, orderBy: { id: 'desc' } })).id).toBe(7)
    expect((await user.findFirstOrThrow({ where, orderBy: { id: 'asc' }, skip: 1 })).id).toBe(5)
    expect(await user.count({ where })).toBe(4)
    expect(await user.count({ where, select: { nick: true } })).toEqual({ nick: 3 })
    expect(await user.aggregate({ where, _min: { age: true } })).toEqual({ _min: { age: 18 } })
    const groups = await user.groupBy({ by: ['role'], where, having: isStaff, _count: true })
    expect(groups.map(({ role, _count }) => `${role} ${_count}`).sort()).toEqual([
      'ADMIN 2',
      'EDITOR 1',
    ])
  })

  test('a lambda sends the SQL of the hand-written filter', async () => {
    const min = 18
    await context.client.user.findMany({ where: { age: { gte: min }, role: 'ADMIN' } })
    await context.db.user.findMany({ where: (u) => u.age >= min && u.role === 'ADMIN' })
    expect(context.statements[1]).toEqual(context.statements[0])
  })

  test('beside a unique key', () =>
    rolledBack(context.db, async ({ user }) => {
      const adult = { id: 1, AND: isAdult }
      const minor = { id: 2, AND: [isAdult] }
      const found = await Promise.all([adult, minor].map((where) => user.findUnique({ where })))
      expect(found.map((row) => row?.id)).toEqual([1, undefined])
      const missing = { code: 'P2025' }
      await expect(user.findUniqueOrThrow({ where: minor })).rejects.toMatchObject(missing)
      await expect(user.update({ where: minor, data: { age: 1 } })).rejects.toMatchObject(missing)
      await expect(user.delete({ where: minor })).rejects.toMatchObject(missing)
      expect((await user.update({ where: adult, data: { nick: 'n' } })).nick).toBe('n')
      const create = { id: 99, email: 'new', name: 'New', dateOfBirth: new Date(0) }
      expect((await user.upsert({ where: adult, create, update: { nick: 'm' } })).id).toBe(1)
      expect((await user.upsert({ where: minor, create, update: { nick: 'm' } })).id).toBe(99)
      expect((await user.delete({ where: { id: 6, AND: isAdult } })).id).toBe(6)
    }))

  test('bulk writes', () =>
    rolledBack(context.db, async ({ user, post }) => {
      const data = { nick: 'grown' }
      expect(await user.updateMany({ where: isAdult, data })).toEqual({ count: 4 })
      if (context.provider !== 'mysql') {
        expect(ids(await user.updateManyAndReturn({ where: isAdult, data }))).toEqual(adults)
      }
      expect(await post.deleteMany({ where: () => false })).toEqual({ count: 0 })
      expect(await post.deleteMany({ where: isPopular })).toEqual({ count: 4 })
      expect(ids(await post.findMany())).toEqual([3, 4, 5, 7])
    }))

  test('include, select and _count at any depth', async () => {
    const ada = await context.db.user.findUnique({
      where: { id: 1 },
      include: {
        profile: { where: (p) => !p.public },
        posts: {
          where: isPopular,
          orderBy: { id: 'asc' },
          select: { id: true, tags: { where: (t) => t.name !== 'prisma', select: { id: true } } },
        },
        _count: { select: { posts: { where: (p) => p.likes !== 8 } } },
      },
    })
    expect(ada).toMatchObject({ profile: null, _count: { posts: 2 } })
    expect(ada.posts).toEqual([
      { id: 1, tags: [{ id: 3 }] },
      { id: 2, tags: [{ id: 1 }] },
    ])
  })

  test('the fluent API', async () => {
    const author = context.db.post.findFirst({ where: (p) => p.views === 0 }).author()
    expect(ids(await author.posts({ where: isPopular }))).toEqual([1, 2])
  })

  test('nested writes', () =>
    rolledBack(context.db, async ({ user, post, profile }) => {
      const write = (data) =>
        user.update({ where: { id: 1 }, data, include: { posts: true, profile: true } })
      const updateMany = [{ where: (p) => p.likes !== 8, data: { views: 77 } }]
      const { posts } = await write({ posts: { updateMany } })
      expect(ids(posts.filter((row) => row.views === 77))).toEqual([1, 3])
      expect((await write({ posts: { deleteMany: { NOT: and() } } })).posts).toHaveLength(3)
      expect(ids((await write({ posts: { deleteMany: { NOT: isPopular } } })).posts)).toEqual([
        1, 2,
      ])

      const data = { tags: { deleteMany: expr((t) => t.name === 'prisma') } }
      await write({ posts: { update: { where: { id: 2, AND: isPopular }, data } } })
      expect(ids(await post.findUnique({ where: { id: 2 } }).tags())).toEqual([1])
      expect((await write({ posts: { connect: [{ id: 8, AND: isPopular }] } })).posts).toHaveLength(
        3,
      )
      const connectOrCreate = { where: { id: 4, AND: isPopular }, create: { id: 90, title: 'New' } }
      expect(ids((await write({ posts: { connectOrCreate } })).posts)).toEqual([1, 2, 8, 90])

      const update = { where: (p) => p.public, data: { bio: 'Changed' } }
      expect((await write({ profile: { update } })).profile.bio).toBe('Changed')
      const upsert = { where: (p) => p.public, update: { bio: 'Again' }, create: {} }
      expect((await write({ profile: { upsert } })).profile.bio).toBe('Again')
      const direct = { update: { posts: { deleteMany: isPopular } } }
      await profile.update({ where: { id: 1 }, data: { user: direct } })
      expect(ids((await write({})).posts)).toEqual([90])
      expect((await write({ profile: { delete: expr((p) => p.public) } })).profile).toBeNull()

      const author = { connect: { id: 2, AND: isAdult } }
      await expect(post.create({ data: { title: 'No', author } })).rejects.toMatchObject({
        code: 'P2025',
      })
    }))

  test('a nested bulk write refuses a relation, unless withSql can state it', async () => {
    const data = { posts: { deleteMany: expr((p) => p.tags.some((t) => t.name === 'prisma')) } }
    const args = { where: { id: 1 }, data, include: { posts: true } }
    await expectRefusal(context, context.db.user.update(args), 'unsupported-operation', 'Post.tags')
    await rolledBack(context.newClient(withSql).$extends(expressionify()), async ({ user }) => {
      expect(ids((await user.update(args)).posts)).toEqual([1, 3])
    })
  })

  test('a batch transaction is lazy and atomic', async () => {
    const { db, statements } = context
    let min = 100
    const count = db.user.count({ where: (u) => u.age >= min })
    const names = db.user.findMany({ where: (u) => u.age >= min, select: (u) => u.name })
    await new Promise((resolve) => setTimeout(resolve, 5))
    expect(statements).toEqual([])
    min = 60
    expect(await db.$transaction([count, names])).toEqual([1, ['Femi']])

    const write = () => db.user.updateMany({ where: isAdult, data: { nick: 'lost' } })
    const failing = db.user.update({ where: { id: 2, AND: isAdult }, data: { age: 1 } })
    await expect(db.$transaction([write(), failing])).rejects.toMatchObject({ code: 'P2025' })
    const refused = db.user.findMany({ where: untransformed(isAdult) })
    await expectRefusal(context, db.$transaction([write(), refused]), 'not-transformed')
    expect(await db.user.count({ where: { nick: 'lost' } })).toBe(0)
  })

  test('an interactive transaction sees its own writes', async () => {
    await rolledBack(context.db, async ({ user }) => {
      await user.updateMany({ where: (u) => u.age === null, data: { age: 30 } })
      expect(await user.count({ where: isAdult })).toBe(6)
    })
    expect(await context.db.user.count({ where: isAdult })).toBe(4)
  })
})
