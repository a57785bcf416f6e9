import { expr, expressionify, toWhere } from 'prisma-expressionify'
import { describe, expect, test } from 'vitest'
import {
  expectRefusal,
  quickDatabases,
  ids,
  rolledBack,
  untransformed,
  useClient,
} from '../support.js'

/** @expressionify */
const label = (user) => `${user.name} <${user.email}>`
/** @expressionify */
const isAdult = (user) => user.age >= 18
/** @expressionify */
const canEdit = (user) => user.isAdult && user.role !== 'USER'
/** @expressionify */
const postCount = (user) => user.posts.length
/** @expressionify */
const totalLikes = (user) => user.posts.reduce((sum, post) => sum + (post.likes ?? 0), 0)
/** @expressionify */
const byline = (post) => `by ${post.author.label}`

describe.each(quickDatabases)('%s', (name) => {
  const context = useClient(name)
  const extend = (computed, client = context.client) => client.$extends(expressionify({ computed }))
  const where = { id: 1 }

  test('is on returned rows, which hold nothing else new', async () => {
    const { user } = extend({ user: { label, isAdult, canEdit, postCount, totalLikes } })
    expect(await user.findUnique({ where })).toStrictEqual({
      ...(await context.client.user.findUnique({ where })),
      label: 'Ada <ada@example.com>',
      isAdult: true,
      canEdit: true,
      postCount: 3,
      totalLikes: 128,
    })
  })

  test('can be selected and omitted, and fetches only what it reads', async () => {
    const { user } = extend({ user: { label, isAdult, canEdit, postCount } })
    const select = { canEdit: true, label: false }
    expect(await user.findUnique({ where, select })).toStrictEqual({ canEdit: true })
    expect(context.statements[0].sql).not.toMatch(/email|Post/)
    const ada = await user.findUnique({ where, omit: { postCount: true, email: true } })
    expect(context.statements[1].sql).not.toMatch(/Post/)
    expect(ada.label).toBe('Ada <ada@example.com>')
    expect(Object.keys(ada).filter((key) => /email|postCount/.test(key))).toEqual([])
  })

  test("reads a column that the client's omit option hides", async () => {
    const client = context.newClient(undefined, { omit: { user: { email: true } } })
    const ada = await extend({ user: { label } }, client).user.findUnique({ where })
    expect(ada.label).toBe('Ada <ada@example.com>')
    expect(ada).not.toHaveProperty('email')
  })

  test('is on related rows, fluent results and projections', async () => {
    const { post } = extend({ user: { label }, post: { byline } })
    const expected = { byline: 'by Ada <ada@example.com>', author: { id: 1 } }
    const select = { byline: true, author: { select: { id: true } } }
    expect(await post.findUnique({ where, select })).toStrictEqual(expected)
    const { author } = await post.findUnique({ where, include: { author: true } })
    expect(author.label).toBe('Ada <ada@example.com>')
    expect(await post.findUnique({ where }).author()).toStrictEqual(author)
    expect(await post.findUnique({ where, select: (p) => [p.byline, p.author] })).toStrictEqual([
      expected.byline,
      author,
    ])
  })

  test('can be read in any predicate', async () => {
    const db = extend({ user: { isAdult, canEdit, postCount } })
    expect(ids(await db.user.findMany({ where: (u) => u.canEdit && u.postCount > 0 }))).toEqual([
      1, 6, 7,
    ])
    expect(ids(await db.post.findMany({ where: (p) => !p.author.isAdult }))).toEqual([4, 5, 6])
    expect(await db.post.count({ where: { author: (u) => u.isAdult } })).toBe(5)
    expect(toWhere(db.user, (u) => u.isAdult)).toEqual({ age: { gte: 18 } })
  })

  test('follows captured values and branches from query to query', async () => {
    let viewer
    const contact = expr((u) => (viewer.trusted ? u.email : u.profile?.website))
    const { user } = extend({ user: { contact } })
    const find = async () => (await user.findUnique({ where, select: { contact: true } })).contact
    viewer = { trusted: false }
    expect(await find()).toBe('https://ada.example.com')
    viewer = { trusted: true }
    expect(await find()).toBe('ada@example.com')
  })

  test('an error waits until the field is read', async () => {
    const { user } = extend({ user: { bio: expr((u) => u.profile.bio) } })
    const bob = await user.findUnique({ where: { id: 2 } })
    expect(bob.name).toBe('Bob')
    expect(() => bob.bio).toThrow(TypeError)
  })

  describe("beside the caller's own use of its relation", () => {
    const drafts = expr((u) => u.posts.filter((p) => !p.published).length)
    const popular = { where: { likes: { gt: 100 } } }
    const sets = [{ postCount }, { drafts }, { totalLikes }, { postCount, drafts, totalLikes }]
    const includes = [
      { posts: true },
      { posts: { select: { id: true } } },
      { posts: popular },
      { posts: { take: 1, orderBy: { id: 'desc' } } },
      { _count: true },
      { _count: { select: { orders: true } } },
      { _count: { select: { posts: popular } } },
      { _count: { select: { posts: popular } }, posts: { skip: 1 } },
    ]

    test.each(includes)('%j', async (include) => {
      const args = { include, orderBy: { id: 'asc' } }
      const plain = await context.client.user.findMany(args)
      for (const fields of sets) {
        const values = (index) =>
          Object.entries(fields).map(([key, fn]) => [key, fn(context.users[index])])
        const expected = plain.map((row, index) => ({
          ...row,
          ...Object.fromEntries(values(index)),
        }))
        expect(await extend({ user: fields }).user.findMany(args)).toStrictEqual(expected)
      }
    })

    test('a second query joins an interactive transaction', () =>
      rolledBack(extend({ user: { totalLikes } }), async ({ user, post }) => {
        await post.updateMany({ data: { likes: 1 } })
        expect(await user.findUnique({ where, include: { posts: popular } })).toMatchObject({
          posts: [],
          totalLikes: 3,
        })
        if (context.provider === 'mysql') return
        const [ada] = await user.updateManyAndReturn({ where, data: { age: 1 } })
        expect(ada.totalLikes).toBe(3)
      }))

    test('a second query finds rows by a compound key', async () => {
      const { orderItem } = extend({
        orderItem: { refunded: expr((i) => i.refunds.map((r) => r.amount)) },
      })
      const select = { refunded: true, refunds: { take: 0 } }
      const items = await orderItem.findMany({
        where: { orderId: 1n },
        select,
        orderBy: { line: 'asc' },
      })
      expect(items).toStrictEqual([
        { refunded: [], refunds: [] },
        { refunded: [4.75], refunds: [] },
      ])
    })

    test('a second query is refused in a batch and for a delete', async () => {
      const db = extend({ user: { totalLikes } })
      const args = { where, include: { posts: popular } }
      await expectRefusal(
        context,
        db.$transaction([db.user.findUnique(args)]),
        'unsupported-operation',
        'totalLikes',
      )
      await expectRefusal(context, db.user.delete(args), 'unsupported-operation', 'totalLikes')
    })
  })
})

describe('set-up refuses', () => {
  const context = useClient('sqlite')

  test.each([
    [
      'a cycle',
      { user: { a: expr((u) => u.b), b: expr((u) => !u.a) } },
      'User.a > User.b > User.a',
    ],
    [
      'a cycle through a relation',
      { user: { top: expr((u) => u.manager?.top ?? u.id) } },
      'User.top > User.top',
    ],
    ['a clash with a column', { user: { name: label } }, 'User.name clashes'],
    ['a clash with a relation', { user: { posts: postCount } }, 'User.posts clashes'],
    ['an unknown model', { usr: { label } }, 'usr'],
    ['a helper for another model', { post: { label } }, 'Post.name is not a field'],
    ['a value', { user: { label: 'text' } }, 'takes a function'],
    ['a function with no tree', { user: { label: untransformed(label) } }, 'not-transformed'],
  ])('%s', (_, computed, message) => {
    expect(() => context.client.$extends(expressionify({ computed }))).toThrow(message)
  })

  test('a result extension that needs a computed field', () => {
    const db = context.client.$extends(expressionify({ computed: { user: { label } } }))
    const loud = { needs: { label: true }, compute: (u) => u.label.toUpperCase() }
    expect(() => db.$extends({ result: { user: { loud } } })).toThrow('`needs`')
  })
})
