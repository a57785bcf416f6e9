import { statement } from '../../../support/sqlite-adapters.js'

const adapterError = (cause) =>
  Object.assign(new Error('injected failure'), { name: 'DriverAdapterError', cause })

export const timedOut = () => adapterError({ kind: 'SocketTimeout' })

/** The database itself fails, so that PostgreSQL aborts the transaction as after any error. */
const failStatement = (queryable) => queryable.executeRaw(statement('SELECT injected_failure()'))

/** The worst that an error does to a transaction on each database, and that error. */
const FATAL = {
  postgres: { sql: 'SELECT injected_failure()', cause: { kind: 'TransactionWriteConflict' } },
  // After a deadlock or a full disk there is no transaction, and each later statement is committed.
  mysql: { sql: 'ROLLBACK', cause: { kind: 'TransactionWriteConflict' } },
  sqlite: {
    sql: 'ROLLBACK',
    cause: { kind: 'sqlite', extendedCode: 13, message: 'database or disk is full' },
  },
}

async function failTransaction(transaction) {
  const { sql, cause } = FATAL[transaction.provider]
  await transaction.executeRaw(statement(sql)).catch(() => {})
  throw adapterError(cause)
}

/** What is done in place of a statement of a transaction. */
export const FAILURES = { statement: failStatement, transaction: failTransaction }
