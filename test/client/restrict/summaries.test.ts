import { desc, expr, not } from 'prisma-expressionify'
import { beforeAll, describe, expect, test } from 'vitest'
import { ids, matching, quickDatabases } from '../support.js'
import { useRestricted } from './support.js'

/** @expressionify */
const viewsOf = (u) => u.posts.map((p) => p.views)

/** @expressionify */
const lastOf = (rows) => rows.toSorted((a, b) => a.id - b.id).at(-1)

/** Each must give another answer on the visible rows than on all. */
const RULES = {
  _count: expr((u) => u._count.posts === 2),
  'a _count of many to many': expr((u) => u.posts.some((p) => p._count.tags > 1)),
  'the smallest': expr((u) => Math.min(...viewsOf(u)) < 40),
  'the largest less the smallest': expr(
    (u) => Math.max(...viewsOf(u)) - Math.min(...viewsOf(u)) > 2900,
  ),
  'different values': expr((u) => new Set(u.posts.map((p) => p.published)).size === 1),
  'the last': expr((u) => lastOf(u.posts)?.published),
  'a value of the last': expr((u) => (lastOf(u.posts)?.views ?? 0) > u.id),
  'the first by reduce': expr(
    (u) => u.reports.reduce((a, b) => (!a || b.id < a.id ? b : a), null)?.id === 2,
  ),
  'the only one': expr((u) => u.reports.length === 1 && u.reports[0].active),
  'find by key': expr((u) => u.posts.find((p) => p.id === 3)?.published === false),
  'a caught error': expr((u) => {
    try {
      return u.profile.public
    } catch {
      return true
    }
  }),
}

describe.each(quickDatabases)('%s', (name) => {
  const context = useRestricted(name)
  const query = {
    orderBy: { id: 'asc' },
    include: { posts: { include: { _count: true } }, reports: true, profile: true, _count: true },
  }
  let visible, whole
  beforeAll(async () => {
    visible = await context.sql.user.findMany(query)
    whole = await context.db.user.findMany({ ...query, where: { id: { in: ids(visible) } } })
  })

  test.each(Object.entries(RULES))('%s passes over hidden rows', async (_, rule) => {
    expect(ids(matching(visible, rule))).not.toEqual(ids(matching(whole, rule)))
    for (const where of [rule, not(rule)]) {
      expect(ids(await context.sql.user.findMany({ where }))).toEqual(ids(matching(visible, where)))
    }
  })

  test('so does a sort key', async () => {
    const key = expr((u) => lastOf(u.posts)?.views ?? -1)
    const found = await context.sql.user.findMany({ orderBy: [desc(key), { id: 'asc' }] })
    const expected = visible.toSorted((a, b) => key(b) - key(a))
    expect(found.map((u) => u.id)).toEqual(expected.map((u) => u.id))
  })
})
