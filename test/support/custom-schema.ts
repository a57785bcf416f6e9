import { execFile } from 'node:child_process'
import { createHash } from 'node:crypto'
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { afterAll, beforeAll } from 'vitest'
import { recordStatements } from '../../playground/src/record-statements.js'
import { root } from '../../scripts/fresh.js'
import { OFFLINE_PRISMA } from '../../scripts/generate.js'
import { ddlFor } from './ddl.js'
import { ENGINES } from './engines.js'

const CLIENTS = join(root, 'prisma/generated/custom')
const { version: prismaVersion } = createRequire(import.meta.url)('prisma/package.json')

/** A whole schema around the text of some models. `models` may be a function of the provider. */
export function schemaText(provider, { models, previewFeatures = [], relationMode }) {
  const text = typeof models === 'function' ? models(provider) : models
  const namespaces = new Set([...text.matchAll(/@@schema\("(.*?)"\)/g)].map(([, name]) => name))
  return [
    'generator client {',
    '  provider = "prisma-client"',
    '  output = "./client"',
    `  previewFeatures = ${JSON.stringify(previewFeatures)}`,
    '}',
    'datasource db {',
    `  provider = "${provider}"`,
    relationMode && `  relationMode = "${relationMode}"`,
    namespaces.size > 0 && `  schemas = ${JSON.stringify([...namespaces])}`,
    '}',
    text,
  ]
    .filter(Boolean)
    .join('\n')
}

/** The module that `prisma generate` writes for a schema. It is kept for the next run. */
export async function generatedClient(schema) {
  return import(await clientFile(schema))
}

export async function clientFile(schema) {
  const hash = createHash('sha256').update(prismaVersion).update(schema).digest('hex')
  const folder = join(CLIENTS, hash.slice(0, 16))
  if (!existsSync(folder)) await generateInto(folder, schema)
  return join(folder, 'client/client.ts')
}

async function generateInto(folder, schema) {
  mkdirSync(CLIENTS, { recursive: true })
  // Another process may want the same client, and must never see half of one.
  const draft = mkdtempSync(join(CLIENTS, 'draft-'))
  try {
    const file = join(draft, 'schema.prisma')
    writeFileSync(file, schema)
    const cli = join(root, 'node_modules/prisma/build/index.js')
    const env = { ...process.env, ...OFFLINE_PRISMA }
    await promisify(execFile)(process.execPath, [cli, 'generate', '--schema', file], { env })
    // These are only types, and most of the size.
    rmSync(join(draft, 'client/models'), { recursive: true })
    renameSync(draft, folder)
  } catch (error) {
    if (!existsSync(folder)) throw error
  } finally {
    rmSync(draft, { recursive: true, force: true })
  }
}

/**
 * A new, empty database for any schema, and a plain client on it. The tables are derived from the
 * schema, unless `ddl` gives their text or is a function `(derived, provider) => text`.
 */
export async function openSchema(name, options) {
  const { provider, create } = ENGINES[name]
  const { ddl = (derived) => derived, relationMode } = options
  const schema = schemaText(provider, options)
  const { PrismaClient, Prisma } = await generatedClient(schema)
  const tables =
    typeof ddl === 'string' ? ddl : ddl(ddlFor(schema, { provider, relationMode }), provider)
  const { adapter, url, driver, drop } = await create(tables)
  const statements = recordStatements(adapter)

  const clients = []
  const newClient = (wrap = (same) => same, clientOptions = {}) => {
    clients.push(new PrismaClient({ adapter: wrap(adapter), ...clientOptions }))
    return clients.at(-1)
  }
  const close = async () => {
    for (const client of clients) await client.$disconnect()
    await drop()
  }
  const generated = { PrismaClient, Prisma, schema }
  const connection = { adapter, url, driver, statements, close }
  return { name, provider, client: newClient(), newClient, ...connection, ...generated }
}

/** `openSchema` for the enclosing suite. The result is filled in before its first test. */
export function useSchema(name, options) {
  const database = { name, provider: ENGINES[name].provider }
  beforeAll(async () => void Object.assign(database, await openSchema(name, options)))
  afterAll(() => database.close?.())
  return database
}
