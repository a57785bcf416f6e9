import { randomBytes } from 'node:crypto'
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { root, unlessFresh } from '../../scripts/fresh.js'

const uniqueName = () => `expressionify_${randomBytes(6).toString('hex')}`

async function sqlite(ddl) {
  const { PrismaLibSql } = await import('@prisma/adapter-libsql')
  // A file, because libSQL opens a new connection after each transaction.
  const folder = mkdtempSync(join(tmpdir(), 'expressionify-'))
  const url = `file:${join(folder, 'test.db')}`
  const adapter = new PrismaLibSql({ url, intMode: 'bigint' })
  const connection = await adapter.connect()
  await connection.executeScript(`PRAGMA journal_mode = WAL; BEGIN; ${ddl} COMMIT;`)
  await connection.dispose()
  return { adapter, url, drop: () => rmSync(folder, { recursive: true, force: true }) }
}

/** PGlite takes seconds to start, so one that a suite is done with is emptied for the next. */
const idlePGlites = []

async function pglite(ddl) {
  const { PrismaPGlite } = await import('pglite-prisma-adapter')
  const driver = idlePGlites.pop() ?? (await startPGlite())
  await driver.exec(ddl)
  // PGlite binds a list of enums only once it has seen the type.
  await driver.refreshArrayTypes()
  const drop = async () => {
    await driver.exec('ROLLBACK; RESET ALL')
    const { rows } = await driver.query(
      `SELECT quote_ident(nspname) AS name FROM pg_namespace WHERE nspname !~ '^(pg_|information_schema$)'`,
    )
    await driver.exec(`DROP SCHEMA ${rows.map(({ name }) => name)} CASCADE; CREATE SCHEMA public`)
    idlePGlites.push(driver)
  }
  return { adapter: new PrismaPGlite(driver), driver, drop }
}

async function startPGlite() {
  const { PGlite } = await import('@electric-sql/pglite')
  // Most of PGlite's start is initdb, so its result is kept.
  const dump = 'node_modules/.cache/expressionify/pglite.tar'
  const inputs = ['node_modules/@electric-sql/pglite/package.json']
  await unlessFresh({ name: 'pglite', inputs, outputs: [dump] }, async () => {
    const empty = await PGlite.create()
    const tar = await empty.dumpDataDir('none')
    writeFileSync(join(root, dump), new Uint8Array(await tar.arrayBuffer()))
    await empty.close()
  })
  return PGlite.create({ loadDataDir: new Blob([readFileSync(join(root, dump))]) })
}

async function postgresql(ddl) {
  const { PrismaPg } = await import('@prisma/adapter-pg')
  const { url, drop } = await createOnServer('postgresql', ddl)
  return { adapter: new PrismaPg({ connectionString: url }), url, drop }
}

async function mariadb(ddl) {
  const { PrismaMariaDb } = await import('@prisma/adapter-mariadb')
  const { url, drop } = await createOnServer('mariadb', ddl)
  return { adapter: new PrismaMariaDb({ ...mariadbOptions(url), connectionLimit: 5 }), url, drop }
}

export function mariadbOptions(url) {
  const { hostname, port, username, password, pathname } = new URL(url)
  return {
    host: hostname,
    port: Number(port || 3306),
    user: decodeURIComponent(username),
    password: decodeURIComponent(password),
    database: pathname.slice(1) || undefined,
  }
}

export const SERVERS = {
  postgresql: {
    variable: 'TEST_POSTGRESQL_URL',
    dropOptions: 'WITH (FORCE)',
    async connect(url) {
      const { default: pg } = await import('pg')
      const client = new pg.Client({ connectionString: url, connectionTimeoutMillis: 20_000 })
      await client.connect()
      return client
    },
  },
  mariadb: {
    variable: 'TEST_MARIADB_URL',
    dropOptions: '',
    async connect(url) {
      const { createConnection } = await import('mariadb')
      const options = { multipleStatements: true, connectTimeout: 20_000 }
      return createConnection({ ...mariadbOptions(url), ...options })
    },
  },
}

export async function runOnServer(name, sql, url = process.env[SERVERS[name].variable]) {
  const { variable, connect } = SERVERS[name]
  if (!url) throw new Error(`Set ${variable} to test on ${name}.`)
  const connection = await connect(url).catch((cause) => {
    throw new Error(`Cannot reach the ${name} server in ${variable}: ${cause.message}`, { cause })
  })
  try {
    await connection.query(sql)
  } finally {
    await connection.end()
  }
}

async function createOnServer(name, ddl) {
  const { variable, dropOptions } = SERVERS[name]
  const database = uniqueName()
  await runOnServer(name, `CREATE DATABASE ${database}`)
  const drop = () => runOnServer(name, `DROP DATABASE ${database} ${dropOptions}`)
  const url = Object.assign(new URL(process.env[variable]), { pathname: database }).href
  await runOnServer(name, ddl, url).catch(async (error) => {
    await drop()
    throw error
  })
  return { url, drop }
}

/** `create(ddl)` makes a database that nothing else uses. */
export const ENGINES = {
  sqlite: { provider: 'sqlite', create: sqlite },
  pglite: { provider: 'postgresql', create: pglite },
  postgresql: { provider: 'postgresql', create: postgresql },
  mariadb: { provider: 'mysql', create: mariadb },
}
