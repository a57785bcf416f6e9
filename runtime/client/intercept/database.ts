import type { Adapter, AdapterConnection, Engine, Internals } from '../private/fields.js'
import type { Connection, Database, Queues } from '../transactions/database.js'
import { userTransaction } from '../transactions/owner.js'
import { createTurns, during } from '../transactions/turns.js'

/** What no adapter says about itself. */
const ADAPTERS: Record<string, { ignoresRollback?: true; opensPool?: true } | undefined> = {
  '@prisma/adapter-d1': { ignoresRollback: true },
  '@prisma/adapter-d1-http': { ignoresRollback: true },
  '@prisma/adapter-mariadb': { opensPool: true },
  '@prisma/adapter-mssql': { opensPool: true },
}

export function databaseOf(base: Internals): Database {
  const { _engine: engine, _engineConfig: config } = base
  const { adapter, activeProvider: provider = '', transactionOptions: options = {} } = config ?? {}
  const queues =
    provider === 'sqlite' ? { transactions: createTurns(), calls: createTurns() } : undefined
  if (queues) queueCalls(engine, queues)
  if (adapter) watch(adapter)
  let asked: Promise<Connection> | undefined
  const ask = async (): Promise<Connection> => {
    if (adapter) await engine.start()
    const stated =
      adapter && (watched.get(adapter) ?? (await (asked ??= askAgain(adapter, engine))))
    return (database.connection = stated ?? {})
  }
  const database: Database = {
    provider,
    options,
    hasAdapter: !!adapter,
    canRollBack: !ADAPTERS[adapter?.adapterName ?? '']?.ignoresRollback,
    // Earlier releases would start a second transaction in place of a savepoint.
    nests: base._createItxClient.length > 1,
    queues,
    connection: undefined,
    connect: ask,
    transaction: (action, given, headers = {}) => engine.transaction(action, headers, given),
    async sendSql(transaction, sql, values = []) {
      return base
        .$queryRawUnsafe(sql, ...values)
        .requestTransaction({ ...transaction, hasTurn: true })
    },
  }
  return database
}

/** The engine for our clients. The transactions that users start on those get an owner. */
export function ownedEngine(engine: Engine, database: Database): Engine {
  const transaction: Engine['transaction'] = (...step) => userTransaction(database, ...step)
  return new Proxy(engine, {
    get(target, key) {
      const value: unknown = key === 'transaction' ? transaction : Reflect.get(target, key)
      // Its methods read private fields, which a proxy does not have.
      return typeof value === 'function' ? value.bind(target) : value
    },
  })
}

/** The calls of any client that are in no interactive transaction wait while one of ours is open. */
function queueCalls(engine: Engine, queues: Queues): void {
  const turn = (): Promise<() => void> => queues.calls[queues.isWriting ? 'alone' : 'together']()
  const { request, requestBatch } = engine
  engine.request = (query, options) => {
    const send = (): Promise<unknown> => request.call(engine, query, options)
    return options.interactiveTransaction ? send() : during(turn(), send)
  }
  engine.requestBatch = (queries, options) => {
    const send = (): Promise<unknown> => requestBatch.call(engine, queries, options)
    return options.transaction?.kind === 'itx' ? send() : during(turn(), send)
  }
}

/** By adapter: what its connection has said, once there is one. Prisma does not pass that on. */
const watched = new WeakMap<Adapter, Connection | undefined>()

function watch(adapter: Adapter): void {
  if (watched.has(adapter)) return
  watched.set(adapter, undefined)
  const { connect } = adapter
  const before = Object.getOwnPropertyDescriptor(adapter, 'connect')
  async function watching(this: Adapter): Promise<AdapterConnection> {
    const connection = await connect.call(this)
    watched.set(adapter, statedBy(connection))
    return connection
  }
  if (!Reflect.set(adapter, 'connect', watching) || adapter.connect === watching) return
  // A proxy has passed the assignment on to the adapter that it wraps, which would now call it.
  if (before) Reflect.defineProperty(adapter, 'connect', before)
  else Reflect.deleteProperty(adapter, 'connect')
}

function statedBy(connection: AdapterConnection): Connection {
  return { ...connection.getConnectionInfo?.() }
}

/** For a client that had connected before it was extended. */
async function askAgain(adapter: Adapter, engine: Engine): Promise<Connection> {
  // An adapter that owns a pool of the user's connects only once. It has Prisma's usual limits.
  const connection = await adapter.connect().catch(() => undefined)
  if (!connection) return {}
  const stated = statedBy(connection)
  const close = (): Promise<void> => Promise.resolve(connection.dispose()).catch(() => {})
  // Otherwise the two connections may share a pool or a file, which must stay open for now.
  if (ADAPTERS[adapter.adapterName ?? '']?.opensPool) await close()
  else {
    const { stop } = engine
    engine.stop = () => {
      engine.stop = stop
      return engine.stop().finally(close)
    }
  }
  return stated
}
