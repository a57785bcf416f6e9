import { withSql } from 'prisma-expressionify/sql'
import { describe, expect, test } from 'vitest'
import { databases } from '../../support/databases.js'
import { account, PATIENT, useAccounts } from './support.js'

const add = (tx, id, amount) =>
  tx.account.update({ where: { id }, data: { balance: { increment: amount } } })

describe.each(databases)('%s', (name) => {
  const database = useAccounts(name)

  test('a restricted transaction that rejects beside a write under way stores nothing', async () => {
    let writes
    const transaction = database.mine.$transaction(async (tx) => {
      await add(tx, 1, -10)
      writes = [add(tx, 99, 5), add(tx, 2, 5)]
      await Promise.all(writes)
    }, PATIENT)
    await expect(transaction).rejects.toMatchObject({ code: 'P2025' })
    await Promise.allSettled(writes)
    expect(await database.balances()).toEqual([100, 100])
  })

  // PGlite's adapter has no savepoints, so there a denied write rolls the whole transaction back.
  test.runIf(name !== 'pglite')(
    'a transaction that resolves beside a denied write keeps the writes that it awaited',
    async () => {
      let denied
      await database.mine.$transaction(async (tx) => {
        await add(tx, 1, -10)
        denied = tx.account.update({ where: { id: 2 }, data: { tenant: 2 } }).catch((it) => it)
      }, PATIENT)
      expect(await denied).toMatchObject({ code: 'denied' })
      expect(await database.stored()).toEqual([{ ...account(1), balance: 90 }, account(2)])
    },
  )
})

describe.each(databases)('without rules: %s', (name) => {
  const database = useAccounts(name, { wrap: withSql })

  test('a transaction that rejects beside an upsert from a function stores nothing', async () => {
    let writes
    const transaction = database.db.$transaction(async (tx) => {
      await add(tx, 1, -10)
      writes = [
        add(tx, 99, 5),
        tx.account.upsert({
          where: { id: 2 },
          create: account(2),
          update: (a) => ({ balance: a.balance * 2 + 5 }),
        }),
      ]
      await Promise.all(writes)
    }, PATIENT)
    await expect(transaction).rejects.toMatchObject({ code: 'P2025' })
    await Promise.allSettled(writes)
    expect(await database.balances()).toEqual([100, 100])
  })
})
