import { expressionify, restrict } from 'prisma-expressionify'
import { beforeAll, describe, expect, test } from 'vitest'
import { databases } from '../../support/databases.js'
import { SERVERS } from '../../support/engines.js'
import { account, inTenant, PATIENT, useAccounts, useLockWaits } from '../transactions/support.js'

const servers = databases.filter((name) => SERVERS[name])
const settings = servers.flatMap((name) => ['foreignKeys', 'prisma'].map((mode) => [name, mode]))

const MOVED = { tenant: 2 }
const EMPTIED = { balance: 0 }

describe.each(settings)('a write that waits for its row: %s, %s', (name, relationMode) => {
  const database = useAccounts(name, { relationMode })
  const untilWaiting = useLockWaits(database)
  const clients = {}
  beforeAll(() => {
    clients['read and write rules'] = database.mine
    clients['a read rule'] = database.db.$extends(
      restrict({ account: { read: (a) => a.tenant === 1 } }),
    )
  })

  /** Another connection changes account 1, and commits once `waiters` of ours wait for the row. */
  async function overtaken(data, write, waiters = 1) {
    let settled
    await database.client.$transaction(async (rival) => {
      await rival.account.updateMany({ where: { id: 1 }, data })
      settled = write().catch((error) => error)
      await untilWaiting(waiters)
    }, PATIENT)
    return settled
  }
  const expectOnlyRival = async (data) =>
    expect(await database.stored()).toEqual([{ ...account(1), ...data }, account(2)])

  describe.each([{}, { limit: 1 }])('%o', (limit) => {
    describe.each(['read and write rules', 'a read rule'])('under %s', (rules) => {
      test('updateMany passes over a row that has left the tenant', async () => {
        const result = await overtaken(MOVED, () =>
          clients[rules].account.updateMany({ where: { id: 1 }, data: { balance: 5 }, ...limit }),
        )
        await expectOnlyRival(MOVED)
        expect(result).toEqual({ count: 0 })
      })

      test('deleteMany passes over a row that has left the tenant', async () => {
        const result = await overtaken(MOVED, () =>
          clients[rules].account.deleteMany({ where: { id: 1 }, ...limit }),
        )
        await expectOnlyRival(MOVED)
        expect(result).toEqual({ count: 0 })
      })
    })

    test('a guarded withdrawal passes over a balance that was emptied', async () => {
      const result = await overtaken(EMPTIED, () =>
        database.db.account.updateMany({
          where: (a) => a.id === 1 && a.balance >= 100,
          data: (a) => ({ balance: a.balance - 100 }),
          ...limit,
        }),
      )
      await expectOnlyRival(EMPTIED)
      expect(result).toEqual({ count: 0 })
    })

    test('a guarded deleteMany passes over a balance that was emptied', async () => {
      const result = await overtaken(EMPTIED, () =>
        database.db.account.deleteMany({ where: (a) => a.id === 1 && a.balance >= 100, ...limit }),
      )
      await expectOnlyRival(EMPTIED)
      expect(result).toEqual({ count: 0 })
    })
  })

  test('updateMany writes the other rows, and is not denied for the one that has left', async () => {
    const result = await overtaken(MOVED, () =>
      database.mine.account.updateMany({ data: { balance: 5 } }),
    )
    expect(result).toEqual({ count: 1 })
    expect(await database.balances()).toEqual([100, 5])
  })

  test('of 20 withdrawals of 50 from 100, two report success', async () => {
    const withdraw = () =>
      database.db.account.update({
        where: { id: 1, AND: (a) => a.balance >= 50 },
        data: (a) => ({ balance: a.balance - 50 }),
      })
    const withdrawAll = () => Promise.allSettled(Array.from({ length: 20 }, withdraw))
    // More wait than the balance can pay, and each of them has seen it at 100.
    const outcomes = await overtaken({ balance: 100 }, withdrawAll, 3)

    const results = outcomes.map(({ value, reason }) => String(value?.balance ?? reason.code))
    expect(results.sort()).toEqual(['0', '50', ...Array(18).fill('P2025')])
    expect(await database.balances()).toEqual([0, 100])
  })

  test('a guarded delete does not find a balance that was emptied', async () => {
    const result = await overtaken(EMPTIED, () =>
      database.db.account.delete({ where: { id: 1, AND: (a) => a.balance >= 100 } }),
    )
    await expectOnlyRival(EMPTIED)
    expect(result).toMatchObject({ code: 'P2025' })
  })

  test('delete does not find a row that has left the tenant', async () => {
    const result = await overtaken(MOVED, () => database.mine.account.delete({ where: { id: 1 } }))
    await expectOnlyRival(MOVED)
    expect(result).toMatchObject({ code: 'P2025' })
  })
})

/** Runs `between` once, after the first query has been answered and before Prisma gets the answer. */
function afterFirstQuery(adapter, between) {
  let isFirst = true
  const intercept = (queryable) => {
    const { queryRaw, startTransaction } = queryable
    queryable.queryRaw = async (query) => {
      const answer = await queryRaw.call(queryable, query)
      if (!isFirst) return answer
      isFirst = false
      await between()
      return answer
    }
    if (startTransaction)
      queryable.startTransaction = (level) =>
        startTransaction.call(queryable, level).then(intercept)
    return queryable
  }
  const { provider, adapterName } = adapter
  return { provider, adapterName, connect: () => adapter.connect().then(intercept) }
}

// PGlite has no second connection.
describe.each(databases.filter((name) => name !== 'pglite'))('a read: %s', (name) => {
  const database = useAccounts(name)

  test('a required include does not return a row that was hidden meanwhile', async () => {
    const { client } = database
    await client.card.createMany({ data: [1, 2].map((id) => ({ id, accountId: id })) })
    const move = () => client.account.updateMany({ where: { id: 1 }, data: MOVED })
    const mine = database
      .newClient((adapter) => afterFirstQuery(adapter, move))
      .$extends(expressionify())
      .$extends(inTenant)

    const cards = await mine.card.findMany({ include: { account: true }, orderBy: { id: 'asc' } })

    expect(await database.stored()).toEqual([account(1, 2), account(2)])
    // The read may count as before the move, or as after it.
    expect([[account(1), account(2)], [account(2)]]).toContainEqual(cards.map((it) => it.account))
  })
})
