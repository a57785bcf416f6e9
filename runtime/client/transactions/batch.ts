import type { Transaction } from '../private/fields.js'
import type { Database } from './database.js'
import { inTurn, userTransaction } from './owner.js'

// Prisma prepares every call of a batch, and lets each wait at a lock until all have come. We give
// them a lock of our own. If one of them needs further queries, an interactive transaction is opened
// then, and they go on in it one by one. So a refusal still comes before any statement, and it does
// not matter which client or extension began the batch.

interface Member {
  readonly transaction: Transaction
  readonly start: () => void
  readonly sent: () => Promise<unknown>
}

interface Batch {
  readonly members: Member[]
  outcome?: Promise<void>
}

/** By Prisma's lock: the batches whose calls are still coming. */
const gathering = new WeakMap<object, Batch>()

/** Gives the result of one call of a batch, once the whole batch has ended. */
export async function inBatch(
  database: Database,
  given: Transaction,
  send: (transaction: Transaction) => Promise<unknown>,
): Promise<unknown> {
  const prismasLock = given.lock!
  let turn: Promise<void> | undefined
  let outcome: Promise<void> | undefined
  const join = (start: () => void, fail: (error: unknown) => void): void => {
    const batch = gathering.get(prismasLock) ?? { members: [] }
    gathering.set(prismasLock, batch)
    batch.members.push({ transaction, start, sent: () => sent })
    outcome = Promise.resolve(prismasLock).then(() => {
      if (!batch.outcome) gathering.delete(prismasLock)
      return (batch.outcome ??= run(database, batch.members))
    })
    outcome.catch(fail)
  }
  // oxlint-disable-next-line unicorn/no-thenable -- Like Prisma's, it counts those who wait for it.
  const lock: PromiseLike<void> = { then: (...next) => (turn ??= new Promise(join)).then(...next) }
  const transaction = { ...given, lock }
  const sent = send(transaction)
  try {
    const result = await sent
    await lock
    await outcome
    return result
  } catch (error) {
    await outcome?.catch(() => {})
    throw error
  }
}

async function run(database: Database, members: Member[]): Promise<void> {
  if (!members.some(({ transaction }) => transaction.isInteractive)) {
    return members.forEach(({ start }) => start())
  }
  members.sort((a, b) => a.transaction.index! - b.transaction.index!)
  const { options } = database
  const {
    isolationLevel,
    maxWait = options.maxWait,
    timeout = options.timeout,
  } = members[0]!.transaction
  const opened = await userTransaction(database, 'start', {}, { isolationLevel, maxWait, timeout })
  const open = { ...(opened as { id: unknown }), kind: 'itx' } as const
  try {
    await inTurn(database, open, async () => {
      for (const { transaction, start, sent } of members) {
        // Prisma reads the transaction again once the lock has opened.
        Object.assign(transaction, open)
        start()
        await sent().catch((cause: unknown) => {
          // By this index, Prisma knows to report the error of the call itself.
          const batchRequestIdx = transaction.index
          throw Object.assign(new Error('Another call in the batch has failed.', { cause }), {
            batchRequestIdx,
          })
        })
      }
    })
    await userTransaction(database, 'commit', {}, open)
  } catch (error) {
    await userTransaction(database, 'rollback', {}, open).catch(() => {})
    throw error
  }
}
