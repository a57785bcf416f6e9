import { deserialize, expr, expressionify, serialize } from 'prisma-expressionify'
import { describe, expect, test } from 'vitest'
import { expectRefusal, quickDatabases, rolledBack, useClient } from '../support.js'

/** @expressionify */
const isPublished = (post) => post.published
/** @expressionify */
const isPopular = (post) => post.likes > 5
/** @expressionify */
const titlesOf = (posts) => posts.map((post) => post.title).sort()

/** @expressionify */
function toView({ id, active, posts }) {
  if (!active) return { id, hidden: true }
  return { id, titles: titlesOf(posts.filter(isPublished)) }
}

const shout = (text) => `${text.toUpperCase()}!`

class Card {
  constructor(title) {
    this.title = title
  }
}

const stored = deserialize(serialize(expr((u) => u.posts.some(isPopular))))

const projections = {
  'a column': expr((u) => u.nick),
  'a constant': expr(() => ({ tags: [] })),
  'a tagged helper': toView,
  'code with no translation': expr((u) => [
    shout(u.name),
    new Card(u.email),
    u.createdAt.toISOString(),
    u.score.toFixed(1),
  ]),
  'a callback on a column': expr((u) => u.email.replace(/@.*/, (host) => host.length)),
  Json: expr((u) => [u.settings?.theme, Object.keys(u.settings ?? {}).length]),
  'to-one paths': expr((u) => [u.profile?.bio, u.manager?.manager?.name, !!u.profile]),
  'a count': expr((u) => u.posts.length),
  'a filtered count': expr((u) => u.posts.filter(isPublished).filter(isPopular).length),
  some: expr((u) => u.posts.some(isPopular)),
  every: expr((u) => u.posts.every(isPopular)),
  find: expr((u) => u.posts.find((p) => p.likes === 8)?.title),
  'a count beside a filtered count': expr((u) => [
    u.posts.length,
    u.posts.filter(isPopular).length,
  ]),
  'several filters on one relation': expr((u) => ({
    all: u.posts.length,
    popular: u.posts.filter(isPopular).length,
    drafts: titlesOf(u.posts.filter((p) => !p.published)),
    anyUnrated: u.posts.some((p) => p.likes === null),
    allSeen: u.posts.every((p) => p.views > 0),
  })),
  'a filter beside the full list': expr((u) => [
    titlesOf(u.posts),
    u.posts.filter(isPopular).length,
  ]),
  'a filter that reads the outer row': expr((u) => u.posts.filter((p) => p.id > u.id).length),
  'a filter beyond Prisma': expr((u) => u.posts.filter((p) => p.likes * 20 > p.views).length),
  'a filter that reads a relation': expr((u) =>
    titlesOf(u.posts.filter((p) => p.tags.some((t) => t.name === 'prisma'))),
  ),
  'a callback that reads its index': expr(
    (u) => u.posts.filter((p, index) => p.id > 0 && index < 2).length,
  ),
  'nested lists': expr((u) => u.posts.flatMap((p) => p.tags.map((t) => t.name)).sort()),
  'a sum': expr((u) => u.posts.reduce((sum, p) => sum + p.views, 0)),
  'the largest item': expr(
    (u) =>
      u.posts.reduce((best, p) => (best && best.views > p.views ? best : p), null)?.category?.name,
  ),
  'a sorted slice': expr((u) =>
    u.posts
      .toSorted((a, b) => b.tags.length - a.tags.length || a.id - b.id)
      .slice(0, 2)
      .map((p) => p.category?.name),
  ),
  'a copied list': expr((u) => [...u.posts].map((p) => p.author.name)),
  'objects on the way': expr((u) =>
    u.posts.map((post) => ({ post })).map(({ post }) => post.author.name),
  ),
  'a relation of a spread row': expr((u) =>
    u.posts
      .map((p) => ({ ...p, x: 1 }))
      .map((p) => `${p.tags.length} ${p.category?.name}`)
      .sort(),
  ),
  'an object that is filled in by conditions': expr((u) => {
    const view = { id: u.id, labels: [] }
    if (u.profile) view.bio = u.profile.bio
    if (u.posts.length > 1) view.labels.push(u.role)
    return view
  }),
  'a field that is looked for': expr((u) => ['profile' in u, 'nick' in u, 'other' in u]),
  'a choice of lists': expr((u) => (u.active ? u.posts : u.reports).length),
  'a choice of rows': expr((u) => (u.manager ?? u).name),
  'a list that is only tested': expr((u) => Boolean(u.name) && !!u.posts),
  'a stored rule': expr((u) => [stored(u), u.posts.length]),
  'a loop that adds up': expr((u) => {
    let views = 0
    for (const post of u.posts) if (post.published) views += post.views
    return views
  }),
  'a loop that sets a flag': expr((u) => {
    let some = false
    search: for (const post of u.posts) {
      if (isPopular(post)) {
        some = true
        break search
      }
    }
    return some
  }),
  'a search loop': expr((u) => {
    for (const post of u.posts) if (isPopular(post)) return 'popular'
    return u.name
  }),
}

describe.each(quickDatabases)('%s', (name) => {
  const context = useClient(name)
  const orderBy = { id: 'asc' }
  const sent = () => context.statements.map(({ sql }) => sql.replace(/["`]/g, ''))

  test.each(Object.entries(projections))(
    "%s gives the function's own result",
    async (_, select) => {
      const expected = context.users.map((user) => select(user))
      expect(await context.db.user.findMany({ select, orderBy })).toStrictEqual(expected)
    },
  )

  test('only what is read is fetched, with one statement for each relation', async () => {
    await context.db.user.findMany({ select: toView })
    const [users, posts, ...rest] = sent()
    expect(users.match(/(?<=User\.)\w+/g)).toEqual(['id', 'active'])
    expect(new Set(posts.match(/(?<=Post\.)\w+/g))).toEqual(
      new Set(['id', 'published', 'title', 'authorId']),
    )
    expect(posts).toMatch(/WHERE.*published/)
    expect(rest).toEqual([])
  })

  test.each(['a count', 'a filtered count', 'some', 'every'])(
    '%s runs in the database',
    async (key) => {
      await context.db.user.findMany({ select: projections[key] })
      expect(sent()).toEqual([expect.stringContaining('COUNT(')])
    },
  )

  test('rows that are returned whole look like any others', async () => {
    const where = { id: 3 }
    const { posts, profile, ...user } = await context.client.user.findUnique({
      where,
      include: { posts: { where: { id: 6 } }, profile: true },
    })
    const result = await context.db.user.findUnique({
      where,
      select: (u) => ({
        ...u,
        self: u,
        profile: u.profile,
        popular: u.posts.filter((p) => isPopular(p) && p.tags.length > 0),
      }),
    })
    expect(result).toStrictEqual({ ...user, self: user, profile, popular: posts })
  })

  test("the client's omit option holds for whole rows, and not for a column that is named", async () => {
    const db = context
      .newClient(undefined, { omit: { user: { email: true } } })
      .$extends(expressionify())
    const ada = await db.user.findUnique({
      where: { id: 1 },
      select: (u) => ({ ...u, domain: u.email.slice(4) }),
    })
    expect(ada.domain).toBe('example.com')
    expect(ada).not.toHaveProperty('email')
  })

  test('in a relation, the fluent API and writes', () =>
    rolledBack(context.db, async ({ user, post }) => {
      const where = { id: 3 }
      const select = expr((p) => p.title.length)
      const chloe = await user.findUnique({
        where,
        select: { id: true, posts: { select, orderBy } },
      })
      expect(chloe).toEqual({ id: 3, posts: [18, 22] })
      expect(await user.findUnique({ where }).posts({ select, orderBy })).toEqual([18, 22])
      expect(await user.findUnique({ where: { id: 0 }, select: toView })).toBeNull()
      expect(await post.create({ data: { id: 50, title: 'New', authorId: 3 }, select })).toBe(3)
      expect(await post.update({ where: { id: 50 }, data: { title: 'Newer' }, select })).toBe(5)
      expect(await post.delete({ where: { id: 50 }, select: (p) => p.author.name })).toBe('Chloé')
    }))

  test('a row handed to an untagged function is refused', async () => {
    const { user } = context.db
    await expectRefusal(context, user.findMany({ select: (u) => new Card(u) }), 'untagged-call')
    await expectRefusal(
      context,
      user.findMany({ select: (u) => shout({ all: u.posts }) }),
      'untagged-call',
    )
  })

  test('a function that could not be lowered is refused', () => {
    const query = context.db.user.findMany({ select: async (u) => u.name })
    return expectRefusal(context, query, 'unsupported-syntax')
  })

  test('a misspelt field is refused', () =>
    expectRefusal(
      context,
      context.db.user.findMany({ select: (u) => u.emial }),
      'unknown-field',
      'email',
    ))

  test('a field that was not fetched is an error, never undefined', async () => {
    let key = 'name'
    const query = context.db.user.findMany({ select: (u) => u[key] }).then((rows) => rows)
    key = 'email'
    await expect(query).rejects.toThrow('User.email is read, but was not fetched')
  })
})
