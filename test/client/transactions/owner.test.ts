import { setTimeout as sleep } from 'node:timers/promises'
import { describe, expect, test } from 'vitest'
import { databases } from '../../support/databases.js'
import { account, inTenant, PATIENT, useAccounts } from './support.js'

const add = (tx, id, amount) =>
  tx.account.update({ where: { id }, data: { balance: { increment: amount } } })
const failure = (sent) =>
  sent.then(
    () => expect.unreachable(),
    (error) => error,
  )

describe.each(databases)('%s', (name) => {
  const database = useAccounts(name)

  test('a transaction that times out stores nothing, and takes no later write', async () => {
    let late
    const error = await failure(
      database.mine.$transaction(
        async (tx) => {
          await add(tx, 1, -10).catch(() => {})
          await sleep(100)
          late = await failure(add(tx, 2, 10))
        },
        { ...PATIENT, timeout: 50 },
      ),
    )
    expect(late).toMatchObject({ code: 'P2028' })
    expect(error).toMatchObject({
      code: 'P2028',
      message: expect.stringMatching(/expired.* 50 ms/),
    })
    expect(await database.balances()).toEqual([100, 100])
  })

  test('a timeout in the middle of many writes leaves none of them', async () => {
    const transaction = database.mine.$transaction(
      async (tx) => {
        for (;;) await Promise.all([add(tx, 1, 1), add(tx, 2, -1), sleep(1)])
      },
      { ...PATIENT, timeout: 50 },
    )
    await expect(transaction).rejects.toMatchObject({ code: 'P2028' })
    expect(await database.balances()).toEqual([100, 100])
  })

  test('the client of a transaction that has ended sends nothing', async () => {
    const tx = await database.mine.$transaction(async (tx) => ({ account: tx.account }), PATIENT)
    database.statements.length = 0
    await expect(add(tx, 1, 5)).rejects.toMatchObject({ code: 'P2028' })
    expect(database.statements).toEqual([])
  })

  // PGlite's adapter has no savepoints.
  describe.runIf(name !== 'pglite')('a nested transaction that fails', () => {
    const failing = (tx, work) =>
      failure(
        tx.$transaction(async (inner) => {
          await work(inner)
          throw new Error('undo')
        }),
      )

    test('is undone alone', async () => {
      await database.mine.$transaction(async (tx) => {
        await add(tx, 1, -10)
        await failing(tx, (inner) => add(inner, 2, 5))
      }, PATIENT)
      expect(await database.balances()).toEqual([90, 100])
    })

    test('fails the whole if it would undo a write of the outer client', async () => {
      const transaction = database.mine.$transaction(async (tx) => {
        await add(tx, 1, -10)
        await failing(tx, () => add(tx, 2, 10))
      }, PATIENT)
      await expect(transaction).rejects.toThrow(/would also undo a write made outside it/)
      expect(await database.balances()).toEqual([100, 100])
    })
  })

  test.runIf(name === 'postgresql' || name === 'pglite')(
    'a transaction that PostgreSQL has aborted does not report success',
    async () => {
      const transaction = database.db.$transaction(async (tx) => {
        await add(tx, 1, -10)
        await failure(tx.account.create({ data: account(2) }))
      }, PATIENT)
      await expect(transaction).rejects.toThrow(/a statement in it failed/)
      expect(await database.balances()).toEqual([100, 100])
    },
  )

  describe.runIf(name === 'mariadb')('with a row that it sees as it no longer is', () => {
    const upsertAfterRival = (options) =>
      database.db.$transaction(
        async (tx) => {
          await tx.account.findMany()
          await database.client.account.update({ where: { id: 1 }, data: { balance: 60 } })
          return tx.account.upsert({
            where: { id: 1, AND: (a) => a.balance >= 50 },
            create: account(1),
            update: { balance: { decrement: 50 } },
          })
        },
        { ...PATIENT, ...options },
      )

    test('an upsert throws conflict, and changes nothing', async () => {
      await expect(upsertAfterRival()).rejects.toMatchObject({ code: 'conflict' })
      expect(await database.balances()).toEqual([60, 100])
    })

    test('the isolation level that the error names lets it through', async () => {
      await upsertAfterRival({ isolationLevel: 'ReadCommitted' })
      expect(await database.balances()).toEqual([10, 100])
    })
  })

  describe('a batch that runs as an interactive transaction', () => {
    test('sends nothing if a later call is refused', async () => {
      const { mine } = database
      const refused = mine.account.findMany({ where: (a) => `${a.id}`.padStart(3) === '  1' })
      database.statements.length = 0
      await expect(mine.$transaction([add(mine, 1, 5), refused])).rejects.toMatchObject({
        code: 'unsupported-operation',
      })
      expect(database.statements.filter(({ sql }) => /Account/.test(sql))).toEqual([])
    })

    test('keeps its order when a hook holds up an earlier call', async () => {
      const slowed = database.mine.$extends({
        query: { account: { update: ({ args, query }) => sleep(20).then(() => query(args)) } },
      })
      const sum = slowed.account.aggregate({ _sum: { balance: true } })
      const [, total] = await slowed.$transaction([add(slowed, 1, 5), sum], PATIENT)
      expect(total).toEqual({ _sum: { balance: 205 } })
    })

    test('runs a call that it holds twice twice, as Prisma does', async () => {
      const write = add(database.mine, 1, 5)
      await database.mine.$transaction([write, write], PATIENT)
      expect(await database.balances()).toEqual([110, 100])
    })

    test('opens only after a hook has made a query of its own', async () => {
      const { mine } = database
      const update = ({ args, query }) => mine.card.count().then(() => query(args))
      const counting = mine.$extends({ query: { account: { update } } })
      await counting.$transaction([add(counting, 1, 5), add(counting, 2, 5)], PATIENT)
      expect(await database.balances()).toEqual([105, 105])
    })

    test('with an item that is no call sends nothing', async () => {
      const { mine } = database
      database.statements.length = 0
      await expect(async () => mine.$transaction([add(mine, 1, 5), 1])).rejects.toThrow('elements')
      await mine.account.count()
      expect(database.statements).toHaveLength(1)
    })

    test('may be begun by an extension on an unrestricted client', async () => {
      const { db } = database
      const $allOperations = async ({ args, query }) =>
        (await db.$transaction([db.card.count(), query(args)], PATIENT))[1]
      const mine = db.$extends({ query: { account: { $allOperations } } }).$extends(inTenant)
      expect(await add(mine, 1, 5)).toMatchObject({ balance: 105 })
      const move = mine.account.update({ where: { id: 2 }, data: { tenant: 2 } })
      await expect(move).rejects.toMatchObject({ code: 'denied' })
      // The extension would commit this write apart from the transaction.
      await expect(mine.$transaction((tx) => add(tx, 2, 5))).rejects.toMatchObject({
        code: 'unsupported-operation',
      })
      expect(await database.stored()).toEqual([{ ...account(1), balance: 105 }, account(2)])
    })
  })

  describe.each(['db', 'mine'])('a batch inside a transaction of %s', (client) => {
    const take = (tx) =>
      tx.account.update({
        where: { id: 1, AND: (a) => a.balance >= 50 },
        data: (a) => ({ balance: a.balance - 50 }),
      })

    test('is part of that transaction', async () => {
      const [, , count] = await database[client].$transaction(
        (tx) => tx.$transaction([take(tx), take(tx), tx.account.count({ where: { balance: 0 } })]),
        PATIENT,
      )
      expect([count, await database.balances()]).toEqual([1, [0, 100]])
    })

    test('is not half committed if its error is caught', async () => {
      const transaction = database[client].$transaction(async (tx) => {
        const error = await failure(tx.$transaction([take(tx), take(tx), take(tx)]))
        expect(error).toMatchObject({ code: 'P2025' })
      }, PATIENT)
      await expect(transaction).rejects.toThrow(/a batch in it failed/)
      expect(await database.balances()).toEqual([100, 100])
    })
  })

  test("invalid arguments keep Prisma's own error, and send nothing", async () => {
    database.statements.length = 0
    await expect(database.mine.account.findMany({ where: { nope: 1 } })).rejects.toMatchObject({
      name: 'PrismaClientValidationError',
    })
    expect(database.statements).toEqual([])
  })
})
