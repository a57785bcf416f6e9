// Rules of the kinds that applications have, each beside the `where` that a person would write.
// `given(n)` makes the values of the nth call. It is not timed.
import { and, expr, not } from 'prisma-expressionify'

const DAY = 86_400_000
const WORDS = ['prisma', 'sql', 'Guide', 'type', 'index', 'notes', 'query']
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index))

/** @expressionify */
function ageOf(user, today) {
  const born = user.dateOfBirth
  const age = today.getFullYear() - born.getFullYear()
  const months = today.getMonth() - born.getMonth()
  return months < 0 || (months === 0 && today.getDate() < born.getDate()) ? age - 1 : age
}

/** @expressionify */
function isAtLeast(user, years) {
  const cutoff = new Date()
  cutoff.setFullYear(cutoff.getFullYear() - years)
  return user.dateOfBirth <= cutoff
}

/** @expressionify */
const isLive = (user) => user.active && user.deletedAt === null
/** @expressionify */
const owns = (viewer, post) => post.authorId === viewer.id
/** @expressionify */
const manages = (viewer, user) => user.managerId === viewer.id
/** @expressionify */
function canRead(viewer, post) {
  if (viewer.role === 'ADMIN') return true
  if (owns(viewer, post) || manages(viewer, post.author)) return true
  return post.published && isLive(post.author)
}

/** @expressionify */
const mentions = (post, word) => post.title.includes(word) || post.content?.includes(word)

/** @expressionify */
function matchesForm(user, form) {
  if (form.name && !user.name.startsWith(form.name)) return false
  if (form.minScore !== undefined && user.score < form.minScore) return false
  if (form.since && user.createdAt < form.since) return false
  return isLive(user)
}

/** @expressionify */
const hasPosted = (user, since) => user.posts.some((p) => p.published && p.createdAt >= since)

const LIVE = { active: true, deletedAt: null }

export const inputsOf = ({ given }) => times(840, given)

export const RULES = [
  {
    name: 'Two columns',
    model: 'user',
    given: (n) => 1 + (n % 60),
    rule: (min) => expr((u) => u.age >= min && u.name !== 'Bob'),
    where: (min) => ({ age: { gte: min }, name: { not: 'Bob' } }),
  },
  {
    name: 'An age, by a cutoff from the clock',
    model: 'user',
    given: (n) => 10 + (n % 50),
    rule: (years) => expr((u) => isAtLeast(u, years)),
    where(years) {
      const cutoff = new Date()
      cutoff.setFullYear(cutoff.getFullYear() - years)
      return { dateOfBirth: { lte: cutoff } }
    },
  },
  {
    name: 'An age, by year, month and day',
    model: 'user',
    given: (n) => ({ years: 10 + (n % 50), today: new Date(2026, n % 12, 2 + (n % 25), 12) }),
    rule: ({ years, today }) => expr((u) => ageOf(u, today) >= years),
    where: ({ years, today }) => ({
      dateOfBirth: {
        lt: new Date(today.getFullYear() - years, today.getMonth(), today.getDate() + 1),
      },
    }),
  },
  {
    name: 'A permission of four helpers and a relation',
    model: 'post',
    given: (n) => ({ id: 1 + (n % 40), role: n % 2 ? 'USER' : 'EDITOR' }),
    rule: (viewer) => expr((p) => canRead(viewer, p)),
    where: ({ id }) => ({
      OR: [{ authorId: id }, { author: { managerId: id } }, { published: true, author: LIVE }],
    }),
  },
  {
    name: 'A search for one to three keywords',
    model: 'post',
    given: (n) => times(1 + (n % 3), (index) => WORDS[(n + index) % WORDS.length]),
    rule: (words) => expr((p) => words.every((word) => mentions(p, word))),
    where: (words) => ({
      AND: words.map((word) => ({
        OR: [{ title: { contains: word } }, { content: { contains: word } }],
      })),
    }),
  },
  {
    name: 'An age in days, from the clock',
    model: 'user',
    given: (n) => 30 + (n % 900),
    rule: (days) => expr((u) => Math.floor((Date.now() - u.createdAt.getTime()) / DAY) >= days),
    where: (days) => ({ createdAt: { lte: new Date(Date.now() - days * DAY) } }),
  },
  {
    name: 'Arithmetic solved for a column',
    model: 'post',
    given: (n) => ({ bonus: 1 + (n % 7), goal: 20 + (n % 500) }),
    rule: ({ bonus, goal }) => expr((p) => p.views * 2 + bonus > goal),
    where: ({ bonus, goal }) => ({ views: { gt: Math.floor((goal - bonus) / 2) } }),
  },
  {
    name: 'Fifty pairs',
    model: 'post',
    given: (n) => times(50, (index) => ({ authorId: 1 + index, views: (n + 7 * index) % 120 })),
    rule: (pairs) =>
      expr((p) => pairs.some((it) => p.authorId === it.authorId && p.views === it.views)),
    where: (pairs) => ({ OR: pairs.map(({ authorId, views }) => ({ authorId, views })) }),
  },
  {
    name: 'A calendar month, in local time',
    model: 'post',
    given: (n) => ({ year: 2020 + (n % 7), month: n % 12 }),
    rule: ({ year, month }) =>
      expr((p) => p.createdAt.getFullYear() === year && p.createdAt.getMonth() === month),
    where: ({ year, month }) => ({
      createdAt: { gte: new Date(year, month), lt: new Date(year, month + 1) },
    }),
  },
  {
    name: 'A search form with optional fields',
    model: 'user',
    given: (n) => ({
      name: n & 1 ? 'ABCDE'[n % 5] : '',
      minScore: n & 2 ? 1 + (n % 9) : undefined,
      since: n & 4 ? new Date(n * DAY) : undefined,
    }),
    rule: (form) => expr((u) => matchesForm(u, form)),
    where: ({ name, minScore, since }) => ({
      ...(name && { name: { startsWith: name } }),
      ...(minScore !== undefined && { score: { gte: minScore } }),
      ...(since && { createdAt: { gte: since } }),
      ...LIVE,
    }),
  },
  {
    name: 'Live users with a recent post',
    model: 'user',
    given: (n) => new Date(Date.UTC(2020, 0) + n * DAY),
    rule: (since) => expr((u) => isLive(u) && hasPosted(u, since)),
    where: (since) => ({
      ...LIVE,
      posts: { some: { published: true, createdAt: { gte: since } } },
    }),
  },
  {
    name: 'A list of 5 to 20 ids',
    model: 'post',
    given: (n) => times(5 + (n % 16), (index) => 1 + (n % 9) + 2 * index),
    rule: (ids) => expr((p) => p.published && ids.includes(p.authorId)),
    where: (ids) => ({ published: true, authorId: { in: ids } }),
  },
  {
    name: 'The page after a cursor',
    model: 'post',
    given: (n) => ({ id: 1 + n, createdAt: new Date(Date.UTC(2024, 0) + n * DAY) }),
    rule: (last) =>
      expr(
        (p) =>
          p.createdAt < last.createdAt ||
          (p.createdAt.getTime() === last.createdAt.getTime() && p.id < last.id),
      ),
    where: ({ id, createdAt }) => ({
      OR: [{ createdAt: { lt: createdAt } }, { createdAt, id: { lt: id } }],
    }),
  },
  {
    name: 'Rules joined by and() and not()',
    model: 'user',
    given: (n) => ({ id: 1 + (n % 40) }),
    rule: (viewer) => and(isLive, not(expr((u) => u.id === viewer.id))),
    where: ({ id }) => ({ ...LIVE, id: { not: id } }),
  },
]
