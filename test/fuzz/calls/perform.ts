import { PATIENT } from './tables.js'

export const TRANSACTION_CONTROL = /^(BEGIN|COMMIT|ROLLBACK|SAVEPOINT|RELEASE|SET TRANSACTION)/

/**
 * Makes the calls of a case, and gives `{ results }` or `{ error, sent }`. `sent` holds the
 * statements of the call that failed, or of the whole batch.
 */
export async function perform({ client, calls }, grouping, statements) {
  const inTurn = async (db) => {
    const results = []
    for (const call of calls) {
      statements.length = 0
      results.push(await call(db))
    }
    return results
  }
  const together = async () => {
    const settled = await Promise.allSettled(calls.map((call) => call(client)))
    const failed = settled.filter(({ status }) => status === 'rejected')
    if (failed.length === 0) return settled.map(({ value }) => value)
    // The statements cannot be told apart, so the call that failed is made again alone.
    await inTurn(client)
    throw failed[0].reason
  }
  const ways = {
    alone: () => inTurn(client),
    interactive: () => client.$transaction(inTurn, PATIENT),
    batch: () =>
      client.$transaction(
        calls.map((call) => call(client)),
        PATIENT,
      ),
    together,
  }

  statements.length = 0
  try {
    return { results: await ways[grouping]() }
  } catch (error) {
    return { error, sent: statements.filter(({ sql }) => !TRANSACTION_CONTROL.test(sql)) }
  }
}
