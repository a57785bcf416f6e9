import { asc, expressionify, not } from 'prisma-expressionify'
import { describe, expect, test } from 'vitest'
import { expectRefusal, ids, rolledBack, untransformed, useClient } from '../support.js'

/** @expressionify */
const isAdult = (user) => user.age >= 18
/** @expressionify */
const isPublished = (post) => post.published

const context = useClient('sqlite')

function deepFreeze(value) {
  if (typeof value === 'object' && value) Object.values(Object.freeze(value)).forEach(deepFreeze)
  return value
}

test('a predicate that is spread into a filter is refused, not dropped', async () => {
  for (const predicate of [isAdult, not(isAdult)]) {
    const spread = { ...predicate, role: 'ADMIN' }
    for (const where of [
      spread,
      { OR: [spread] },
      { manager: spread },
      { reports: { some: spread } },
    ]) {
      await expectRefusal(context, context.db.user.deleteMany({ where }), 'invalid-argument', 'AND')
    }
  }
})

test("the caller's arguments are not changed", async () => {
  const args = deepFreeze({
    where: { NOT: [{ manager: { is: isAdult } }], AND: [isAdult] },
    orderBy: [asc((u) => u.id)],
    include: { posts: { where: isPublished, select: isPublished } },
  })
  expect(ids(await context.db.user.findMany(args))).toEqual([1, 5, 6, 7])
})

test('an inherited filter is kept', async () => {
  const where = Object.assign(Object.create({ role: 'ADMIN' }), { AND: isAdult })
  expect(ids(await context.db.user.findMany({ where }))).toEqual([1, 7])
})

test('a call with no function sends and returns what the plain client does', async () => {
  const { Prisma, statements } = context
  const calls = [
    (db) => db.user.findMany(),
    (db) => db.user.findMany({ where: { NOT: { manager: { isNot: { age: 36 } } }, OR: [] } }),
    (db) => db.user.findMany({ where: { manager: null, settings: { equals: Prisma.DbNull } } }),
    (db) =>
      db.post.findMany({ where: { likes: { gt: db.post.fields.views } }, orderBy: { id: 'desc' } }),
    (db) => db.user.findFirst({ include: { _count: true, posts: { take: 1 } } }),
    (db) => db.post.findUnique({ where: { id: 1 } }).author(),
    (db) => db.$queryRaw`SELECT ${1} AS one`,
  ]
  for (const call of calls) {
    const plain = [await call(context.client), statements.splice(0)]
    expect([await call(context.db), statements.splice(0)]).toEqual(plain)
  }
})

test('Json data is neither searched nor copied', () =>
  rolledBack(context.db, async ({ user }) => {
    class Settings {
      where = untransformed(isAdult)
      posts = { deleteMany: untransformed(isAdult) }
      toJSON() {
        return { where: 'kept' }
      }
    }
    const data = { settings: new Settings() }
    const { settings } = await user.update({ where: { id: 1, AND: isAdult }, data })
    expect(settings).toEqual({ where: 'kept' })
    expect(await user.count({ where: { settings: { equals: new Settings() } } })).toBe(1)
  }))

describe('a function that cannot be translated where it stands is refused', () => {
  const nested = (posts) => ({ where: { id: 1 }, data: { posts } })
  test.each([
    ['deleteMany', isAdult, 'all the arguments'],
    ['count', isAdult, 'all the arguments'],
    ['delete', { where: isAdult }, 'a unique key'],
    ['findMany', { cursor: isAdult }, '`cursor`'],
    ['findMany', { cursor: { id: 1, AND: isAdult } }, '`cursor`'],
    ['findMany', { include: { posts: { cursor: { id: 1, NOT: [isPublished] } } } }, '`cursor`'],
    ['findMany', { where: { name: { not: isAdult } } }, 'the value of name'],
    ['findMany', { include: isAdult }, '`include`'],
    ['findMany', { omit: isAdult }, '`omit`'],
    ['count', { select: isAdult }, '`select`'],
    ['findMany', { where: { posts: isPublished } }, 'the list posts'],
    ['findMany', { where: { name: isAdult } }, 'the value of name'],
    ['findMany', { include: { posts: isPublished } }, 'the selection of posts'],
    ['findMany', { select: { _count: { select: { posts: isPublished } } } }, 'posts'],
    ['findMany', { select: { _count: { select: isAdult } } }, '_count'],
    ['create', { data: isAdult }, 'the data'],
    ['update', nested(isPublished), 'the data of posts'],
    ['update', nested({ delete: isPublished }), 'a unique key'],
    ['update', nested({ set: [isPublished] }), 'a unique key'],
    ['update', nested({ updateMany: isPublished }), '`updateMany`'],
  ])('%s %#', (operation, args, place) =>
    expectRefusal(context, context.db.user[operation](args), 'invalid-argument', place),
  )
})

test('a function with no tree is refused in each position', async () => {
  const fn = untransformed(isAdult)
  for (const args of [{ where: fn }, { where: { NOT: [fn] } }, { orderBy: fn }, { select: fn }]) {
    await expectRefusal(context, context.db.user.findMany(args), 'not-transformed', 'tspc')
  }
})

test('a row handed to an untagged function is refused by name', () => {
  const loyalty = (user) => user.score
  const query = context.db.user.findMany({ where: (u) => loyalty(u) > 5 })
  return expectRefusal(context, query, 'untagged-call', 'loyalty')
})

test('a query fails with what a row-free part throws', async () => {
  const fail = () => JSON.parse('{')
  await expect(context.db.user.findMany({ where: (u) => u.age > fail() })).rejects.toThrow(
    SyntaxError,
  )
})

describe('set-up', () => {
  test.each([null, 'exact', { text: 'loose' }, { schema: 1 }, { computed: 1 }, { compute: {} }])(
    'refuses the options %j',
    (options) => expect(() => expressionify(options)).toThrow('expressionify() takes'),
  )

  test('refuses to be passed uncalled', () => {
    expect(() => context.client.$extends(expressionify)).toThrow('$extends(expressionify())')
  })

  test.each([
    ['getAllQueryCallbacks', (client) => client._extensions],
    ['getAllModelExtensions', (client) => client._extensions],
    ['getAllComputedFields', (client) => client._extensions],
    ['head', (client) => client._extensions],
    ['_request', (client) => client._originalClient],
    ['_executeRequest', (client) => client._originalClient],
    ['_createPrismaPromise', (client) => client._originalClient],
  ])('refuses a client whose %s differs', (name, ownerOf) => {
    const client = context.newClient().$extends({})
    ownerOf(client)[name] = {}
    expect(() => expressionify()(client)).toThrow('unsupported-version')
  })

  test('takes the schema as text from a client that does not carry it', async () => {
    const client = context.newClient()
    await client.$connect()
    client._engineConfig.inlineSchema = ''
    expect(() => client.$extends(expressionify())).toThrow('does not carry its schema')
    const db = client.$extends(expressionify({ schema: context.schema }))
    expect(await db.user.count({ where: isAdult })).toBe(4)
  })
})
