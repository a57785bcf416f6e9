import { expr, expressionify, explain, toWhere } from 'prisma-expressionify'
import { toSql } from 'prisma-expressionify/sql'
import { describe, expect, test } from 'vitest'
import { expectRefusal, ids, useClient } from './support.js'

const context = useClient('sqlite')
const views = { needs: { views: true }, compute: (post) => post.views * 1000 }
const isRead = expr((post) => post.views > 5000)

describe.each([
  ['before', (other) => context.client.$extends(other).$extends(expressionify())],
  ['after', (other) => context.client.$extends(expressionify()).$extends(other)],
])('a result extension that replaces a column, added %s ours', (_, extend) => {
  const extended = () => extend({ result: { post: { views } } })

  test('a rule that reads the column is refused', async () => {
    const { post, user } = extended()
    const queries = [
      () => post.deleteMany({ where: isRead }),
      () => post.findMany({ where: (p) => p.views === 1e12 }),
      () => post.findMany({ orderBy: (p) => p.views }),
      () => user.count({ where: (u) => u.posts.some(isRead) }),
      () => user.findMany({ include: { posts: { where: isRead } } }),
    ]
    for (const query of queries) {
      await expectRefusal(context, query(), 'unsupported-operation', 'replaces Post.views')
    }
    for (const translate of [toWhere, toSql, explain]) {
      expect(() => translate(post, isRead)).toThrow('replaces Post.views')
    }
  })

  test('also when it is for all models', () => {
    const id = { needs: { id: true }, compute: (row) => `#${row.id}` }
    const query = extend({ result: { $allModels: { id } } }).user.count({
      where: (u) => u.id === 1,
    })
    return expectRefusal(context, query, 'unsupported-operation', 'replaces User.id')
  })

  test('other columns, projections and other clients are not affected', async () => {
    const { post, user } = extended()
    const all = await post.findMany()
    expect(ids(await post.findMany({ where: (p) => p.published }))).toEqual(
      ids(all.filter((p) => p.published)),
    )
    const counts = await user.findMany({ select: (u) => u.posts.filter(isRead).length })
    expect(counts.reduce((sum, count) => sum + count)).toBe(all.filter(isRead).length)
    expect(await context.db.post.count({ where: isRead })).toBe(context.posts.filter(isRead).length)
  })
})
