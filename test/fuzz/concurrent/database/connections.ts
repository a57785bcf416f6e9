// For each database: an adapter for the calls, and a connection of its own that watches them.
import { mariadbOptions, SERVERS } from '../../../support/engines.js'
import { LOCK_WAITS } from '../../../support/lock-waits.js'
import { statement } from '../../../support/sqlite-adapters.js'

/** More than a case can use at once, since the scheduler cannot see a wait for a connection. */
const POOL_SIZE = 10

async function sqlite(url) {
  const { PrismaLibSql } = await import('@prisma/adapter-libsql')
  const adapter = new PrismaLibSql({ url })
  const observer = await adapter.connect()
  await observer.executeScript('PRAGMA synchronous = OFF')
  return {
    adapter,
    select: async (sql) => (await observer.queryRaw(statement(sql))).rows,
    runScript: (sql) => observer.executeScript(sql),
    close: () => observer.dispose(),
  }
}

async function postgresql(url) {
  const { PrismaPg } = await import('@prisma/adapter-pg')
  const { default: pg } = await import('pg')
  const observer = await SERVERS.postgresql.connect(url)
  const select = async (text) => (await observer.query({ text, rowMode: 'array' })).rows
  await observer.query('SET synchronous_commit = off')
  const [[isSuperuser]] = await select('SHOW is_superuser')
  const settings = [
    'synchronous_commit=off',
    // Rows are then met in the order of their keys, wherever earlier cases left room for them.
    'enable_seqscan=off',
    'enable_bitmapscan=off',
    'jit=off',
    // Any other account waits a second for each deadlock.
    ...(isSuperuser === 'on' ? ['deadlock_timeout=1ms'] : []),
  ]
  const options = settings.map((setting) => `-c ${setting}`).join(' ')
  const pool = new pg.Pool({ connectionString: url, max: POOL_SIZE, options })
  // The pool ends before its sockets have closed, so dropping the database may cut one off.
  pool.on('error', () => {})
  return {
    adapter: new PrismaPg(pool),
    select,
    runScript: (sql) => observer.query(sql),
    countLockWaits: () => LOCK_WAITS.postgresql(observer),
    close: () => Promise.all([observer.end(), pool.end()]),
  }
}

async function mariadb(url) {
  const { PrismaMariaDb } = await import('@prisma/adapter-mariadb')
  const { createPool } = await import('mariadb')
  const observer = await SERVERS.mariadb.connect(url)
  const pool = createPool({ ...mariadbOptions(url), connectionLimit: POOL_SIZE })
  return {
    adapter: new PrismaMariaDb(pool),
    select: (sql) => observer.query({ sql, rowsAsArray: true }),
    runScript: (sql) => observer.query(sql),
    countLockWaits: () => LOCK_WAITS.mariadb(observer),
    close: () => Promise.all([observer.end(), pool.end()]),
  }
}

export const CONNECT = { sqlite, postgresql, mariadb }
