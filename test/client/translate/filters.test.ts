import { and, expr, not, or } from 'prisma-expressionify'
import { withSql } from 'prisma-expressionify/sql'
import { beforeAll, describe, expect, test } from 'vitest'
import { databases } from '../../support/databases.js'
import { ids, matching, rolledBack, useClient } from '../support.js'

const userRules = {
  plain: expr((u) => u.role !== 'USER'),
  nullable: expr((u) => u.age >= 40),
  'true for null': expr((u) => u.nick !== 'countess'),
  relation: expr((u) => u.posts.some((p) => p.likes > 10)),
  throwing: expr((u) => u.profile.public),
  always: expr(() => true),
  never: expr(() => false),
  Json: expr((u) => typeof u.settings?.theme === 'string'),
  'beyond Prisma': expr((u) => u.age * u.id > 60),
}

const postRules = {
  nullable: expr((p) => p.likes > 5),
  'true for null': expr((p) => p.likes !== 8),
  throwing: expr((p) => p.category.slug !== 'news'),
  always: expr(() => true),
  never: expr(() => false),
  'beyond Prisma': expr((p) => p.likes * 20 > p.views),
}

// Each position of a predicate `p`, beside the JavaScript that it stands for.
const userPositions = {
  top: (p) => [p, p],
  AND: (p) => [{ active: true, AND: p }, (u) => u.active && p(u)],
  OR: (p) => [{ OR: [{ id: 2 }, p] }, (u) => u.id === 2 || p(u)],
  'OR alone': (p) => [{ OR: p }, p],
  NOT: (p) => [{ NOT: p }, (u) => !p(u)],
  'NOT of a list': (p) => [{ NOT: [{ id: 2 }, p] }, (u) => u.id !== 2 && !p(u)],
  'NOT of OR': (p) => [{ NOT: { OR: [p, { id: 2 }] } }, (u) => u.id !== 2 && !p(u)],
  'NOT of AND': (p) => [{ NOT: { active: true, AND: [p] } }, (u) => !(u.active && p(u))],
  'NOT in OR': (p) => [{ OR: [{ id: 2 }, { NOT: p }] }, (u) => u.id === 2 || !p(u)],
  'NOT of NOT': (p) => [{ NOT: { NOT: p } }, p],
  'to-one': (p) => [{ manager: p }, (u) => u.manager && p(u.manager)],
  is: (p) => [{ manager: { is: p } }, (u) => u.manager && p(u.manager)],
  isNot: (p) => [{ manager: { isNot: p } }, (u) => !(u.manager && p(u.manager))],
  'isNot beside is': (p) => [
    { manager: { isNot: p, is: { active: true } }, AND: { id: { gt: 2 } } },
    (u) => u.id > 2 && u.manager?.active && !p(u.manager),
  ],
  'NOT of to-one': (p) => [{ NOT: { manager: p } }, (u) => !(u.manager && p(u.manager))],
  'NOT of isNot': (p) => [{ NOT: { manager: { isNot: p } } }, (u) => u.manager && p(u.manager)],
  'NOT inside is': (p) => [{ manager: { NOT: p } }, (u) => u.manager && !p(u.manager)],
  'self inside every': (p) => [{ reports: { every: p } }, (u) => u.reports.every(p)],
  'to-one inside every': (p) => [
    { posts: { every: { author: p } } },
    (u) => u.posts.every((post) => p(post.author)),
  ],
}

const listPositions = {
  some: (p) => [{ posts: { some: p } }, (u) => matching(u.posts, p).length > 0],
  every: (p) => [{ posts: { every: p } }, (u) => u.posts.every(p)],
  none: (p) => [{ posts: { none: p } }, (u) => !u.posts.some(p)],
  'NOT of some': (p) => [{ NOT: { posts: { some: p } } }, (u) => !u.posts.some(p)],
  'NOT of every': (p) => [
    { NOT: { posts: { every: p } } },
    (u) => matching(u.posts, (post) => !p(post)).length > 0,
  ],
  'NOT inside every': (p) => [{ posts: { every: { NOT: p } } }, (u) => !u.posts.some(p)],
  'OR inside every': (p) => [
    { posts: { every: { OR: [{ published: false }, p] } } },
    (u) => u.posts.every((post) => !post.published || p(post)),
  ],
}

describe.each(databases)('%s', (name) => {
  const context = useClient(name, { wrapAdapter: withSql })
  beforeAll(async () => {
    const data = { settings: { theme: 5 } }
    await context.client.user.update({ where: { id: 3 }, data })
    Object.assign(context.users[2], data)
  })

  describe.each([
    ...Object.entries(userPositions).map((entry) => [...entry, userRules]),
    ...Object.entries(listPositions).map((entry) => [...entry, postRules]),
  ])('a predicate at %s', (_, place, rules) => {
    test('keeps its meaning in a read and in a write', () =>
      rolledBack(context.db, async (tx) => {
        let score = 1000
        for (const [rule, predicate] of Object.entries(rules)) {
          const [where, oracle] = place(predicate)
          const expected = ids(matching(context.users, oracle))
          expect(ids(await tx.user.findMany({ where })), `read, ${rule}`).toEqual(expected)
          // On MariaDB, Prisma's own updateMany fails on a filter of a self-relation.
          if (
            context.provider === 'mysql' &&
            (where.manager ?? where.NOT?.manager ?? where.reports)
          )
            continue
          await tx.user.updateMany({ where, data: { score: ++score } })
          const written = await tx.user.findMany({ where: { score } })
          expect(ids(written), `write, ${rule}`).toEqual(expected)
        }
      }))
  })

  test('and, or and not take thousands of parts, and stay functions', async () => {
    const wanted = Array.from({ length: 3000 }, (_, index) => index * 2)
    const flat = or(...wanted.map((id) => expr((u) => u.id === id)))
    let nested = and()
    for (const id of wanted) nested = and(nested, not(expr((u) => u.id === id)))
    for (const where of [flat, nested, or(), and(), not(or())]) {
      const expected = ids(context.users.filter(where))
      expect(ids(await context.db.user.findMany({ where }))).toEqual(expected)
    }
  })

  test('a specification class works in a lambda', async () => {
    class HasEmail {
      constructor(email) {
        this.email = email
      }
      /** @expressionify */
      isSatisfiedBy(user) {
        return user.email === this.email
      }
    }
    const specification = new HasEmail('bob@example.org')
    const find = () => context.db.user.findMany({ where: (u) => specification.isSatisfiedBy(u) })
    expect(ids(await find())).toEqual([2])
    specification.email = 'ada@example.com'
    expect(ids(await find())).toEqual([1])
  })
})
