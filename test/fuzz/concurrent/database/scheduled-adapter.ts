import { statement } from '../../../support/sqlite-adapters.js'
import { FAILURES, timedOut } from './failures.js'

/**
 * The state of one run of a case. `failure` is `{ kind, at }`: the statement with that number fails.
 * `isSpared` picks the statements that are neither made to fail nor blamed for coming late.
 */
export function newTraffic(scheduler, { failure, isSpared }) {
  return { scheduler, failure, isSpared, log: [], late: [], open: new Set(), begun: 0, failable: 0 }
}

/** Sends all that an adapter is asked through the scheduler of `currentTraffic()`, and logs it. */
export function scheduled(adapter, currentTraffic) {
  return {
    provider: adapter.provider,
    adapterName: adapter.adapterName,
    async connect() {
      const inner = await adapter.connect()
      const alone = (method) => (query) => {
        const traffic = currentTraffic()
        return send(traffic, { name: '-', hasRivals: () => traffic.open.size > 0 }, query, {
          run: () => inner[method](query),
          fail: () => FAILURES.statement(inner),
        })
      }
      return {
        provider: inner.provider,
        adapterName: inner.adapterName,
        queryRaw: alone('queryRaw'),
        executeRaw: alone('executeRaw'),
        startTransaction: (level) => begin(currentTraffic(), inner, level),
        dispose: () => inner.dispose(),
        ...(inner.getConnectionInfo && { getConnectionInfo: () => inner.getConnectionInfo() }),
      }
    },
  }
}

/** A statement without `fail` is never made to fail. */
function send(traffic, connection, query, { run, fail }) {
  return traffic.scheduler.send(connection, async () => {
    const line = { connection: connection.name, sql: query.sql, args: query.args }
    traffic.log.push(line)
    connection.onWait = () => (line.waited = true)
    const mayFail = fail && !traffic.isSpared(query)
    line.isInjected = mayFail && traffic.failable++ === traffic.failure?.at
    try {
      return await (line.isInjected ? fail() : run())
    } catch (error) {
      line.error = error
      throw error
    }
  })
}

async function begin(traffic, adapter, level) {
  const connection = { name: `T${++traffic.begun}`, hasRivals: () => traffic.open.size > 1 }
  const inner = await send(traffic, connection, statement(`BEGIN ${level ?? ''}`), {
    run: () => adapter.startTransaction(level),
    fail: () => Promise.reject(timedOut()),
  })
  const { usePhantomQuery } = inner.options
  const rollBack = () =>
    usePhantomQuery ? inner.rollback() : inner.executeRaw(statement('ROLLBACK'))
  const abandon = () => rollBack().finally(() => usePhantomQuery || inner.rollback())
  traffic.open.add(abandon)
  let hasEnded = false

  function within(query, run) {
    if (hasEnded) {
      // The connection is back in its pool, where this would run in someone else's transaction.
      if (!traffic.isSpared(query)) traffic.late.push(query.sql)
      return Promise.reject(new Error('The transaction has ended.'))
    }
    // A rollback fails only when there is nothing left to roll back, which the other failures cause.
    const fail = () => FAILURES[traffic.failure.kind](inner)
    return send(traffic, connection, query, {
      run,
      fail: !query.sql.startsWith('ROLLBACK') && fail,
    })
  }
  function end(sql, run) {
    hasEnded = true
    const fail = () => rollBack().then(() => Promise.reject(timedOut()))
    const sent = send(traffic, connection, statement(sql), { run, fail: sql === 'COMMIT' && fail })
    return sent.finally(() => traffic.open.delete(abandon))
  }
  const raw = (method) => (query) => {
    const run = () => inner[method](query)
    return /^(COMMIT|ROLLBACK)$/.test(query.sql) ? end(query.sql, run) : within(query, run)
  }
  const ending = (method) => () =>
    usePhantomQuery ? end(method.toUpperCase(), () => inner[method]()) : inner[method]()
  const savepoint = (method, sql) => (name) =>
    within(statement(`${sql} ${name}`), () => inner[method](name))

  return {
    provider: inner.provider,
    adapterName: inner.adapterName,
    options: inner.options,
    queryRaw: raw('queryRaw'),
    executeRaw: raw('executeRaw'),
    commit: ending('commit'),
    rollback: ending('rollback'),
    createSavepoint: savepoint('createSavepoint', 'SAVEPOINT'),
    rollbackToSavepoint: savepoint('rollbackToSavepoint', 'ROLLBACK TO'),
    releaseSavepoint: savepoint('releaseSavepoint', 'RELEASE'),
  }
}
