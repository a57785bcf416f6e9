import { expr, expressionify } from 'prisma-expressionify'
import { toSql, withSql } from 'prisma-expressionify/sql'
import { beforeAll, describe, expect, test } from 'vitest'
import { ids, useClient } from '../client/support.js'
import { databases } from '../support/databases.js'

/** @expressionify */
const quarter = (month) => `Q${Math.floor(month / 3) + 1}`
/** @expressionify */
const views = (user) => user.posts.reduce((sum, post) => sum + post.views, 0)
/** @expressionify */
const limited = (n) => Math.round(Math.max(-1e15, Math.min(n, 1e15)))

const IN_TEXT = {
  'a quarter': expr((u) => quarter(u.id).endsWith('2')),
  'a sum': expr((u) => `${views(u)} views`.length > 7),
  'a rounded Float, as the error advises': expr((u) => `${limited(u.score)}`.length === 1),
}

describe.each(databases)('%s', (name) => {
  const context = useClient(name)
  let db
  beforeAll(() => void (db = context.newClient(withSql).$extends(expressionify())))

  test.each(Object.entries(IN_TEXT))('writes %s as text', async (_, where) => {
    const all = await db.user.findMany({ include: { posts: true } })
    const expected = all.filter(where)
    expect(expected.length).toBeGreaterThan(0)
    expect(expected.length).toBeLessThan(all.length)
    expect(ids(await db.user.findMany({ where }))).toEqual(ids(expected))
  })

  test.each([
    expr((u) => `${Math.round(u.score)}`.length === 1),
    expr((u) => `${u.id / 2}`.length === 1),
    expr((u) => `${u.id * u.id}`.length === 1),
  ])('refuses to write a number that may be large or a fraction: %#', (where) =>
    expect(db.user.findMany({ where })).rejects.toMatchObject({
      code: 'mixed-types',
      message: expect.stringContaining('only if it is whole'),
    }),
  )

  test('a guard against zero leaves no case for an infinity, and rounding is solved', () => {
    const guarded = expr((p) => (p.views > 0 ? Math.round((p.id / p.views) * 100) : 0) >= 20)
    const { sql, values } = toSql(db.post, guarded)
    expect(sql).not.toMatch(/floor|CASE| OR /i)
    expect(values).toEqual([0, expect.closeTo(0.195, 12)])
  })
})
