import { expr, expressionify, restrict } from 'prisma-expressionify'
import { withSql } from 'prisma-expressionify/sql'
import { describe, expect, test } from 'vitest'
import { ids, quickDatabases } from '../support.js'
import { OUR_FOLDER, REFUSED, TENANCY, THEIR_FOLDER, unlessRefused, useTenants } from './tenants.js'

// A call that Prisma's types forbid may be refused. If it is not, it must keep to the rules.

/** Prisma sends `values` in place of such an object, which a request's body can hold. */
const raw = (values) =>
  JSON.parse(`{"__prismaRawParameters__":true,"values":${JSON.stringify(values)}}`)

describe.each(quickDatabases)('%s', (name) => {
  const database = useTenants(name)
  const firstUser = (args, db = database.mine) =>
    db.user.findUniqueOrThrow({ where: { id: 1 }, ...args })

  test.each([
    ['aggregate', { _count: true, _max: undefined }],
    ['aggregate', { _max: { $scalars: 1 } }],
    ['update', { where: { id: 1 }, data: { parentId: 1, folder: {} } }],
    ['update', { where: { id: 1 }, data: { parentId: 1, author: { connect: { id: 1 } } } }],
  ])('an invalid %s keeps the error of plain Prisma: %j', async (operation, args) => {
    for (const { post } of [database.client, database.mine]) {
      await expect(post[operation](args)).rejects.toThrow(
        expect.objectContaining({ name: 'PrismaClientValidationError' }),
      )
    }
  })

  test.each([
    {},
    { views: { not: {} } },
    { views: { not: { equals: undefined } } },
    { author: {} },
  ])('every with a filter that tests nothing holds: %j', async (every) => {
    expect(ids(await database.mine.user.findMany({ where: { posts: { every } } }))).toEqual([1])
  })

  test('a date that toJSON gives is read as one', async () => {
    const where = { id: { toJSON: () => new Date(0) } }
    await expect(database.mine.post.findMany({ where })).rejects.toThrow('provided DateTime')
  })

  test('a foreign key of NaN is null, as in plain Prisma', async () => {
    const data = [NaN, 1].map((authorId, at) => ({ id: 3 + at, authorId }))
    await database.mine.post.createMany({ data })
    expect((await database.posts()).map(({ authorId }) => authorId)).toEqual([1, 1, null, 1])
  })

  describe('raw parameters', () => {
    test('as the filter of a read find no hidden row', async () => {
      const found = () => database.mine.post.findMany({ where: raw({}) }).then(ids)
      expect(await unlessRefused(found)).toBeOneOf([[1], REFUSED])
    })

    test('as the filter of a delete leave the hidden rows', async () => {
      const result = await unlessRefused(() => database.mine.post.deleteMany({ where: raw({}) }))
      expect([result, ids(await database.posts())]).toBeOneOf([
        [{ count: 1 }, [2]],
        [REFUSED, [1, 2]],
      ])
    })

    test('as data carry no nested write to a hidden row', async () => {
      const data = raw({ posts: { updateMany: { where: {}, data: { views: 5 } } } })
      const result = await unlessRefused(() =>
        database.mine.user.update({ where: { id: 1 }, data }),
      )
      const views = (await database.posts()).map((post) => post.views)
      expect(views).toEqual([result === REFUSED ? 0 : 5, 0])
    })

    test('as data point no key at a hidden row', async () => {
      const update = database.mine.post.update({ where: { id: 1 }, data: raw({ authorId: 2 }) })
      const outcome = await unlessRefused(() => update).catch((error) => error.code)
      expect(outcome).toBeOneOf(['P2025', REFUSED])
      expect((await database.posts())[0].authorId).toBe(1)
    })
  })

  // Prisma leaves a relation out only for `false` and `undefined`.
  describe.each([[''], [0], [NaN]])('a relation that is asked for with %o', (flag) => {
    test.each(['include', 'select'])('in %s has no hidden row', async (key) => {
      const posts = async () => ids((await firstUser({ [key]: { posts: flag } })).posts)
      expect(await unlessRefused(posts)).toBeOneOf([[1], REFUSED])
    })

    test('in _count counts no hidden row', async () => {
      const counts = () => firstUser({ select: { _count: { select: { posts: flag } } } })
      expect(await unlessRefused(counts)).toBeOneOf([{ _count: { posts: 1 } }, REFUSED])
    })
  })

  test('a relation that omit keeps has no hidden row', async () => {
    const posts = async () => ids((await firstUser({ omit: { posts: false } })).posts)
    expect(await unlessRefused(posts)).toBeOneOf([[1], REFUSED])
  })

  test('a _count that omit keeps counts no hidden row', async () => {
    const counts = async () => (await firstUser({ omit: { _count: false } }))._count
    expect(await unlessRefused(counts)).toBeOneOf([{ posts: 1 }, REFUSED])
  })

  test.each(['before', 'after'])(
    'a relation that a result extension %s the rules needs has no hidden row',
    async (order) => {
      const postIds = { needs: { posts: true }, compute: ({ posts }) => ids(posts) }
      const extension = { result: { user: { postIds } } }
      const read = async () => {
        const db =
          order === 'after'
            ? database.mine.$extends(extension)
            : database.client
                .$extends(extension)
                .$extends(expressionify())
                .$extends(restrict(TENANCY))
        return (await firstUser({ select: { postIds: true } }, db)).postIds
      }
      expect(await unlessRefused(read)).toBeOneOf([[1], REFUSED])
    },
  )

  test.each([
    ['first', [THEIR_FOLDER, OUR_FOLDER]],
    ['last', [OUR_FOLDER, THEIR_FOLDER]],
  ])(
    'of two keys of bytes with the same text, a hidden one that is %s is found out',
    async (_, keys) => {
      const data = keys.map((folderKey, at) => ({ id: 10 + at, folderKey }))
      await expect(database.mine.post.createMany({ data })).rejects.toMatchObject({ code: 'P2025' })
      expect(ids(await database.posts())).toEqual([1, 2])
    },
  )
})

describe.each(quickDatabases)('%s with strictUndefinedChecks', (name) => {
  const database = useTenants(name, ['strictUndefinedChecks'])

  test('an undefined filter is an error, as in plain Prisma', async () => {
    for (const { post } of [database.client, database.mine]) {
      await expect(post.deleteMany({ where: undefined })).rejects.toThrow('undefined')
    }
    expect(ids(await database.posts())).toEqual([1, 2])
  })

  test('Prisma.skip from an update function leaves the column as it is', async () => {
    const { Prisma } = database
    const db = database.newClient(withSql).$extends(expressionify())
    const always = expr((post) => ({ views: post.views + 1, likes: Prisma.skip }))
    const forSome = expr((post) => ({ likes: post.id === 2 ? post.views + 6 : Prisma.skip }))
    await db.post.updateMany({ data: always })
    await db.post.updateMany({ data: forSome })
    await db.$extends(restrict(TENANCY)).post.update({ where: { id: 1 }, data: always })
    expect(await database.posts()).toMatchObject([
      { views: 2, likes: 0 },
      { views: 1, likes: 7 },
    ])
  })
})
