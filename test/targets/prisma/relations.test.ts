import { expr, not, readSchema, toWhere } from 'prisma-expressionify'
import { beforeAll, describe, expect, test } from 'vitest'
import { databases, useDatabase } from '../../support/databases.js'
import { oracleFor } from './oracle.js'

describe.each(databases)('%s', (name) => {
  const database = useDatabase(name)
  let users
  beforeAll(async () => {
    users = await oracleFor(database.client.user, {
      profile: true,
      manager: { include: { profile: true, manager: true, posts: true } },
      posts: { include: { tags: true, category: true, author: true } },
    })
  })

  // prettier-ignore
  const predicates = {
    'not keeps null': expr((u) => u.nick !== 'x'),
    'notIn keeps null': expr((u) => !['x', 'amazing'].includes(u.nick)),
    'a negated range keeps null': expr((u) => !(u.age >= 18)),
    'null in a list': expr((u) => [17, null].includes(u.age)),
    'a null guard on a required column': expr((u) => u.name !== null && u.active),
    'every does not let null pass': expr((u) => u.posts.every((p) => p.likes > 5)),
    'every on columns without null': expr((u) => u.posts.every((p) => p.published && p.views > 50)),
    'a negated relation keeps a null column': expr((u) => !(u.profile?.bio === 'Compilers and ships')),
    'null through a missing relation': expr((u) => u.profile?.bio == null),
    'null but not missing': expr((u) => u.profile?.bio === null),
    'a row that throws': expr((u) => u.profile.public),
    'two optional relations': expr((u) => u.manager?.profile?.bio !== 'Writes about engines'),
    'two optional relations, null': expr((u) => !u.manager?.manager),
    'a list behind a missing relation': expr((u) => u.manager?.posts.some((p) => p.views > 1000)),
    'merged conditions on a relation': expr((u) => u.manager?.age > 30 && u.manager.age < 40 && u.manager.active),
    'merged branches on a relation': expr((u) => u.manager?.age > 40 || u.manager?.nick === 'x' || !u.manager),
    'a false branch': expr((u) => u.active && [].some((id) => id === u.id)),
    'a true branch': expr((u) => u.id === 1 || [].every((id) => id === u.id)),
    'an undefined value': expr((u) => u.name === undefined),
    'an empty list': expr((u) => u.id === 1 || ![].includes(u.id)),
    'any item': expr((u) => u.posts.length > 0 && u.id > 1),
    'some of false': expr((u) => u.id === 1 || u.posts.some(() => false)),
    'many to many': expr((u) => u.posts.some((p) => p.tags.some((t) => t.id === 2) && !p.category?.name)),
    'a required relation': expr((u) => u.posts.some((p) => p.author.nick !== 'x')),
    'the outer row, moved out': expr((u) => u.posts.some((p) => p.published && u.age > 40)),
    'two columns': expr((u) => u.id > u.managerId),
    'two columns, negated': expr((u) => u.age !== u.managerId),
    'two columns in a list': expr((u) => u.posts.some((p) => p.likes > p.views)),
    'two columns in every item': expr((u) => u.posts.every((p) => p.likes < p.views)),
    'two columns in a relation': expr((u) => u.manager?.id < u.manager?.age),
    'two dates': expr((u) => u.deletedAt !== null && u.deletedAt > u.createdAt),
  }

  test.each(Object.entries(predicates))('%s', async (_, predicate) => {
    await users.agrees(predicate)
    // Prisma's own statement for a write through a self-relation fails on MariaDB.
    if (name === 'mariadb' && String(predicate).includes('manager?')) return
    // In a write Prisma states a to-one filter as a subquery, not as a join.
    for (const each of [predicate, not(predicate)]) {
      const where = toWhere(database.client.user, each)
      const data = { score: { increment: 0 } }
      const { count } = await database.client.user.updateMany({ where, data })
      expect(count).toBe(users.kept(each).length)
    }
  })

  test('what needs two rows, two types or a count is refused', () => {
    users.refuses(expr((u) => u.posts.some((p) => p.createdAt > u.createdAt)))
    users.refuses(expr((u) => u.manager?.age > u.age))
    users.refuses(expr((u) => u.score > u.id))
    users.refuses(expr((u) => u.score * u.id > 5))
    users.refuses(expr((u) => u.posts.length > 1))
    users.refuses(expr((u) => u.email.startsWith(u.name)))
  })

  test('a field reference is Prisma’s own, and works without a client too', async () => {
    const { user } = database.client
    const predicate = expr((p) => p.createdAt > p.dateOfBirth)
    expect(toWhere(user, predicate)).toStrictEqual({ createdAt: { gt: user.fields.dateOfBirth } })

    const model = readSchema(database.schema).model('User')
    const outranks = expr((u) => u.posts.some((p) => p.likes > p.views))
    const found = await user.findMany({ where: toWhere(model, outranks) })
    expect(found.map((row) => row.id)).toEqual([3])
  })
})
