import { asc, desc, expr, expressionify } from 'prisma-expressionify'
import { withSql } from 'prisma-expressionify/sql'
import { describe, expect, test } from 'vitest'
import { expectRefusal, quickDatabases, useClient } from '../support.js'

/** @expressionify */
const postCount = (user) => user.posts.length

const byId = asc((row) => row.id)
const sortsByAge = false
const order = (rows) => rows.map((row) => row.id)

test('asc and desc take only a function', () => {
  expect(() => desc('name')).toThrow('desc() takes a function')
})

describe.each(quickDatabases)('%s', (name) => {
  const context = useClient(name)

  test.each([
    ['user', expr((u) => u.name), { name: 'asc' }],
    ['user', desc((u) => u.age), { age: 'desc' }],
    ['user', desc((u) => u.createdAt.getTime()), { createdAt: 'desc' }],
    ['user', desc(postCount), { posts: { _count: 'desc' } }],
    ['user', expr((u) => u.profile?.bio), { profile: { bio: 'asc' } }],
    ['user', expr((u) => u.active), { active: 'asc' }],
    ['user', expr((u) => u.verified), { verified: 'asc' }],
    ['user', expr((u) => u.role), { role: 'asc' }],
    ['order', expr((o) => o.total), { total: 'asc' }],
    ['post', expr((p) => p.author.manager?.name), { author: { manager: { name: 'asc' } } }],
    ['post', expr((p) => postCount(p.author)), { author: { posts: { _count: 'asc' } } }],
    [
      'user',
      [expr((u) => (sortsByAge ? u.age : 1)), { role: 'desc' }, byId],
      [{ role: 'desc' }, { id: 'asc' }],
    ],
  ])('%s %# sends the hand-written order', async (model, orderBy, plain) => {
    await context.client[model].findMany({ orderBy: plain })
    await context.db[model].findMany({ orderBy })
    expect(context.statements[1]).toEqual(context.statements[0])
  })

  test('a key that never reads its row is refused', async () => {
    const keys = [expr(() => Math.random()), desc((_user) => 1), asc(({ id: _id }) => Date.now())]
    for (const orderBy of keys) {
      const query = context.db.user.findMany({ orderBy })
      await expectRefusal(context, query, 'invalid-argument', 'never reads its row')
    }
  })

  test('with skip, take and cursor', async () => {
    const { user } = context.db
    const orderBy = [desc(postCount), byId]
    expect(order(await user.findMany({ orderBy, skip: 1, take: 3 }))).toEqual([3, 2, 6])
    const page = { orderBy: desc((u) => u.score), cursor: { id: 7 }, skip: 1, take: 2 }
    expect(order(await user.findMany(page))).toEqual([3, 5])
  })

  test('in a relation, and by a computed field', async () => {
    const db = context.client.$extends(expressionify({ computed: { user: { postCount } } }))
    const include = { posts: { orderBy: desc((p) => p.createdAt) } }
    const busiest = await db.user.findFirst({ orderBy: desc((u) => u.postCount), include })
    expect(order(busiest.posts)).toEqual([3, 2, 1])
  })

  test('another key needs SQL', async () => {
    const orderBy = [desc((p) => p.views - p.id * 100), byId]
    await expectRefusal(context, context.db.post.findMany({ orderBy }), 'needs-sql', 'withSql')
    await expectRefusal(
      context,
      context.db.user.findMany({ orderBy: (u) => u.posts.filter((p) => p.published).length }),
      'needs-sql',
    )

    const db = context.newClient(withSql).$extends(expressionify())
    const rows = await db.post.findMany({ where: (p) => p.published, orderBy, take: 3 })
    expect(order(rows)).toEqual([8, 1, 5])
    expect(await db.post.findMany({ orderBy, take: 0 })).toEqual([])
    expect(await db.post.findMany({ where: { OR: [] }, orderBy })).toEqual([])
    const page = { where: (p) => p.published, orderBy, cursor: { id: 1 }, take: 2 }
    expect(order(await db.post.findMany(page))).toEqual([1, 5])
    const posts = await db.user.findUnique({ where: { id: 1 } }).posts({ orderBy })
    expect(posts).toEqual(await db.post.findMany({ where: { authorId: 1 }, orderBy }))
  })
})
