import {
  asc,
  desc,
  deserialize,
  expr,
  expressionify,
  not,
  serialize,
  toWhere,
} from 'prisma-expressionify'
import { toMongo } from 'prisma-expressionify/mongodb'
import { withSql } from 'prisma-expressionify/sql'
import { beforeAll, describe, expect, test } from 'vitest'
import { partition } from '../fuzz/predicates.js'
import { fillDatabase } from '../fuzz/rows.js'
import { databases, useDatabase } from '../support/databases.js'

const CUTOFF = new Date('2020-01-01')

/** @expressionify */
const newestFirst = (a, b) => b.createdAt.getTime() - a.createdAt.getTime()
/** @expressionify */
const latest = (u) => u.posts.toSorted((a, b) => newestFirst(a, b) || a.id - b.id)[0]
/** @expressionify */
const viewsOf = (u) => u.posts.map((p) => p.views)

/** These need no SQL. */
const PLAIN = [
  expr((u) => u._count.posts > 0),
  expr((u) => u.manager?._count.posts === 0),
  expr(({ _count: { reports } }) => reports),
  expr((u) => Math.max(...viewsOf(u)) > 5),
  expr((u) => Math.max(...viewsOf(u)) === 18),
  expr((u) => Math.max(...viewsOf(u)) === -Infinity),
  expr((u) => Math.min(...viewsOf(u)) * 2 >= 3),
  expr((u) => Math.max(0, ...u.posts.map((p) => p.likes)) < 2),
  expr((u) => Math.max(...u.posts.map((p) => (p.category ? p.views : undefined))) > 0),
  expr((u) => Math.max.apply(null, viewsOf(u)) <= 1),
  expr((u) => new Date(Math.max(...u.posts.map((p) => p.createdAt.getTime()))) > CUTOFF),
  expr((u) => Math.max(...u.reports.flatMap((r) => viewsOf(r))) > 5),
  expr((u) => u.posts.reduce((most, p) => Math.max(most, p.views), 0) > 5),
  expr((u) => u.posts.reduce((least, p) => (p.views < least ? p.views : least), Infinity) > 0),
  expr((u) => viewsOf(u).reduce((a, b) => (a > b ? a : b)) > 5),
  expr((u) => viewsOf(u).reduce((a, b) => Math.min(a, b)) > 0),
  expr(
    (u) => u.posts.reduce((at, p) => (!at || p.createdAt > at ? p.createdAt : at), null) > CUTOFF,
  ),
  expr((u) => {
    let most = 0
    for (const post of u.posts) if (post.published && post.id > 0) most = Math.max(most, post.views)
    return most > 1
  }),
  expr((u) => new Set(viewsOf(u)).has(1)),
  expr((u) => [...u.posts].sort(newestFirst)[0]?.createdAt > CUTOFF),
  expr((u) => u.posts.slice().sort(newestFirst).at(-1).createdAt.getFullYear() < 2020),
  expr(
    (u) =>
      u.posts
        .map((p) => p.views)
        .sort((a, b) => a - b)
        .pop() === 18,
  ),
  expr((u) => u.posts.reduce((a, b) => (b.views > a.views ? b : a)).views > 5),
  expr((u) => u.posts.find((p) => p.id === 3)?.title === undefined),
  expr((u) => u.posts.some((p) => p.tags.find((t) => t.name === 'a')?.id === 1)),
  expr((u) => u.posts[0] === undefined),
]

const IN_SQL = [
  expr((u) => u._count.posts > u._count.reports + 1),
  expr((u) => Math.max(...viewsOf(u)) - Math.min(...viewsOf(u)) > 5),
  expr((u) => Math.max(...u.posts.map((p) => p.views + u.id)) > u.age),
  expr((u) => new Set(u.posts.map((p) => p.categoryId)).size === 2),
  expr((u) => new Set(u.posts.map((p) => p.published)).size > 1),
  expr(
    (u) => [...new Set(u.posts.map((p) => p.category?.slug ?? p.likes))].length === u.posts.length,
  ),
  expr((u) => latest(u).published),
  expr((u) => !latest(u)?.published),
  expr((u) => latest(u)?.category?.slug === 'a' || latest(u)?.tags.length > 2),
  expr((u) => (latest(u)?.likes ?? 3) + u.id > 12),
  expr((u) => latest(u)?.tags.toSorted((a, b) => b.id - a.id)[0]?.name === '%'),
  expr((u) => u.reports.some((r) => latest(r)?.published)),
  expr((u) => u.reports.filter((r) => latest(r)?.published).length === 1),
  expr((u) => u.posts.some((p) => p.views > latest(u)?.views)),
  expr((u) => {
    const [first] = Array.from(u.posts).sort((a, b) => (a.id < b.id ? -1 : 1))
    return first?.published
  }),
  expr((u) => {
    const posts = u.posts.filter((p) => p.likes !== null)
    posts.sort((a, b) => {
      if (a.likes !== b.likes) return b.likes - a.likes
      return b.id - a.id
    })
    return posts[0]?.published
  }),
  expr(
    (u) => u.posts.toSorted((a, b) => a.views * u.id - b.views * u.id || a.id - b.id)[0]?.published,
  ),
  expr(
    (u) =>
      u.posts.toSorted((a, b) => (a.title < b.title ? -1 : a.title > b.title ? 1 : a.id - b.id))[0]
        ?.published,
  ),
  expr(
    (u) =>
      [...u.posts]
        .sort((a, b) => a.id - b.id)
        .sort((a, b) => b.published - a.published)
        .reverse()[0].views > 1,
  ),
  expr((u) => u.posts.toSorted((a, b) => b.id - a.id).find((p) => p.published)?.views > 1),
  expr((u) => u.posts.reduce((best, p) => (!best || p.id > best.id ? p : best), null)?.published),
  expr((u) => u.posts.reduce((a, b) => (a.id < b.id ? a : b), u.posts[0])?.published),
  expr((u) => u.posts.some((p) => p.tags.find((t) => t.id === u.id % 4)?.name === 'a')),
  expr((u) => u.posts.length === 1 && u.posts[0].published),
  expr((u) => {
    const drafts = u.posts.filter((p) => !p.published)
    if (drafts.length !== 1) return false
    const [draft] = drafts
    return draft.views > 1
  }),
]

const SORT_KEYS = [
  expr((u) => u._count.posts),
  expr((u) => Math.max(...viewsOf(u))),
  expr((u) => new Set(viewsOf(u)).size),
  expr((u) => u.posts.toSorted(newestFirst)[0]?.createdAt ?? u.createdAt),
  expr((u) => latest(u)?.likes ?? -7),
  expr((u) => latest(u)?.title ?? ''),
  expr((u) => (u.posts.length === 1 ? u.posts[0].views : 0)),
]

const REFUSED = [
  ['position', expr((u) => u.posts.length > 0 && u.posts[0].published)],
  ['position', expr((u) => u.reports.length === 1 && u.posts[0].published)],
  ['position', expr((u) => u.posts.filter((p) => p.published).length === 1 && u.posts[0].views)],
  ['position', expr((u) => u.posts.toSorted(newestFirst)[1].published)],
  [
    '|| a.id - b.id',
    expr((u) => u.reports.filter((r) => r.posts.toSorted(newestFirst)[0]?.published).length > 1),
  ],
  ['by what', expr((u) => u.posts.toSorted((a, b) => a.views - b.likes)[0].published)],
  ['by what', expr((u) => u.posts.toSorted((a, b) => a.views > b.views)[0].published)],
  [
    'by what',
    expr((u) => u.posts.toSorted((a, b) => a.views - b.views + (a.id - b.id))[0].published),
  ],
  [
    'can throw',
    expr((u) => u.orders.toSorted((a, b) => a.shippedAt.getTime() - b.shippedAt.getTime())[0].id),
  ],
  ['can throw', expr((u) => u.orders.toSorted((a, b) => a.id - b.id)[0].total.gt(5))],
  ['by their value', expr((u) => u.orders.toSorted((a, b) => (a.total < b.total ? -1 : 1))[0].id)],
  ['by identity', expr((u) => new Set(u.posts.map((p) => p.createdAt)).size > 1)],
  ['no to-many relation profile', expr((u) => u._count.profile > 1)],
  [
    'largest or smallest',
    expr((u) => u.posts.reduce((m, p) => (!m || p.views > m ? p.views : m), 0) > 1),
  ],
  [
    'another name',
    expr((u) => {
      const posts = u.posts.toSorted(newestFirst)
      const same = posts
      same.reverse()
      return posts[0].published
    }),
  ],
].map(([message, rule]) => [String(rule), message, rule])

const named = (rules) => rules.map((rule) => [String(rule).replace(/\s+/g, ' '), rule])

describe.each(databases)('%s', (name) => {
  const database = useDatabase(name, { seed: false })
  let users, plain, db
  const idsOf = async (client, where, orderBy = []) =>
    (await client.user.findMany({ where, orderBy: [...orderBy, { id: 'asc' }] })).map(
      ({ id }) => id,
    )

  beforeAll(async () => {
    users = (await fillDatabase(database, { seed: 7, exact: false, wideInts: false })).user.sort(
      (a, b) => a.id - b.id,
    )
    plain = database.client.$extends(expressionify())
    db = database.newClient(withSql).$extends(expressionify({ text: 'exact' }))
  })

  async function expectAgreement(client, rule) {
    const [kept, dropped] = partition(users, rule)
    expect(kept, 'the case must keep some rows').not.toEqual([])
    expect(dropped, 'the case must drop some rows').not.toEqual([])
    expect(await idsOf(client, rule)).toEqual(kept)
    expect(await idsOf(client, not(rule))).toEqual(dropped)

    const stored = deserialize(serialize(rule))
    expect(partition(users, stored)).toEqual([kept, dropped])
    expect(await idsOf(client, stored)).toEqual(kept)
  }

  test.each(named(PLAIN))('as a plain where: %s', (_, rule) => expectAgreement(plain, rule))
  test.each(named(IN_SQL))('in SQL: %s', (_, rule) => expectAgreement(db, rule))

  test.each(named(SORT_KEYS))('as a sort key and a projection: %s', async (_, key) => {
    const order = (a, b) => (key(a) < key(b) ? -1 : key(a) > key(b) ? 1 : 0)
    const ids = (rows) => rows.map(({ id }) => id)
    expect(await idsOf(db, {}, [asc(key)])).toEqual(ids(users.toSorted(order)))
    expect(await idsOf(db, {}, [desc(key)])).toEqual(ids(users.toSorted((a, b) => order(b, a))))
    expect(await plain.user.findMany({ select: key, orderBy: { id: 'asc' } })).toEqual(
      users.map(key),
    )
  })

  test('as computed fields', async () => {
    const fields = {
      postCount: expr((u) => u._count.posts),
      lastTitle: expr((u) => latest(u)?.title ?? null),
      topTags: expr(
        (u) => u.posts.reduce((a, b) => (a.id > b.id ? a : b), u.posts[0])?.tags.length,
      ),
    }
    const client = database
      .newClient(withSql)
      .$extends(expressionify({ computed: { user: fields } }))
    const rows = await client.user.findMany({
      where: (u) => u.postCount > 1 && u.topTags > 1,
      select: { postCount: true, lastTitle: true, topTags: true },
      orderBy: { id: 'asc' },
    })
    const expected = users
      .map((u) => Object.fromEntries(Object.entries(fields).map(([key, read]) => [key, read(u)])))
      .filter((u) => u.postCount > 1 && u.topTags > 1)
    expect(expected).not.toEqual([])
    expect(rows).toEqual(expected)
  })

  test('a row whose tied children disagree is kept neither by a test nor by its opposite', async () => {
    const rule = expr((u) => u.posts.toSorted((a, b) => b.published - a.published)[0]?.id % 2 === 0)
    const answers = (u) =>
      new Set([rule(u), ...u.posts.map((p) => rule({ posts: [p, ...u.posts] }))])
    const always = (u, answer) => !answers(u).has(!answer)
    const where = (test) => users.filter(test).map(({ id }) => id)
    expect(where((u) => answers(u).size === 2)).not.toEqual([])

    expect(await idsOf(db, rule)).toEqual(where((u) => always(u, true)))
    for (const opposite of [not(rule), { NOT: rule }, expr((u) => !rule(u))])
      expect(await idsOf(db, opposite)).toEqual(where((u) => always(u, false)))
    for (const none of [{ reports: { none: rule } }, expr((u) => !u.reports.some(rule))])
      expect(await idsOf(db, none)).toEqual(where((u) => u.reports.every((r) => always(r, false))))
    for (const every of [{ reports: { every: rule } }, expr((u) => u.reports.every(rule))])
      expect(await idsOf(db, every)).toEqual(where((u) => u.reports.every((r) => always(r, true))))
  })

  test.each(REFUSED)('refuses %s', async (_, message, rule) => {
    database.statements.length = 0
    await expect(idsOf(db, rule)).rejects.toThrow(message)
    expect(database.statements).toEqual([])
  })

  test('a bound on the largest is one search', () => {
    const whereOf = (rule) => toWhere(plain.user, rule)
    const over5 = { views: { gt: 5 } }
    expect(whereOf(expr((u) => Math.max(...viewsOf(u)) > 5))).toEqual({ posts: { some: over5 } })
    expect(whereOf(expr((u) => Math.max(...viewsOf(u)) <= 5))).toEqual({ posts: { none: over5 } })
    expect(whereOf(expr((u) => latest(u)?.createdAt > CUTOFF))).toEqual({
      posts: { some: { createdAt: { gt: CUTOFF } } },
    })
  })
})

describe('allow', () => {
  const allow = ['posts.id', 'posts.views', '_count.posts']
  const open = (rule) => deserialize(serialize(rule), { allow })
  const row = { posts: [1, 2].map((id) => ({ id, views: 9 * id })), _count: { posts: 2 } }

  test.each(
    named([
      expr((u) => u._count.posts === 2),
      expr((u) => Math.max(...viewsOf(u)) === 18 && new Set(viewsOf(u)).size === 2),
      expr((u) => [...u.posts].sort((a, b) => b.views - a.views)[0].id === 2),
      expr(
        (u) =>
          u.posts
            .slice()
            .sort((a, b) => b.views - a.views)
            .at(-1).id === 1,
      ),
      expr((u) => u.posts.reduce((a, b) => (b.views > a.views ? b : a)).id === 2),
      expr((u) => u.posts.reduce((a, b) => (!a || b.views > a.views ? b : a), null).id === 2),
      expr((u) => u.posts.reduce((most, p) => Math.max(most, p.views), 0) === 18),
    ]),
  )('admits %s', (_, rule) => expect(open(rule)(row)).toBe(true))

  test.each(
    named([
      expr((u) => u._count.orders === 2),
      expr((u) => [...u.posts][0].likes),
      expr((u) => u.posts.toSorted((a, b) => a.id - b.id).at(0).likes),
      expr((u) => u.posts.toSorted((a, b) => a.likes - b.id)[0].id),
      expr((u) => u.posts.reduce((a, b) => (b.id > a.likes ? b : a)).id),
      expr((u) => u.posts.reduce((a, b) => (b.id > a?.likes ? b : a), null).id),
      expr((u) => u.posts.reduce((a, b) => (a.id ? u : b)).id),
      expr((u) => new Set(u.posts).size),
    ]),
  )('forbids %s', (_, rule) => {
    expect(() => open(rule)).toThrow(expect.objectContaining({ code: 'forbidden-field' }))
  })

  test('a running value that could double is not stored', () => {
    const doubling = expr((u) => u.posts.reduce((text) => (text > 'a' ? text + text : text), 'b'))
    expect(() => serialize(doubling)).toThrow('neither adds up nor keeps the best')
  })
})

test('a document store searches for a bound on the largest, and refuses the rest by name', () => {
  expect(toMongo(expr((d) => Math.max(...d.posts.map((p) => p.views)) > 5))).toHaveProperty('posts')
  expect(() => toMongo(expr((d) => Math.max(...d.scores) > d.goal))).toThrow('largest or smallest')
  expect(() => toMongo(expr((d) => new Set(d.tags).size > 1))).toThrow(/Set/)
  expect(() => toMongo(expr((d) => d.posts.toSorted(newestFirst)[0].ok))).toThrow('put in order')
})
