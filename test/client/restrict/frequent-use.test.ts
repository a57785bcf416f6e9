import { restrict } from 'prisma-expressionify'
import { describe, expect, test } from 'vitest'
import { CALLS_BEFORE_REUSE } from '../../../runtime/cache/condition/condition.js'
import { ids, quickDatabases, useClient } from '../support.js'

// A rule's first calls are translated in full, and later ones come from the cache.

const orderBy = { id: 'asc' }
const many = Array.from({ length: 70_000 }, (_, at) => at)
const outcomeOf = (sent) => sent.catch((error) => error.code ?? error.name)

const READS = [
  (db) => db.post.findMany({ where: { OR: [] } }),
  (db) => db.post.findMany({ where: { OR: [{ id: 3 }, { id: 4 }], AND: { views: { gte: 0 } } } }),
  (db) => db.user.findMany({ where: { deletedAt: { not: null } } }),
  (db) => db.user.findMany({ where: { deletedAt: undefined, NOT: { id: 1 } }, orderBy }),
  (db) => db.user.findMany({ where: { posts: { none: {} }, manager: { active: true } }, orderBy }),
  (db) => db.user.count({ where: { posts: { some: { published: false } } } }),
  (db) => db.user.count({ where: { NOT: { manager: { is: {} } } } }),
  (db) => db.post.findMany({ include: { author: { include: { manager: true } } }, orderBy }),
  (db) => db.user.findMany({ select: { _count: { select: { posts: true } } }, orderBy }),
  (db) => db.user.findMany({ include: { _count: true, posts: { orderBy, take: 1 } }, orderBy }),
  (db) => db.user.findUnique({ where: { id: 1 } }).posts({ orderBy }),
  (db) => db.tag.findUnique({ where: { name: undefined } }),
  (db) => db.post.findMany({ orderBy: { author: { name: 'asc' } } }),
  (db) => db.post.findMany({ where: { OR: [{ id: { in: many } }, { id: 1 }] }, orderBy }),
]

describe.each(quickDatabases)('%s', (name) => {
  const context = useClient(name)
  const viewer = { id: 3 }
  const restricted = () =>
    context.db.$extends(
      restrict({
        post: { read: (p) => p.published || p.authorId === viewer.id },
        user: { read: (u) => u.deletedAt === null && u.id > viewer.id - 2 },
        tag: { read: (t) => t.id === viewer.id },
      }),
    )

  test('a rule in frequent use gives what it gave at first', async () => {
    const db = restricted()
    const first = []
    for (const read of READS) first.push(await outcomeOf(read(db)))
    for (let call = 0; call < 2 * CALLS_BEFORE_REUSE; call++) {
      await Promise.all([db.post.count(), db.user.count(), db.tag.count()])
    }
    for (const [at, read] of READS.entries()) {
      expect(await outcomeOf(read(db)), String(read)).toEqual(first[at])
    }
    expect(first.slice(-3, -1)).toEqual(['PrismaClientValidationError', 'unsupported-operation'])

    const drafts = { where: { published: false } }
    expect(await db.post.findMany(drafts)).not.toContainEqual(expect.objectContaining({ id: 3 }))
    viewer.id = 1
    expect(ids(await db.post.findMany(drafts))).toEqual([3])
  })
})
