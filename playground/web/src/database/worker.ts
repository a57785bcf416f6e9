import { PGlite } from '@electric-sql/pglite'
import type { SqlDriverAdapterFactory } from '@prisma/client/runtime/client'
import { Buffer } from 'buffer/index.js'
import { expose } from 'comlink'
import { PrismaPGlite } from 'pglite-prisma-adapter'
import migration from '../../../../prisma/migrations/postgresql.sql?raw'
import { seed } from '../../../../prisma/seed.js'
import { PrismaClient } from '../../generated/client/client.js'
import { takeSnapshot, type Snapshot } from './snapshot.js'

type Connection = Awaited<ReturnType<SqlDriverAdapterFactory['connect']>>
export type Query = Connection['queryRaw']
export type Statement = Parameters<Query>[0]

export interface Progress {
  readonly label: string
  /** From 0 to 1. */
  readonly done: number
}

// The adapter decodes Bytes with Node's Buffer.
Object.assign(globalThis, { Buffer })

let connection: Connection
let pglite: PGlite

/** When one of its downloads fails, PGlite leaves a stray rejection and waits for ever. */
function startPglite(): Promise<PGlite> {
  return new Promise((resolve, reject) => {
    addEventListener('unhandledrejection', (event) => {
      event.preventDefault()
      reject(event.reason)
    })
    PGlite.create().then(resolve, reject)
  })
}

async function open(report: (progress: Progress) => void): Promise<Snapshot> {
  report({ label: 'Starting PostgreSQL…', done: 0.25 })
  pglite = await startPglite()
  report({ label: 'Creating the tables…', done: 0.7 })
  await pglite.exec(migration)
  report({ label: 'Adding the rows…', done: 0.85 })
  const adapter = new PrismaPGlite(pglite)
  const client = new PrismaClient({ adapter, transactionOptions: { timeout: 60_000 } })
  await seed(client as unknown as Parameters<typeof seed>[0], 'postgresql')
  // The snapshot has to stay true.
  await pglite.exec('SET default_transaction_read_only = on')
  connection = await adapter.connect()
  return takeSnapshot(client)
}

/** An update gives the rows as it has left them, and is then undone. All else may only read. */
const run: Query = async (statement) => {
  if (!statement.sql.startsWith('UPDATE ')) return connection.queryRaw(statement)
  await pglite.exec('BEGIN READ WRITE')
  try {
    return await connection.queryRaw(statement)
  } finally {
    await pglite.exec('ROLLBACK')
  }
}

let last: Promise<unknown> = Promise.resolve()

/** One statement at a time, so that none falls inside another's transaction. */
const query: Query = (statement) => {
  const result = last.then(() => run(statement))
  last = result.catch(() => {})
  return result
}

const database = { open, query }
export type Database = typeof database
expose(database)
