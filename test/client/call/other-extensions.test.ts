import { expr, expressionify } from 'prisma-expressionify'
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
const isAdult = (user) => user.age >= 18
/** @expressionify */
const label = (user) => `${user.name}#${user.id}`
/** @expressionify */
const isActive = (user) => user.active

const hook = (change) => ({
  query: {
    user: { $allOperations: ({ args, query }) => query({ ...args, where: change(args.where) }) },
  },
})

const override = (change) => (client) =>
  client.$extends({
    model: {
      user: { findMany: (args) => client.user.findMany({ ...args, where: change(args.where) }) },
    },
  })

const adminsOnly = (where) => ({ ...where, role: 'ADMIN' })

const tenants = {
  'a hook that spreads': hook(adminsOnly),
  'a hook that nests': hook((where) => ({ AND: [where, { role: 'ADMIN' }] })),
  'a hook that overwrites AND': hook((where) => ({ ...where, AND: [{ role: 'ADMIN' }] })),
  'a hook that overwrites OR': hook((where) => ({ ...where, OR: [{ role: 'ADMIN' }] })),
  'a hook that adds a predicate': hook((where) => ({
    AND: [where, expr((u) => u.role === 'ADMIN')],
  })),
  'a hook that assigns': {
    query: {
      async $allOperations({ args, query }) {
        args.where.role = 'ADMIN'
        return query(args)
      },
    },
  },
  'a method that calls its client': override(adminsOnly),
  'a method that overwrites AND': override((where) => ({ ...where, AND: [{ role: 'ADMIN' }] })),
  'a method that assigns AND': override((where) =>
    Object.assign(where, { AND: { role: 'ADMIN' } }),
  ),
  'a method that empties AND': override((where) => {
    where.AND.splice(0, Infinity, { role: 'ADMIN' })
    return where
  }),
  'a method that calls $parent': {
    model: {
      user: {
        findMany(args) {
          return this.$parent.user.findMany({ ...args, where: adminsOnly(args.where) })
        },
      },
    },
  },
}

const orders = {
  before: (client, other, options) => client.$extends(expressionify(options)).$extends(other),
  after: (client, other, options) => client.$extends(other).$extends(expressionify(options)),
}

describe.each(quickDatabases)('%s', (name) => {
  const context = useClient(name)

  describe.each(Object.entries(orders))('%s', (_, extend) => {
    describe.each(Object.entries(tenants))('%s', (_, tenant) => {
      test('both filters hold', async () => {
        const { user } = extend(context.client, tenant)
        expect(ids(await user.findMany({ where: (u) => u.age < 40 }))).toEqual([1])
        expect(await user.findMany({ where: (u) => u.role === 'USER' })).toEqual([])
        expect(ids(await user.findMany({ where: (u) => u.id === 2 || u.age > 40 }))).toEqual([7])
        expect(ids(await user.findMany({ where: () => true }))).toEqual([1, 7])
      })

      test('a function with no tree is refused', async () => {
        const query = extend(context.client, tenant).user.findMany({
          where: untransformed(isAdult),
        })
        await expectRefusal(context, query, 'not-transformed')
      })

      test('projections and computed fields work, also in a batch', async () => {
        const db = extend(context.client, tenant, { computed: { user: { label, isAdult } } })
        const where = expr((u) => u.label !== undefined && u.age > 40)
        const [names, [grace]] = await db.$transaction([
          db.user.findMany({ where, select: (u) => u.label }),
          db.user.findMany({ where, omit: { isAdult: true, name: true } }),
        ])
        expect(names).toEqual(['Grace#7'])
        expect(grace.label).toBe('Grace#7')
        expect(Object.keys(grace).filter((key) => /isAdult|name/.test(key))).toEqual([])
      })
    })

    test('a predicate that one hook adds survives the spread of the next', async () => {
      const client = context.client.$extends(hook(() => isActive))
      const db = extend(
        client,
        hook((where) => ({ ...where, role: 'EDITOR' })),
      )
      expect(ids(await db.user.findMany())).toEqual([3])
    })

    test('a method with a name of its own can spread `where`', async () => {
      function admins(args) {
        return this.findMany({ ...args, where: adminsOnly(args.where) })
      }
      const { user } = extend(context.client, { model: { user: { admins } } })
      expect(ids(await user.admins({ where: (u) => u.age > 40 }))).toEqual([7])
    })

    test('a method with a name of its own can overwrite AND', async () => {
      const narrow = ({ where }) => ({ where: { ...where, AND: [{ role: 'ADMIN' }] } })
      const methods = {
        admins(args) {
          return this.findMany(narrow(args))
        },
        unextended: (args) => context.client.user.findMany(narrow(args)),
      }
      const { user } = extend(context.client, { model: { user: methods } })
      expect(ids(await user.admins({ where: (u) => u.age > 40 }))).toEqual([7])
      await expect(user.unextended({ where: isAdult })).rejects.toMatchObject({
        name: 'PrismaClientValidationError',
      })
    })

    test('a method that spreads a bare predicate is refused', async () => {
      const admins = (where) => context.client.user.findMany({ where: adminsOnly(where) })
      const { user } = extend(context.client, { model: { user: { admins } } })
      await expectRefusal(context, user.admins(isAdult), 'invalid-argument')
      expect(ids(await user.admins({ age: { gt: 40 } }))).toEqual([7])
    })

    test('a hook can turn a delete into an update', async () => {
      const db = extend(context.client, {
        query: {
          user: {
            deleteMany: ({ args }) =>
              context.client.user.count({ where: { ...args.where, deletedAt: null } }),
          },
        },
      })
      expect(await db.user.deleteMany({ where: isAdult })).toBe(3)
    })

    test('a hook can wrap the query in a batch of its own', async () => {
      const db = extend(context.client, {
        query: {
          user: {
            async findMany({ args, query }) {
              const [, rows] = await context.client.$transaction([
                context.client.tag.count(),
                query(args),
              ])
              return rows
            },
          },
        },
      })
      expect(await db.user.findMany({ where: (u) => u.age > 60, select: label })).toEqual([
        'Femi#6',
      ])
    })

    test("another extension's result field can be selected and projected", async () => {
      const loud = { needs: { name: true }, compute: (u) => u.name.toUpperCase() }
      const { user } = extend(
        context.client,
        { result: { user: { loud } } },
        { computed: { user: { label } } },
      )
      const where = { id: 1 }
      expect(await user.findUnique({ where })).toMatchObject({ loud: 'ADA', label: 'Ada#1' })
      expect(await user.findUnique({ where, select: { loud: true, label: true } })).toEqual({
        loud: 'ADA',
        label: 'Ada#1',
      })
      expect(await user.findUnique({ where, select: (u) => `${u.loud}!` })).toBe('ADA!')
    })

    test('hooks and methods apply inside an interactive transaction', async () => {
      for (const tenant of [hook(adminsOnly), tenants['a method that calls $parent']]) {
        await rolledBack(extend(context.client, tenant), async (tx) => {
          await tx.$executeRawUnsafe(
            context.provider === 'postgresql'
              ? 'UPDATE "User" SET age = 99'
              : 'UPDATE User SET age = 99',
          )
          expect(
            await tx.user.findMany({ where: (u) => u.age > 90, select: (u) => u.age }),
          ).toEqual([99, 99])
        })
      }
    })
  })

  test('a second expressionify() adds to the first', async () => {
    const db = context.client
      .$extends(expressionify({ computed: { user: { label } } }))
      .$extends({})
      .$extends(expressionify({ computed: { user: { isAdult } } }))
    const ada = await db.user.findFirst({ where: (u) => u.isAdult && u.id === 1 })
    expect(ada).toMatchObject({ label: 'Ada#1', isAdult: true })
  })

  test('the client that was extended is left as it was', async () => {
    const query = context.client.user.findMany({ where: isAdult })
    await expect(query).rejects.toMatchObject({ name: 'PrismaClientValidationError' })
  })
})
