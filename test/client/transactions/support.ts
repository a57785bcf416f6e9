import { expressionify, restrict } from 'prisma-expressionify'
import { afterAll, beforeAll, beforeEach, vi } from 'vitest'
import { useSchema } from '../../support/custom-schema.js'
import { SERVERS } from '../../support/engines.js'
import { LOCK_WAITS } from '../../support/lock-waits.js'

const models = `
  model Account {
    id      Int    @id
    tenant  Int
    balance Int
    cards   Card[]
  }
  model Card {
    id        Int     @id
    accountId Int
    account   Account @relation(fields: [accountId], references: [id])
  }`

export const PATIENT = { timeout: 60_000, maxWait: 60_000 }

export const inTenant = restrict({
  account: { read: (a) => a.tenant === 1, write: (a) => a.tenant === 1 },
})

export const account = (id, tenant = 1) => ({ id, tenant, balance: 100 })

/**
 * Before each test, accounts 1 and 2 of tenant 1 hold 100. `db` has no rules, and `mine` keeps to
 * that tenant. Both use the adapter that `wrap` gives, and `client` uses the database's own.
 */
export function useAccounts(name, { wrap, relationMode } = {}) {
  const database = useSchema(name, { models, relationMode })
  beforeAll(() => {
    database.db = database.newClient(wrap).$extends(expressionify())
    database.mine = database.db.$extends(inTenant)
    database.stored = () => database.client.account.findMany({ orderBy: { id: 'asc' } })
    database.balances = async () => (await database.stored()).map(({ balance }) => balance)
  })
  beforeEach(async () => {
    await database.client.card.deleteMany()
    await database.client.account.deleteMany()
    await database.client.account.createMany({ data: [account(1), account(2)] })
  })
  return database
}

/** Gives a function that resolves once so many connections to the database wait for a lock. */
export function useLockWaits(database) {
  let observer
  beforeAll(async () => void (observer = await SERVERS[database.name].connect(database.url)))
  afterAll(() => observer?.end())
  return (count = 1) =>
    vi.waitUntil(async () => (await LOCK_WAITS[database.name](observer)) >= count, {
      interval: 5,
      timeout: 30_000,
    })
}
