import { ExpressionifyError } from '../../ir/error.js'
import { CALLS, operationIn } from '../operations.js'
import type { Lazy, Transaction } from '../private/fields.js'
import type { Database } from './database.js'
import { inTurn } from './owner.js'

/**
 * Runs the calls of a batch in an interactive transaction, one after another. As in Prisma's own
 * batch, all are prepared before the first is sent, so a refusal comes before any statement.
 */
export function runBatch(
  database: Database,
  transaction: Transaction,
  calls: readonly Lazy[],
): Promise<unknown[]> {
  if (calls.length === 0) return Promise.resolve([])
  const distinct = [...new Set(calls)]
  const writes = calls.filter(({ spec }) => spec && !operationIn(CALLS, spec.action)?.reads)
  if (new Set(writes).size < writes.length) {
    throw new ExpressionifyError(
      'invalid-argument',
      'This batch holds the same write twice, and could run it only once.',
      'Call the method anew for each place in the list.',
    )
  }
  return inTurn(database, transaction, async () => {
    const results = new Map<Lazy, Promise<unknown>>()
    const allPrepared = new Promise<void>((resolve, reject) => {
      const preparing = new Set(distinct)
      let earlier: Promise<unknown> = Promise.resolve()
      for (const call of distinct) {
        const before = earlier
        const isPrepared = (): void => {
          if (preparing.delete(call) && preparing.size === 0) resolve()
        }
        const ready = async (): Promise<void> => {
          isPrepared()
          await before.then(() => allPrepared)
        }
        const result = Promise.resolve(call.requestTransaction({ ...transaction, ready }))
        results.set(call, result)
        result.then(isPrepared, reject)
        earlier = Promise.all([before, result])
        earlier.catch(() => {})
      }
    })
    await Promise.allSettled([allPrepared, ...results.values()])
    return Promise.all(calls.map((call) => results.get(call)))
  })
}
