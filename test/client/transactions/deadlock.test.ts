import { describe, expect, test } from 'vitest'
import { databases } from '../../support/databases.js'
import { account, PATIENT, useAccounts, useLockWaits } from './support.js'

const empty = (tx, id) => tx.account.updateMany({ where: { id }, data: { balance: 0 } })

// MariaDB ends the whole transaction, and commits each later statement on that connection.
describe.runIf(databases.includes('mariadb'))('after a deadlock that is caught', () => {
  const database = useAccounts('mariadb')
  const untilWaiting = useLockWaits(database)

  /** Runs `then` in a restricted transaction that has just lost a deadlock. Gives its outcome. */
  async function afterDeadlock(then) {
    let outcome, deadlock
    await database.client.$transaction(async (rival) => {
      // The server gives up the transaction that has written less.
      const cards = Array.from({ length: 50 }, (_, id) => ({ id, accountId: 2 }))
      await rival.card.createMany({ data: cards })
      await empty(rival, 2)
      const transaction = database.mine.$transaction(async (tx) => {
        await empty(tx, 1)
        deadlock = await empty(tx, 2).catch((error) => error)
        await then(tx)
      }, PATIENT)
      outcome = Promise.allSettled([transaction])
      await untilWaiting()
      await rival.account.updateMany({ where: { id: 1 }, data: { balance: 7 } })
    }, PATIENT)
    const [{ status }] = await outcome
    expect(deadlock).toMatchObject({ code: 'P2034' })
    return status
  }

  test('a row for another tenant is not stored', async () => {
    const status = await afterDeadlock((tx) => tx.account.create({ data: account(3, 2) }))
    expect(status).toBe('rejected')
    expect(await database.balances()).toEqual([7, 0])
  })

  test('the transaction rejects, and a later write is not committed by itself', async () => {
    const status = await afterDeadlock((tx) => tx.account.create({ data: account(3) }))
    expect(await database.balances()).toEqual([7, 0])
    expect(status).toBe('rejected')
  })
})
