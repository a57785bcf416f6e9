import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, beforeAll } from 'vitest'
import { recordStatements } from '../../playground/src/record-statements.js'
import { seed as seedRows } from '../../prisma/seed.js'
import { root } from '../../scripts/fresh.js'
import { schemaFor } from '../../scripts/generate.js'
import { ENGINES, SERVERS } from './engines.js'

export { schemaFor }

const CLIENTS = {
  sqlite: () => import('../../prisma/generated/sqlite/client.js'),
  postgresql: () => import('../../prisma/generated/postgresql/client.js'),
  mysql: () => import('../../prisma/generated/mysql/client.js'),
}

/** SQLite, PGlite and each server whose URL is set. TEST_DATABASES=sqlite,mariadb picks some. */
export const databases =
  process.env.TEST_DATABASES?.split(',') ??
  Object.keys(ENGINES).filter((name) => !SERVERS[name] || process.env[SERVERS[name].variable])

export const providerOf = (name) => ENGINES[name].provider

/** A new database with the tables of prisma/schema.prisma, and a plain client on it. */
export async function openDatabase(name, { seed = true, wrapAdapter = (same) => same } = {}) {
  const { provider, create } = ENGINES[name]
  const { PrismaClient, Prisma } = await CLIENTS[provider]()
  const ddl = readFileSync(join(root, `prisma/migrations/${provider}.sql`), 'utf8')
  const { adapter, url, driver, drop } = await create(ddl)
  const statements = recordStatements(adapter)

  const clients = []
  const newClient = (wrap = wrapAdapter, options = {}) => {
    clients.push(new PrismaClient({ adapter: wrap(adapter), ...options }))
    return clients.at(-1)
  }
  const close = async () => {
    for (const client of clients) await client.$disconnect()
    await drop()
  }

  try {
    const client = newClient()
    if (seed) await seedRows(client, provider)
    statements.length = 0
    const schema = schemaFor(provider)
    const generated = { PrismaClient, Prisma, schema }
    return {
      name,
      provider,
      client,
      statements,
      adapter,
      url,
      driver,
      newClient,
      close,
      ...generated,
    }
  } catch (error) {
    await close()
    throw error
  }
}

/** `openDatabase` for the enclosing suite. The result is filled in before its first test. */
export function useDatabase(name, options) {
  const database = { name, provider: providerOf(name) }
  beforeAll(async () => void Object.assign(database, await openDatabase(name, options)))
  afterAll(() => database.close?.())
  return database
}
