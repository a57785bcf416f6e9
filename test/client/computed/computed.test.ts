import { desc, expressionify, restrict } from 'prisma-expressionify'
import { withSql } from 'prisma-expressionify/sql'
import { beforeAll, describe, expect, test } from 'vitest'
import { databases } from '../../support/databases.js'
import { expectRefusal, ids, rolledBack, useClient } from '../support.js'

/** @expressionify */
const years = (u) => (u.age === null ? null : u.age + 0)
/** @expressionify */
const alias = (u) => u.nick
/** @expressionify */
const weight = (u) => u.score * u.id
/** @expressionify */
const band = (u) => (u.age === null ? null : u.age >= 18 ? 'adult' : 'minor')
/** @expressionify */
const isAdult = (u) => u.age !== null && u.age >= 18
/** @expressionify */
const views = (u) => u.posts.reduce((sum, p) => sum + p.views, 0)
/** @expressionify */
const bioLength = (u) => u.profile.bio.length
/** @expressionify */
const perPoint = (u) => u.age / u.score
/** @expressionify */
const lastSeen = (u) => u.deletedAt ?? u.createdAt
/** @expressionify */
const theme = (u) => u.settings?.theme
/** @expressionify */
const hearts = (p) => p.likes
/** @expressionify */
const reach = (p) => p.views - 10 * (p.likes ?? 0)
/** @expressionify */
const tagNames = (p) => p.tags.map((t) => t.name)
/** @expressionify */
const paid = (o) => (o.status === 'CANCELLED' ? null : o.total)
/** @expressionify */
const nextId = (o) => o.id + 2n
/** @expressionify */
const state = (o) => o.status
/** @expressionify */
const amount = (i) => i.quantity * i.price

const computed = {
  user: { years, alias, weight, band, isAdult, views, bioLength, perPoint, lastSeen, theme },
  post: { hearts, reach, tagNames },
  order: { paid, nextId, state },
  orderItem: { amount },
}
const select = { id: true }
const order = (rows) => rows.map(({ id }) => id)

describe.each(databases)('%s', (name) => {
  const context = useClient(name)
  let plain, db
  beforeAll(() => {
    plain = context.client.$extends(expressionify({ computed }))
    db = context.newClient(withSql).$extends(expressionify({ computed }))
  })
  const found = async (where, client = db) => ids(await client.user.findMany({ where, select }))
  const sorted = async (args) => order(await db.user.findMany({ ...args, select }))

  describe('object filters', () => {
    test('give what Prisma gives for a column, and need no SQL', async () => {
      // prettier-ignore
      const conditions = [
        18, null, {}, { gt: 17, lte: 45 }, { not: 18 }, { not: null }, { in: [12, 18] }, { notIn: [12] },
        { in: [] }, { notIn: [] }, { in: null }, { not: { in: [] } }, { not: { gt: 17, lt: 12 } },
        { not: { not: 18 } }, { not: { equals: null } }, { not: null, lt: 18 }, { equals: undefined },
      ]
      const places = [
        (it) => it,
        (it) => ({ NOT: it }),
        (it) => ({ OR: [it, { id: 1 }] }),
        (it) => ({ NOT: { ...it, active: true } }),
        (it) => ({ reports: { every: it } }),
        (it) => ({ NOT: { manager: it }, reports: { none: { NOT: it } } }),
        (it) => ({ manager: { isNot: it } }),
      ]
      for (const condition of conditions) {
        for (const place of places) {
          const where = place({ years: condition })
          expect(await found(where, plain), JSON.stringify(where)).toEqual(
            await found(place({ age: condition }), context.client),
          )
        }
      }
    })

    test('take each type', async () => {
      expect(await found({ band: { not: 'adult' } }, plain)).toEqual([2, 4])
      expect(await found({ isAdult: false }, plain)).toEqual([2, 3, 4, 8])
      expect(await found({ band: { startsWith: 'MIN', mode: 'insensitive' } }, plain)).toEqual([
        2, 4,
      ])
      expect(await found({ alias: { contains: '%' } })).toEqual([5])
      expect(await found({ weight: { gt: db.user.fields.score }, views: { gte: 840 } })).toEqual([
        3, 7,
      ])
      const { deletedAt } = context.users[5]
      expect(await found({ lastSeen: { in: [deletedAt.toISOString()] } }, plain)).toEqual([6])
      const where = { paid: { gte: '19.99' }, nextId: { notIn: [3] }, state: { not: 'SHIPPED' } }
      expect(await plain.order.findMany({ where, select })).toEqual([{ id: 2n }])
      expect(await plain.post.count({ where: { tagNames: { hasEvery: ['prisma'] } } })).toBe(2)
      expect(await plain.post.count({ where: { tagNames: { isEmpty: true } } })).toBe(3)
    })

    test('take a row that throws or gives NaN as null', async () => {
      expect(await found({ bioLength: null })).toEqual([2, 3, 4, 6, 8])
      expect(await found({ NOT: { bioLength: { gt: 0 } } })).toEqual([5])
      expect(await found({ perPoint: { gt: 1e300 } })).toEqual([4])
    })

    test('take NaN as null in a field of another type', async () => {
      /** @expressionify */
      const label = (u) => u.nick ?? NaN
      const labelled = context
        .newClient(withSql)
        .$extends(expressionify({ computed: { user: { label } } }))
      expect(await found({ label: { notIn: ['?'] } }, labelled)).toEqual(
        await found({ nick: { not: null } }),
      )
    })

    test('test each group by its own text, in any script', async () => {
      /** @expressionify */
      const marked = (u) => `${u.name}日`
      const exact = context
        .newClient(withSql)
        .$extends(expressionify({ text: 'exact', computed: { user: { marked } } }))
      const having = { marked: { lt: 'd', mode: 'insensitive' } }
      const expected = (await exact.user.findMany())
        .map(marked)
        .filter((it) => it.toLowerCase() < 'd')
      const groups = await exact.user.groupBy({ by: 'marked', having, _count: true })
      expect(groups.map((it) => it.marked).sort()).toEqual([...new Set(expected)].sort())
      const byLast = { by: 'id', having: { marked: { _max: having.marked } }, _count: true }
      expect(await exact.user.groupBy(byLast)).toHaveLength(expected.length)
    })

    test('leave room for each other where a database joins few tables', async () => {
      /** @expressionify */
      const top = (u) => u.manager?.manager?.age ?? u.manager?.age ?? u.manager?.profile?.id
      const deep = context
        .newClient(withSql)
        .$extends(expressionify({ computed: { user: { top } } }))
      const where = { AND: [1, 2, 3, 4, 5, 6].map((by) => ({ top: { gt: -by } })) }
      expect(await found(where, deep)).toEqual(await found({ top: { not: null } }, deep))
    })

    test('work in includes, counts and writes', async () => {
      const where = { reach: { gt: 100 } }
      const picks = { posts: { where, select }, _count: { select: { posts: { where } } } }
      expect(await db.user.findUnique({ where: { id: 1, isAdult: true }, select: picks })).toEqual({
        posts: [{ id: 1 }],
        _count: { posts: 1 },
      })
      await rolledBack(db, async (tx) => {
        expect(await tx.post.deleteMany({ where: { NOT: { hearts: { gt: 5 } } } })).toEqual({
          count: 2,
        })
        expect(await tx.post.updateMany({ where, data: { views: 0 } })).toEqual({ count: 3 })
      })
    })
  })

  describe('object orderings', () => {
    test('sort with nulls in their place, also through a relation', async () => {
      const nulls = (place) => sorted({ orderBy: { band: { sort: 'desc', nulls: place } } })
      expect(await nulls('first')).toEqual([3, 8, 2, 4, 1, 5, 6, 7])
      expect(await nulls('last')).toEqual([2, 4, 1, 5, 6, 7, 3, 8])
      const orderBy = [{ author: { weight: 'desc' } }, { reach: 'asc' }]
      expect(order(await db.post.findMany({ orderBy, select }))).toEqual([8, 6, 5, 3, 2, 1, 4, 7])
    })

    test('need no SQL for a field that is a column', async () => {
      const orderBy = [{ hearts: { sort: 'desc', nulls: 'last' } }]
      expect(order(await plain.post.findMany({ orderBy, select, take: 2 }))).toEqual([8, 1])
    })

    test('page from a cursor in both directions', async () => {
      const orderBy = [{ band: 'asc' }, { role: 'desc' }, { manager: { name: 'asc' } }]
      const all = await sorted({ orderBy })
      for (const [at, id] of all.entries()) {
        const cursor = { id }
        expect(await sorted({ orderBy, cursor, skip: 1, take: 3 })).toEqual(
          all.slice(at + 1, at + 4),
        )
        expect(await sorted({ orderBy, cursor, take: -2 })).toEqual(
          all.slice(Math.max(0, at - 1), at + 1),
        )
      }
      expect(await sorted({ orderBy, cursor: { id: 99 } })).toEqual([])
      const cursor = { orderId_line: { orderId: 4n, line: 1 } }
      const items = await db.orderItem.findMany({ orderBy: { amount: 'desc' }, cursor })
      expect(items.map(({ product }) => product)).toEqual(['Mug', 'Notebook', 'Cable'])
    })

    test('sort an included relation', async () => {
      const posts = { orderBy: { reach: 'asc' }, take: 2, select }
      const users = await db.user.findMany({
        where: { id: { in: [1, 3] } },
        select: { posts },
        orderBy: { id: 'asc' },
      })
      expect(users.map((user) => order(user.posts))).toEqual([
        [3, 2],
        [6, 5],
      ])
      const tag = await db.tag.findUnique({
        where: { id: 2 },
        select: { posts: { ...posts, take: -1 } },
      })
      expect(order(tag.posts)).toEqual([5])
    })
  })

  describe('totals', () => {
    test('mix with columns, in one statement', async () => {
      const totals = await db.user.aggregate({
        where: (u) => u.active,
        _count: { _all: true, id: true, band: true },
        _sum: { views: true, age: true, weight: true },
        _avg: { years: true },
        _min: { band: true, isAdult: true, name: true },
        _max: { lastSeen: true, isAdult: true },
      })
      expect(totals).toEqual({
        _count: { _all: 6, id: 6, band: 5 },
        _sum: { views: 12994, age: 128, weight: 1184.25 },
        _avg: { years: 25.6 },
        _min: { band: 'adult', isAdult: false, name: 'Ada' },
        _max: { lastSeen: context.users[3].createdAt, isAdult: true },
      })
      expect(context.statements).toHaveLength(1)
      expect(await db.user.count({ select: { _all: true, band: true } })).toEqual({
        _all: 8,
        band: 6,
      })
    })

    test('keep bigints, decimals and infinities', async () => {
      const both = { paid: true, nextId: true }
      const { _sum, _max, _avg } = await db.order.aggregate({
        _sum: both,
        _max: { ...both, state: true },
        _avg: both,
      })
      const { Decimal } = context.Prisma
      expect(_sum).toEqual({ paid: new Decimal('1479.49'), nextId: 9007199254741013n })
      expect(_max).toEqual({
        paid: new Decimal('1200.5'),
        nextId: 9007199254740995n,
        state: 'SHIPPED',
      })
      expect([_avg.paid.toFixed(4), typeof _avg.nextId]).toEqual(['369.8725', 'number'])
      const pick = { perPoint: true }
      expect(await db.user.aggregate({ _sum: pick, _min: pick })).toEqual({
        _sum: { perPoint: Infinity },
        _min: { perPoint: 64 / -4.5 },
      })
    })

    test('of no rows are null, and of a page are those of its rows', async () => {
      const args = { _sum: { weight: true }, _min: { band: true }, _count: true }
      expect(await db.user.aggregate({ ...args, where: { OR: [] } })).toEqual({
        _sum: { weight: null },
        _min: { band: null },
        _count: 0,
      })
      const page = { orderBy: { weight: 'desc' }, cursor: { id: 7 }, skip: 1, take: 2 }
      expect((await db.user.aggregate({ ...args, ...page }))._sum).toEqual({ weight: 498 })
      expect(await db.user.groupBy({ ...args, by: 'band', where: { id: 0 } })).toEqual([])
    })

    test('of groups are tested, sorted and paged', async () => {
      const args = { by: ['band'], _count: true, _sum: { views: true, id: true } }
      const orderBy = { band: { sort: 'asc', nulls: 'last' } }
      expect(await db.user.groupBy({ ...args, orderBy })).toEqual([
        { band: 'adult', _count: 4, _sum: { views: 12240, id: 19 } },
        { band: 'minor', _count: 2, _sum: { views: 4, id: 6 } },
        { band: null, _count: 2, _sum: { views: 840, id: 11 } },
      ])
      const bands = async (more) =>
        (await db.user.groupBy({ ...args, orderBy, ...more })).map((it) => it.band)
      expect(await bands({ having: { NOT: { band: 'adult' } } })).toEqual(['minor'])
      const having = { OR: [{ views: { _sum: { gt: 1000 } } }, { id: { _max: { gt: 7 } } }] }
      expect(await bands({ having })).toEqual(['adult', null])
      const byViews = [{ _count: { id: 'asc' } }, { _sum: { views: 'desc' } }]
      expect(await bands({ orderBy: byViews, skip: 1, take: 2 })).toEqual(['minor', 'adult'])
      expect(
        await db.user.groupBy({ by: ['role', 'isAdult'], having: { isAdult: true, role: 'USER' } }),
      ).toEqual([{ role: 'USER', isAdult: true }])
    })

    test('group text exactly, whatever the collation', async () => {
      await rolledBack(db, async (tx) => {
        for (const [at, nick] of ['a', 'A', 'a ', 'á', 'a'].entries()) {
          await tx.user.update({ where: { id: at + 1 }, data: { nick }, select })
        }
        const groups = await tx.user.groupBy({
          by: 'alias',
          where: { id: { lte: 5 } },
          _count: true,
        })
        const counts = Object.fromEntries(groups.map((it) => [it.alias, it._count]))
        expect(counts).toEqual({ a: 2, A: 1, 'a ': 1, á: 1 })
      })
    })

    test('have their extremes tested without regard to case', async () => {
      const exact = context.newClient(withSql).$extends(expressionify({ computed, text: 'exact' }))
      const groups = async (test) => {
        const having = { band: { _max: { ...test, mode: 'insensitive' } } }
        const args = { by: 'isAdult', having, orderBy: { isAdult: 'asc' } }
        return (await exact.user.groupBy(args)).map((it) => it.isAdult)
      }
      expect(await groups({ gt: 'B' })).toEqual([false])
      expect(await groups({ lt: 'B' })).toEqual([true])
    })

    test('work in a batch', async () => {
      const sum = (id) => db.user.aggregate({ where: { id }, _sum: { views: true } })
      expect(await db.$transaction([sum(1), sum(3)])).toEqual([
        { _sum: { views: 3150 } },
        { _sum: { views: 840 } },
      ])
    })
  })

  test('hidden rows count for nothing', async () => {
    const mine = db.$extends(
      restrict({ user: { read: (u) => u.id !== 7 }, post: { read: (p) => p.views < 1000 } }),
    )
    expect(await mine.user.aggregate({ _sum: { views: true } })).toEqual({ _sum: { views: 1084 } })
    const groups = await mine.user.groupBy({ by: 'views', orderBy: { views: 'desc' }, take: 2 })
    expect(groups).toEqual([{ views: 840 }, { views: 150 }])
    expect(await found({ views: { gt: 500 } }, mine)).toEqual([3])
    const page = (id) =>
      mine.user.findMany({ orderBy: { views: 'desc' }, cursor: { id }, take: 2, select })
    expect([order(await page(1)), await page(7)]).toEqual([[1, 6], []])
  })

  test('other extensions may add to the call, overwrite AND and reorder the groups', async () => {
    const $allOperations = async ({ args, query }) => {
      const result = await query({ ...args, where: { ...args.where, AND: [{ active: true }] } })
      return result.toReversed()
    }
    const hooked = db.$extends({ query: { user: { $allOperations } } })
    expect(await found({ band: 'adult' }, hooked)).toEqual([1, 5, 7])
    const args = { by: 'isAdult', _sum: { id: true }, orderBy: { isAdult: 'asc' } }
    expect(await hooked.user.groupBy(args)).toEqual([
      { isAdult: true, _sum: { id: 13 } },
      { isAdult: false, _sum: { id: 9 } },
    ])
  })

  test('a call that reaches an unwrapped adapter fails', async () => {
    const groupBy = async ({ args }) => (await db.tag.count(), context.client.user.groupBy(args))
    const replicated = db.$extends({ query: { user: { groupBy } } })
    await expect(replicated.user.groupBy({ by: 'band' })).rejects.toMatchObject({
      code: 'sql-marker',
    })
  })

  test('mistakes are refused before any statement', async () => {
    const { user } = db
    // prettier-ignore
    const cases = [
      [plain.user.aggregate({ _sum: { weight: true } }), 'needs-sql', 'User.weight is a computed field'],
      [plain.user.findMany({ orderBy: { weight: 'asc' } }), 'needs-sql'],
      [plain.user.findMany({ where: { weight: { gt: 1 } } }), 'needs-sql'],
      [user.findMany({ where: { weight: { gt: '1' } } }), 'invalid-argument', 'User.weight is a number'],
      [user.findMany({ where: { weight: { gt: null } } }), 'invalid-argument'],
      [user.findMany({ where: { band: { contain: 'a' } } }), 'invalid-argument', 'Did you mean contains?'],
      [user.findMany({ where: { band: () => true } }), 'invalid-argument', 'a function'],
      [user.findMany({ where: { theme: 'dark' } }), 'unsupported-operation', 'not all of one type'],
      [user.findMany({ orderBy: { weight: 'up' } }), 'invalid-argument'],
      [user.findMany({ orderBy: { weight: 'asc', id: 'asc' } }), 'invalid-argument', 'more than one key'],
      [user.findMany({ distinct: 'band' }), 'unsupported-operation', "groupBy({ by: 'band' })"],
      [user.findMany({ cursor: { id: 1, band: 'adult' } }), 'unsupported-operation', '`cursor`'],
      [user.aggregate({ _sum: { band: true } }), 'invalid-argument', 'has no _sum'],
      [user.groupBy({ by: 'role', having: { band: 'adult' } }), 'invalid-argument', 'not in `by`'],
      [user.groupBy({ by: 'band', having: { id: 1 } }), 'invalid-argument', 'not in `by`'],
      [user.groupBy({ by: 'band', having: (u) => u.band === 'adult' }), 'invalid-argument', 'goes in `where`'],
      [user.groupBy({ by: 'band', orderBy: { id: 'asc' } }), 'invalid-argument', 'not in `by`'],
      [user.groupBy({ by: 'role', orderBy: desc(weight) }), 'unsupported-operation'],
      [db.post.groupBy({ by: 'tagNames' }), 'invalid-argument', 'is a list'],
    ]
    for (const [query, code, message] of cases) await expectRefusal(context, query, code, message)
  })
})
