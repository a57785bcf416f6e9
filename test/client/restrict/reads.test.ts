import { AsyncLocalStorage } from 'node:async_hooks'
import { desc, explain, expr, expressionify, restrict } from 'prisma-expressionify'
import { withSql } from 'prisma-expressionify/sql'
import { describe, expect, test } from 'vitest'
import { expectRefusal, ids, quickDatabases, useClient } from '../support.js'
import { asChloe, useRestricted } from './support.js'

const POSTS = [1, 2, 5, 6, 7, 8]
const USERS = [1, 3, 4, 5, 8]

describe.each(quickDatabases)('%s', (name) => {
  const context = useRestricted(name)
  const users = async (where, client = context.mine) => ids(await client.user.findMany({ where }))
  const posts = async (where, client = context.mine) => ids(await client.post.findMany({ where }))

  test('every operation passes over hidden rows, and the client before stays unrestricted', async () => {
    const { post } = context.mine
    expect(ids(await post.findMany())).toEqual(POSTS)
    expect(await post.findUnique({ where: { id: 3 } })).toBeNull()
    await expect(post.findFirstOrThrow({ where: { id: 3 } })).rejects.toMatchObject({
      code: 'P2025',
    })
    expect(await post.count()).toBe(6)
    expect(await post.aggregate({ _min: { views: true } })).toEqual({ _min: { views: 40 } })
    expect(await post.groupBy({ by: 'published', _count: true })).toEqual([
      { published: true, _count: 6 },
    ])
    expect(await post.findMany({ distinct: 'published' })).toHaveLength(1)
    expect(await post.findMany({ where: { OR: [] } })).toEqual([])
    expect(await context.db.post.count()).toBe(8)
  })

  test('so do include, select, _count, the fluent API, projections and computed fields', async () => {
    const { user } = context.mine
    const where = { id: 1 }
    const ada = await user.findUnique({
      where,
      include: { posts: { include: { tags: true } }, _count: true },
    })
    expect([ids(ada.posts), ids(ada.posts.flatMap((p) => p.tags))]).toEqual([
      [1, 2],
      [1, 3],
    ])
    expect(ada._count).toEqual({ posts: 2, reports: 1, orders: 2, sessions: expect.any(Number) })
    expect(ids(await user.findUnique({ where }).posts())).toEqual([1, 2])
    const project = await user.findUnique({
      where,
      select: (u) => [u.posts.length, u.reports.map((r) => r.id)],
    })
    expect(project).toEqual([2, [3]])
    /** @expressionify */
    const postCount = (u) => u.posts.length
    const computing = context.mine.$extends(expressionify({ computed: { user: { postCount } } }))
    expect(await computing.user.findUnique({ where, select: { postCount: true } })).toEqual({
      postCount: 2,
    })
  })

  test('filters on lists see only visible rows', async () => {
    expect(await users({ posts: { some: { published: false } } })).toEqual([])
    expect(await users({ posts: { none: { views: 0 } } })).toEqual(USERS)
    expect(await users({ posts: { every: { published: true } } })).toEqual(USERS)
    expect(await users({ posts: { every: { OR: [] } } })).toEqual([4, 5, 8])
    expect(await users({ NOT: { posts: { every: { likes: { gt: 10 } } } } })).toEqual([1])
    expect(await users(expr((u) => u.posts.every((p) => p.views > 100)))).toEqual([1, 4, 5, 8])
    expect(await users(expr((u) => u.reports.length > 0))).toEqual([1, 3])
  })

  test('a hidden optional relation is null, and so is all that is read through it', async () => {
    const hiro = await context.mine.user.findUnique({
      where: { id: 8 },
      include: { manager: true },
    })
    expect(hiro.manager).toBeNull()
    expect(await users({ manager: null })).toEqual([1, 4, 8])
    expect(await users({ manager: { isNot: null } })).toEqual([3, 5])
    expect(await users({ manager: { id: 7 } })).toEqual([])
    expect(await users({ manager: { isNot: { role: 'ADMIN' } } })).toEqual([1, 4, 5, 8])
    // Eve's manager has no age, which stays unknown under Prisma's NOT.
    expect(await users({ NOT: { manager: { age: { gt: 20 } } } })).toEqual([1, 4, 8])
    expect(await users({ NOT: { manager: null } })).toEqual([3, 5])
    expect(await users(expr((u) => u.manager === null))).toEqual([1, 4, 8])
    expect(await users(expr((u) => u.manager?.id === 7))).toEqual([])
    expect(await users(expr((u) => u.profile?.bio == null))).toEqual([3, 4, 5, 8])
  })

  test('a row whose required relation is hidden is left out only where that is fetched', async () => {
    const { post, category } = context.mine
    const page = await post.findMany({
      include: { author: true },
      orderBy: { id: 'desc' },
      take: 2,
    })
    expect(ids(page)).toEqual([5, 6])
    const news = await category
      .findUnique({ where: { slug: 'news' } })
      .posts({ select: { id: true, author: true } })
    expect(ids(news)).toEqual([5])
    expect(await post.findUnique({ where: { id: 8 } }).author()).toBeNull()
    expect(await posts(expr((p) => p.author.age !== 36))).toEqual([5, 6])
  })

  test('counts, sums and sort keys in SQL see only visible rows', async () => {
    const { sql } = context
    expect(
      await users(
        expr((u) => u.posts.length === 2),
        sql,
      ),
    ).toEqual([1, 3])
    expect(
      await users(
        expr((u) => u.reports.reduce((sum, r) => sum + r.id, 0) === 3),
        sql,
      ),
    ).toEqual([1])
    expect(
      await posts(
        expr((p) => p.tags.length === 1),
        sql,
      ),
    ).toEqual([1, 2, 6, 8])
    expect(
      await users(
        expr((u) => (u.manager?.score ?? 0) * u.id > 100),
        sql,
      ),
    ).toEqual([3, 5])
    const orderBy = [desc((u) => u.posts.length), { id: 'desc' }]
    expect((await sql.user.findFirst({ orderBy })).id).toBe(3)
  })

  test('a rule sees the true data, also in SQL and past a result extension', async () => {
    const rules = restrict({
      post: { read: (p) => p.published },
      user: {
        read: (u) => u.posts.length === 3 || u.posts.some((p) => !p.published && u.id < p.views),
      },
    })
    const client = context.newClient(withSql).$extends(rules)
    expect(await users(undefined, client)).toEqual([1, 2])
    expect(
      await posts(
        expr((p) => p.author.id * 2 > p.id),
        client,
      ),
    ).toEqual([1])
    const published = { needs: {}, compute: () => true }
    expect(await posts(undefined, client.$extends({ result: { post: { published } } }))).toEqual(
      POSTS,
    )
  })

  test('an ordering or a cursor tells nothing of hidden rows', async () => {
    const { user, post } = context.mine
    await expectRefusal(
      context,
      user.findMany({ orderBy: { posts: { _count: 'asc' } } }),
      'unsupported-operation',
    )
    await expectRefusal(
      context,
      post.findMany({ orderBy: { author: { name: 'asc' } } }),
      'unsupported-operation',
    )
    expect(await post.findMany({ orderBy: { category: { name: 'asc' } } })).toHaveLength(6)
    const from = (id) => ({ cursor: { id }, orderBy: { id: 'asc' } })
    expect(await post.findMany(from(3))).toEqual([])
    expect(await post.count(from(3))).toBe(0)
    const [page, nested] = await context.mine.$transaction([
      post.findMany(from(6)),
      user.findUnique({ where: { id: 3 } }).posts(from(4)),
    ])
    expect([ids(page), nested]).toEqual([[6, 7, 8], []])
  })

  test("concurrent requests never see each other's rows", async () => {
    const viewer = new AsyncLocalStorage()
    const own = context.db.$extends(
      restrict({ post: { read: (p) => p.authorId === viewer.getStore().id } }),
    )
    const request = (id) =>
      viewer.run({ id }, async () => {
        const [post, category] = await Promise.all([
          own.post.findUnique({ where: { id: 5 } }),
          own.category.findUnique({ where: { slug: 'engineering' }, include: { posts: true } }),
        ])
        return [post?.id, ids(category.posts)]
      })
    const viewers = Array.from({ length: 200 }, (_, at) => (at % 3) + 1)
    const expected = { 1: [undefined, [1, 2]], 2: [undefined, []], 3: [5, [6]] }
    expect(await Promise.all(viewers.map(request))).toEqual(viewers.map((id) => expected[id]))
    await expect(own.post.findMany()).rejects.toThrow(TypeError)
  })
})

describe('set-up', () => {
  const context = useClient('sqlite')

  test('$allModels holds beside a model, and a second restrict narrows the first', async () => {
    const narrow = context.db
      .$extends(
        restrict({ $allModels: { read: (row) => row.id > 1 }, post: { read: (p) => p.published } }),
      )
      .$extends(restrict({ post: { read: (p) => p.content.length > 0 } }))
    // The second rule throws for post 2, which has no content.
    expect(ids(await narrow.post.findMany())).toEqual([5, 7, 8])
    expect(await narrow.tag.count()).toBe(3)
    await expectRefusal(
      context,
      narrow.category.findMany(),
      'unknown-field',
      'Category has no field id',
    )
  })

  test.each([
    [{ psot: {} }, 'Did you mean Post?'],
    [{ post: { raed: () => true } }, 'Did you mean read?'],
    [{ post: { read: true } }, 'post.read is not a function'],
    [{ post: null }, 'not an object'],
    [undefined, 'restrict() takes'],
  ])('refuses the rules %j', (rules, message) => {
    expect(() => context.db.$extends(restrict(rules))).toThrow(message)
  })

  test('raw queries need allowRaw in every restrict', async () => {
    const open = context.db.$extends(restrict({}, { allowRaw: true }))
    expect(await open.$queryRaw`SELECT 'a' AS a`).toEqual([{ a: 'a' }])
    for (const client of [context.db.$extends(asChloe), open.$extends(asChloe)]) {
      await expectRefusal(context, client.$queryRaw`SELECT 1`, 'unsupported-operation', 'allowRaw')
      await expectRefusal(
        context,
        client.$executeRawUnsafe('DELETE FROM Post'),
        'unsupported-operation',
      )
      await expect(client.$transaction((tx) => tx.$queryRawUnsafe('SELECT 1'))).rejects.toThrow(
        'raw query',
      )
    }
  })

  test.each([
    ['findMany', { joins: {} }, 'the argument joins'],
    ['findMany', { where: { posts: { exactlyOne: {} } } }, 'posts.exactlyOne'],
    ['findMany', { select: { _sum: { posts: {} } } }, 'the selection _sum'],
    ['update', { where: { id: 3 }, data: { posts: { move: {} } } }, 'the nested write move'],
  ])('what a later Prisma may add is refused: %s %j', (operation, args, message) =>
    expectRefusal(
      context,
      context.db.$extends(asChloe).user[operation](args),
      'unsupported-operation',
      message,
    ),
  )

  test('explain shows the rules', () => {
    const { where, notes } = explain(context.db.$extends(asChloe).profile, (p) => p.id > 1)
    expect(where).toEqual({ id: { gt: 1 }, AND: [{ public: true }] })
    expect(notes).toEqual(['restrict() adds the read rule of Profile: (p) => p.public'])
  })

  const others = {
    'a hook that drops the where': () => ({
      query: { post: { findMany: ({ query }) => query({}) } },
    }),
    'a hook that calls the plain client': (plain) => ({
      query: { post: { findMany: ({ args }) => plain.post.findMany({ ...args }) } },
    }),
    'a method that calls the plain client': (plain) => ({
      model: { post: { findMany: (args) => plain.post.findMany(args) } },
    }),
    'a method that calls $parent': () => ({
      model: {
        post: {
          findMany(args) {
            return this.$parent.post.findMany({ ...args, where: {} })
          },
        },
      },
    }),
  }
  const inEachOrder = (other) => [
    context.db.$extends(other).$extends(asChloe),
    context.db.$extends(asChloe).$extends(other),
  ]

  test.each(Object.entries(others))('%s cannot remove a rule', async (_, other) => {
    for (const client of inEachOrder(other(context.client))) {
      expect(ids(await client.post.findMany())).toEqual(POSTS)
      expect(await client.$parent.post.count()).toBe(6)
    }
    expect(await context.client.post.count()).toBe(8)
  })

  test('a read that another extension answers by itself is withheld', async () => {
    const fresh = () => context.client.post.findMany()
    for (const other of [
      { query: { post: { findMany: fresh } } },
      { model: { post: { findMany: fresh } } },
    ]) {
      for (const client of inEachOrder(other)) {
        await expect(client.post.findMany()).rejects.toThrow('could not apply its rules')
      }
    }
  })

  test('a replica that is extended applies the rules', async () => {
    const replica = context.newClient().$extends(expressionify())
    for (const client of inEachOrder({
      query: { post: { findMany: ({ args }) => replica.post.findMany(args) } },
    })) {
      expect(ids(await client.post.findMany())).toEqual(POSTS)
    }
  })
})
