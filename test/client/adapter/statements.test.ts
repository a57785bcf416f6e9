import { asc, desc, explain, expr, expressionify, toWhere } from 'prisma-expressionify'
import { withSql } from 'prisma-expressionify/sql'
import { beforeAll, beforeEach, describe, expect, test } from 'vitest'
import { databases, useDatabase } from '../../support/databases.js'
import { keysOf, keysWhere, loadAll } from '../../targets/sql/oracle.js'

const isProlific = expr((u) => u.posts.length > 1)
const isLiked = expr((p) => p.likes * 20 > p.views)
const idsOf = (rows) => rows.map(({ id }) => id)
const byId = { id: 'asc' }

describe.each(databases)('%s', (name) => {
  const database = useDatabase(name, { wrapAdapter: withSql })
  let db, users
  beforeAll(async () => {
    db = database.client.$extends(expressionify())
    users = (await loadAll(database.client, 'user')).sort((a, b) => a.id - b.id)
  })
  beforeEach(() => void (database.statements.length = 0))

  /** Runs writes and takes them back. */
  async function rehearse(work) {
    const undo = new Error('undo')
    const run = db.$transaction((tx) => work(tx).then(() => Promise.reject(undo)), {
      timeout: 60_000,
    })
    await run.catch((error) => error === undo || Promise.reject(error))
  }

  describe('reads', () => {
    test('keeps what Prisma can state in its where, and binds every value', async () => {
      const secret = "x'; DROP TABLE t; --"
      const where = expr((u) => u.score > 60 && u.posts.length > 1 && u.name + u.email !== secret)
      expect(keysOf(await db.user.findMany({ where }))).toEqual(keysWhere(users, where))
      const [{ sql, args }] = database.statements
      expect(sql).toMatch(/User["`]\.["`]score["`] > (\?|\$1) AND/)
      expect(sql).not.toContain('DROP')
      expect(args).toContain(secret)
      expect(String(explain(db.user, where))).toContain('LIMIT 1 OFFSET')
      expect(() => toWhere(db.user, where)).toThrow(expect.objectContaining({ code: 'needs-sql' }))
    })

    test('names the opt-in when it is missing, and sends nothing', async () => {
      const plain = database.newClient((adapter) => adapter).$extends(expressionify())
      await expect(plain.user.findMany({ where: isProlific })).rejects.toThrow(
        /needs-sql[^]*withSql/,
      )
      expect(database.statements).toEqual([])
    })

    test('pages, counts, aggregates and groups', async () => {
      const where = expr((u) => u.posts.length < 2)
      const all = users.filter(where)
      const page = (args) => db.user.findMany({ where, orderBy: byId, ...args }).then(idsOf)
      expect(await page({ skip: 1, take: 2 })).toEqual(idsOf(all.slice(1, 3)))
      expect(await page({ take: -2 })).toEqual(idsOf(all.slice(-2)))
      expect(await page({ take: 0 })).toEqual([])
      expect(await page({ cursor: { id: 4 }, take: 2 })).toEqual(idsOf(all.slice(1, 3)))
      expect(await page({ cursor: { id: 4 }, orderBy: [{ age: 'asc' }, byId], take: 2 })).toEqual([
        4, 2,
      ])
      expect(await page({ distinct: ['role'] })).toEqual([2, 6, 7])
      expect(await db.user.count({ where })).toBe(all.length)
      expect(await db.user.aggregate({ where, _min: { id: true } })).toEqual({ _min: { id: 2 } })
      const groups = await db.user.groupBy({ by: ['role'], where, _count: true })
      expect(groups.find(({ role }) => role === 'USER')._count).toBe(4)
    })

    test('filters nested includes, their pages and their counts', async () => {
      const hasTwo = expr((t) => t.posts.length === 2 && t.name.length > 6)
      const found = await db.user.findMany({
        where: isProlific,
        orderBy: byId,
        include: {
          posts: { where: isLiked, orderBy: byId, take: 1, include: { tags: { where: hasTwo } } },
          _count: { select: { posts: { where: isLiked } } },
        },
      })
      expect(
        found.map((u) => [u.id, idsOf(u.posts), idsOf(u.posts[0].tags), u._count.posts]),
      ).toEqual([
        [1, [2], [1], 1],
        [3, [6], [1], 1],
      ])
      const posts = db.user.findUnique({ where: { id: 1 } }).posts({ where: isLiked })
      expect(idsOf(await posts)).toEqual([2])
    })

    test('keeps its meaning under NOT, every, none and isNot', async () => {
      const keys = async (where) => keysOf(await db.user.findMany({ where }))
      const outgrows = expr((u) => u.age * 2 > u.score)
      expect(await keys({ NOT: outgrows })).toEqual(keysWhere(users, outgrows, false))
      expect(await keys({ posts: { every: isLiked } })).toEqual(
        keysWhere(users, (u) => u.posts.every(isLiked)),
      )
      expect(await keys({ posts: { none: isLiked } })).toEqual(
        keysWhere(users, (u) => !u.posts.some(isLiked)),
      )
      expect(await keys({ manager: { isNot: outgrows } })).toEqual(
        keysWhere(users, (u) => !(u.manager && outgrows(u.manager))),
      )
    })

    test('keeps 1,000 different queries apart, through the plan cache', async () => {
      const predicates = Array.from({ length: 1000 }, (_, n) =>
        n % 2 ? expr((u) => (u.id * n) % 7 > 2) : expr((u) => (u.posts.length + u.id + n) % 5 < 2),
      )
      const found = await Promise.all(
        predicates.map((where) => db.user.findMany({ where, select: { id: true } })),
      )
      expect(found.map(keysOf)).toEqual(predicates.map((where) => keysWhere(users, where)))
    })

    test('keeps batched findUnique calls apart', async () => {
      const calls = users.flatMap((user) => [0, 1, 2].map((count) => ({ user, count })))
      const found = await Promise.all(
        calls.map(({ user, count }) =>
          db.user.findUnique({ where: { id: user.id, AND: expr((u) => u.posts.length > count) } }),
        ),
      )
      expect(found.map(Boolean)).toEqual(calls.map(({ user, count }) => user.posts.length > count))
    })

    test('is repeated in each chunk of a list that Prisma splits', async () => {
      const others = Array.from({ length: 70_000 }, (_, at) => 1e6 + at)
      const scores = (await db.user.findMany()).map((user) => user.score)
      database.statements.length = 0
      const where = { score: { in: [...scores, ...others] }, AND: expr((u) => u.id % 4 === 0) }
      expect(keysOf(await db.user.findMany({ where }))).toEqual(['4', '8'])
      expect(database.statements.length).toBeGreaterThan(1)
    })
  })

  describe('writes and transactions', () => {
    test('runs in a batch transaction', async () => {
      const [count, posts] = await db.$transaction([
        db.user.count({ where: isProlific }),
        db.post.findMany({ where: isLiked }),
      ])
      expect([count, keysOf(posts)]).toEqual([2, ['2', '6']])
    })

    test('judges every row before it changes any', async () => {
      const where = expr((u) => u.manager !== null && u.manager.score > u.score + 10)
      await rehearse(async (tx) => {
        await tx.user.updateMany({ where, data: { score: -100 } })
        const changed = await tx.user.findMany({ where: { score: -100 } })
        expect(keysOf(changed)).toEqual(keysWhere(users, where))
      })
      await rehearse(async (tx) => {
        const { count } = await tx.post.deleteMany({
          where: (p) => p.author.posts.some((q) => q.id + 1 === p.id),
        })
        expect(count).toBe(3)
        expect(keysOf(await tx.post.findMany())).toEqual(['1', '4', '5', '7', '8'])
      })
    })

    test('guards single and nested writes', () =>
      rehearse(async (tx) => {
        const data = { nick: 'new' }
        expect((await tx.user.update({ where: { id: 1, AND: isProlific }, data })).nick).toBe('new')
        await expect(
          tx.user.update({ where: { id: 2, AND: isProlific }, data }),
        ).rejects.toMatchObject({ code: 'P2025' })
        await expect(tx.user.delete({ where: { id: 2, AND: isProlific } })).rejects.toMatchObject({
          code: 'P2025',
        })
        expect((await tx.post.delete({ where: { id: 6, AND: isLiked } })).id).toBe(6)
        const tag = await tx.tag.upsert({
          where: { id: 1, AND: expr((t) => t.name.length > t.id) },
          create: { id: 1, name: 'created' },
          update: { name: 'updated' },
        })
        expect(tag.name).toBe('updated')
        await tx.user.update({
          where: { id: 1 },
          data: { posts: { updateMany: { where: isLiked, data: { title: 'hit' } } } },
        })
        expect(idsOf(await tx.post.findMany({ where: { title: 'hit' } }))).toEqual([2])
        expect(await tx.user.updateMany({ where: isProlific, data, limit: 1 })).toEqual({
          count: 1,
        })
        expect(await tx.user.updateMany({ where: isProlific, data: {} })).toHaveProperty('count')
        expect(await tx.orderItem.deleteMany({ where: (i) => i.quantity * i.price > 100 })).toEqual(
          { count: 2 },
        )
        expect(await tx.session.deleteMany({ where: (s) => s.user.id * 2 > s.userId + 1 })).toEqual(
          { count: 1 },
        )
      }))

    test('adds fractions one by one, with the rounding of reduce', () =>
      rehearse(async (tx) => {
        for (const price of [() => 0.1, (line) => (line % 2 ? -1 : 1.5) ** (line % 90) / 7]) {
          const item = (line) => ({
            orderId: 3n,
            line,
            product: '',
            quantity: 1,
            price: price(line),
          })
          await tx.orderItem.deleteMany({ where: { orderId: 3n } })
          await tx.orderItem.createMany({ data: Array.from({ length: 600 }, (_, at) => item(at)) })
          const total = expr((o) => o.items.reduce((sum, { price }) => sum + price, 0))
          const wanted = total(
            await tx.order.findUnique({ where: { id: 3n }, include: { items: true } }),
          )
          expect(keysOf(await tx.order.findMany({ where: (o) => total(o) === wanted }))).toEqual([
            '3',
          ])
        }
      }))

    test('raises no error in a write for a zero divisor or a value of another type', () =>
      rehearse(async (tx) => {
        const where = expr(
          (u) => u.id / u.score > 0.1 || u.id % u.score > 7 || u.settings?.theme === u.name + 'x',
        )
        const { count } = await tx.user.updateMany({ where, data: { nick: 'new' } })
        expect(count).toBe(keysWhere(users, where).length)
      }))
  })

  describe('computed orderBy', () => {
    const weight = expr((u) => u.score * (u.id % 3))
    const published = expr((u) => u.posts.filter((p) => p.published).length)
    const sorted = (compare) => idsOf(users.toSorted(compare))
    const ids = (args) => db.user.findMany(args).then(idsOf)

    test('sorts and pages in one statement, breaking ties by the primary key', async () => {
      const expected = sorted((a, b) => weight(b) - weight(a))
      expect(await ids({ orderBy: desc(weight) })).toEqual(expected)
      expect(database.statements).toHaveLength(1)
      expect(await ids({ orderBy: desc(weight), skip: 2, take: 4 })).toEqual(expected.slice(2, 6))
      expect(await ids({ orderBy: desc(weight), skip: 1, take: -4 })).toEqual(
        expected.slice(-5, -1),
      )
      expect((await db.user.findFirst({ orderBy: desc(weight), skip: 1 })).id).toBe(expected[1])
    })

    test('mixes with plain keys, filters, includes and distinct', async () => {
      expect(await ids({ orderBy: [{ active: 'asc' }, desc(published), { id: 'desc' }] })).toEqual(
        sorted((a, b) => a.active - b.active || published(b) - published(a) || b.id - a.id),
      )
      expect(await ids({ orderBy: [{ posts: { _count: 'desc' } }, asc(weight)] })).toEqual(
        sorted((a, b) => b.posts.length - a.posts.length || weight(a) - weight(b)),
      )
      const include = { posts: { orderBy: { id: 'desc' } } }
      const found = await db.user.findMany({ where: isProlific, orderBy: weight, include })
      expect(found.map((u) => [u.id, idsOf(u.posts)])).toEqual([[3, [6, 5]], [1, [3, 2, 1]]]) // prettier-ignore
      expect(await ids({ orderBy: desc(weight), distinct: ['role'], take: 2 })).toEqual([5, 1])
      expect(await ids({ orderBy: weight, where: { OR: [] } })).toEqual([])
    })

    test('sorts by text, booleans and keys that can be null', async () => {
      const exact = database.client.$extends(expressionify({ text: 'exact' }))
      const text = expr((u) => (u.nick ?? u.name) + u.email)
      expect(idsOf(await exact.user.findMany({ orderBy: text }))).toEqual(
        sorted((a, b) => (text(a) < text(b) ? -1 : 1)),
      )
      expect(await ids({ orderBy: expr((u) => u.email.slice(1)) })).toEqual(
        sorted((a, b) => (a.email.slice(1) < b.email.slice(1) ? -1 : 1)),
      )
      expect(await ids({ orderBy: desc(isProlific) })).toEqual(
        sorted((a, b) => isProlific(b) - isProlific(a)),
      )
      const [nulls, rest] = [[2, 6, 8], [4, 3, 5, 7, 1]] // prettier-ignore
      expect(await ids({ orderBy: expr((u) => u.nick?.length) })).toEqual(
        database.provider === 'postgresql' ? [...rest, ...nulls] : [...nulls, ...rest],
      )
    })

    test('sorts models with text and compound keys', async () => {
      const categories = await db.category.findMany({ orderBy: (c) => c.name.length })
      expect(categories.map(({ slug }) => slug)).toEqual(['news', 'travel', 'engineering'])
      const items = await db.orderItem.findMany({ orderBy: (i) => i.quantity * i.price, take: 3 })
      expect(items.map(({ product }) => product)).toEqual(['Cable', 'Notebook', 'Mug'])
    })

    test('pages from a cursor', async () => {
      const all = await ids({ orderBy: weight })
      expect(await ids({ orderBy: weight, cursor: { id: all[2] }, take: 3 })).toEqual(
        all.slice(2, 5),
      )
    })
  })

  describe('100,000 values', () => {
    const numbers = Array.from({ length: 100_000 }, (_, at) => at * 2)

    test('are one value of one statement', async () => {
      const emails = numbers.map((n) => (n === 8 ? 'eve@example.com' : `${n}@example.com`))
      for (const where of [
        expr((u) => numbers.includes(u.id)),
        expr((u) => !numbers.includes(u.age)),
        expr((u) => u.role === 'ADMIN' || numbers.includes(u.id)),
        expr((u) => !emails.includes(u.email)),
      ]) {
        database.statements.length = 0
        const found = await db.user.findMany({ where, orderBy: { id: 'desc' }, skip: 1 })
        expect(idsOf(found)).toEqual(idsOf(users.filter(where).reverse().slice(1)))
        expect(database.statements).toHaveLength(1)
        expect(database.statements[0].args.length).toBeLessThan(6)
      }
    })

    test('keep every digit of a BigInt', async () => {
      const ids = numbers.map((n) => 9007199254740992n + BigInt(n))
      expect(await db.order.count({ where: (o) => ids.includes(o.id) })).toBe(0)
      ids.push(9007199254740993n)
      expect(await db.order.count({ where: (o) => ids.includes(o.id) })).toBe(1)
    })
  })
})
