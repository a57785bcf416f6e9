import { ExpressionifyError } from '../../ir/error.js'
import type { Provider } from '../../ir/model.js'
import { DIALECTS } from '../../targets/prisma/dialect.js'
import type { Site } from '../call/site.js'
import { isUpsert } from '../operations.js'
import type { Transaction } from '../private/fields.js'
import {
  codeOf,
  isConflictOfSql,
  NO_LIMIT,
  type Connection,
  type Database,
  type Queues,
} from './database.js'
import { inTurn, noteSuccess, request, undoingOnError, type Owner } from './owner.js'
import { during } from './turns.js'

/** The way by which one call, and the queries that we make for it, reach Prisma. */
export interface Route {
  readonly database: Database
  /** The caller's. */
  readonly transaction: Transaction | undefined
  /** Another extension has taken the call out of its transaction, so a write would outlast that. */
  readonly isMoved: boolean
  send(call: Site, transaction: Transaction | undefined): Promise<unknown>
}

/** Where the statements of one call go. */
export interface Session {
  /** `batch` has no place for a further query. In `atomic`, a failure undoes all that was sent. */
  readonly within: 'nothing' | 'batch' | 'transaction' | 'atomic'
  readonly canRollBack: boolean
  /** The most values that Prisma binds in one statement. */
  readonly bindLimit: number
  /** The schema of PostgreSQL in which the tables are, if the adapter names one. */
  readonly namespace: string | undefined
  /** Whether a read may show a row as it was, even after the row has been locked. */
  readonly mayReadOldRows: boolean
  /** Hands a call to Prisma as it is. */
  send(call: Site): Promise<unknown>
  /** Only in `atomic`. */
  sendSql(sql: string, values: unknown[]): Promise<unknown>
  /** Tells of statements that took effect within a call that then failed. */
  noteWritten(): void
  /** All of `work` takes effect, or none. `call` is the write that needs this. */
  atomically<T>(call: Site, work: (session: Session) => Promise<T>): Promise<T>
}

/** The steps that are left for a call. */
export type Send = (call: Site, session: Session) => Promise<unknown>

/**
 * Runs `work` once the call has its turn in its transaction, and the adapter's limits are known.
 * `needsQueries` says whether a batch must make room for further queries.
 */
export function inSession<T>(
  route: Route,
  call: Site,
  work: (session: Session) => Promise<T>,
  needsQueries: () => boolean,
): Promise<T> {
  const { database, transaction } = route
  if (transaction?.kind === 'batch' && database.canRollBack && !route.isMoved && needsQueries())
    transaction.isInteractive = true
  const start = async (owner?: Owner): Promise<T> =>
    work(sessionOf(route, database.connection ?? (await database.connect()), owner))
  const { reads, finds } = call.operation
  if (!transaction && !reads && database.queues) return writeAlone(database.queues, start)
  if (transaction?.kind !== 'itx') return start()
  const inItsTurn = async (owner: Owner): Promise<T> => {
    const result = await start(owner)
    if (!reads) noteSuccess(owner, transaction)
    return result
  }
  return inTurn(database, transaction, inItsTurn, reads && finds === 'unique')
}

/** Otherwise the write could join another's transaction and be rolled back with it, or the reverse. */
function writeAlone<T>(queues: Queues, write: () => Promise<T>): Promise<T> {
  return during(queues.transactions.alone(), () => {
    queues.isWriting = true
    return write().finally(() => (queues.isWriting = false))
  })
}

function sessionOf(route: Route, connection: Connection, owner: Owner | undefined): Session {
  const { database, transaction: callers } = route
  const { provider, canRollBack, hasAdapter, options } = database
  const isBatch = !!callers?.isInteractive
  const guarded = <T>(send: () => Promise<T>): Promise<T> =>
    owner ? request(owner, send) : isBatch ? Promise.resolve(callers.lock).then(send) : send()
  // By default MySQL shows a transaction the rows as they were, even one whose change it has waited for.
  const isolationLevel =
    options.isolationLevel ?? (provider === 'mysql' ? 'ReadCommitted' : undefined)
  let hasWritten = false

  const session = (within: Session['within'], transaction: Transaction | undefined): Session => ({
    within,
    canRollBack,
    bindLimit: connection.maxBindValues ?? DIALECTS[provider as Provider].bindLimit,
    namespace: connection.schemaName ?? (hasAdapter ? 'public' : undefined),
    mayReadOldRows: provider === 'mysql' && (!!callers || isolationLevel !== 'ReadCommitted'),
    send(call) {
      const sent = guarded(() => route.send(call, transaction))
      return call.operation.reads ? sent : sent.then((result) => ((hasWritten = true), result))
    },
    sendSql: (sql, values) =>
      guarded(() => database.sendSql(transaction!, sql, values)).catch((error: unknown) => {
        // The caller has made no raw query, and tries a transaction again by this code.
        throw isConflictOfSql(error) ? Object.assign(error as Error, { code: 'P2034' }) : error
      }),
    noteWritten: () => void (hasWritten = true),
    async atomically(call, work) {
      if (within === 'atomic') return work(this)
      if (within === 'batch') throw notInBatch(call)
      if (!canRollBack) throw cannotRollBack(call)
      // Prisma gives the transactions that it starts for one call no time limit either.
      const limits = hasAdapter ? { maxWait: NO_LIMIT, timeout: NO_LIMIT } : options
      const attempt = (): ReturnType<typeof work> =>
        owner
          ? undoingOnError(
              owner,
              () => work(session('atomic', callers)),
              () => hasWritten,
            )
          : inOwnTransaction(database, call, { ...limits, isolationLevel }, (own) =>
              work(session('atomic', own)),
            )
      if (!isUpsert(call.operation)) return attempt()
      // Another transaction may create the row after we have looked for it. Then it is there to update.
      return attempt().catch((error: unknown) =>
        codeOf(error) === 'P2002'
          ? attempt().catch(() => Promise.reject(error))
          : Promise.reject(error),
      )
    },
  })
  if (isBatch) return session('atomic', callers)
  return session(owner ? 'transaction' : callers ? 'batch' : 'nothing', callers)
}

function inOwnTransaction<T>(
  database: Database,
  call: Site,
  options: object,
  work: (transaction: Transaction) => Promise<T>,
): Promise<T> {
  const run = async (): Promise<T> => {
    const opened = (await database.transaction('start', options).catch((error: unknown) => {
      // Neon's HTTP adapter says so only now.
      throw /Transactions are not supported/i.test(String(error)) ? cannotRollBack(call) : error
    })) as { id: unknown }
    try {
      const result = await work({ kind: 'itx', ...opened })
      await database.transaction('commit', opened)
      return result
    } catch (error) {
      await database.transaction('rollback', opened).catch(() => {})
      throw error
    }
  }
  return database.queues ? during(database.queues.calls.alone(), run) : run()
}

export function notInBatch({ model, operation }: Site): ExpressionifyError {
  return new ExpressionifyError(
    'unsupported-operation',
    `This ${operation.name} on ${model.name} takes queries of its own, and this batch transaction has no place for them.`,
    'Use an interactive transaction, and no extension that wraps each call in a batch.',
  )
}

function cannotRollBack({ model, operation }: Site): ExpressionifyError {
  return new ExpressionifyError(
    'unsupported-operation',
    `This ${operation.name} on ${model.name} takes several statements, and this driver adapter cannot roll back a transaction. Nothing was sent.`,
    'Use an adapter that has transactions, or a write that is one statement: docs/databases.md says which those are.',
  )
}
