import { generatedClient, openSchema, schemaText } from '../../support/custom-schema.js'
import { providerOf } from '../../support/databases.js'
import { copiesDdl, restoreData, writeData } from '../calls/tables.js'
import { LIKES, MODELS, modelsText } from './schema.js'
import { changesBetween, linesQuery } from './tables.js'

const NO_CHANGES = { removed: [], added: [] }

/** A database that holds `data` before each call, and gives clients on it. */
export async function openWorld(name, data) {
  const provider = providerOf(name)
  const schema = { provider, models: MODELS, links: [LIKES] }
  const ddl = (derived) => derived + copiesDdl(schema)
  const database = await openSchema(name, { models: modelsText, ddl })
  const { statements } = database
  const strictModule = await generatedClient(
    schemaText(provider, {
      models: modelsText,
      previewFeatures: ['strictUndefinedChecks', ...(hasJoins(provider) ? ['relationJoins'] : [])],
    }),
  )
  const { adapter, dispose } = await withOnePool(database.adapter)
  const moduleFor = (strict) => (strict ? strictModule : database)

  const clients = new Map()
  /** `wrap` is for the adapter, and `omit` is the source of the client's option. */
  function baseClient({ strict, wrap, omit }) {
    const key = [strict, !!wrap, omit].join()
    if (!clients.has(key)) {
      const { PrismaClient } = moduleFor(strict)
      const options = { adapter: wrap ? wrap(adapter) : adapter, errorFormat: 'minimal' }
      if (omit) options.omit = new Function(`return ${omit}`)()
      clients.set(key, new PrismaClient(options))
    }
    return clients.get(key)
  }

  const keeper = baseClient({ strict: false })
  const query = linesQuery(provider)
  const readLines = async () => (await keeper.$queryRawUnsafe(query)).map(({ line }) => line)
  await writeData(keeper, schema, data)
  const lines = await readLines()

  /** Gives `{ result }` or `{ error }`, with the changes that `call` made. They are then undone. */
  async function observe(call) {
    statements.length = 0
    const outcome = await call().then(
      (result) => ({ result }),
      (error) => ({ error }),
    )
    const mayHaveWritten = statements.some(({ sql }) => /\b(INSERT|UPDATE|DELETE)\b/.test(sql))
    const changes = mayHaveWritten ? changesBetween(lines, await readLines()) : NO_CHANGES
    const hasChanged = changes.removed.length + changes.added.length > 0
    if (hasChanged) await restoreData(keeper, schema)
    return { ...outcome, changes, hasChanged }
  }

  /** PostgreSQL gives unsorted rows as they lie on disk, which drifts as they are written again. */
  async function layOutAnew() {
    const tables = [...MODELS, LIKES].map(({ table }) => `"${table}"`)
    if (provider === 'postgresql') await keeper.$executeRawUnsafe(`TRUNCATE ${tables}`)
    await restoreData(keeper, schema)
  }

  async function close() {
    for (const client of clients.values()) await client.$disconnect()
    await dispose()
    await database.close()
  }
  const rows = lines.map((line) => JSON.parse(line))
  return { rows, moduleFor, baseClient, extended: new Map(), observe, layOutAnew, close }
}

/** MariaDB cannot run the joins that Prisma writes for MySQL. */
export const hasJoins = (provider) => provider === 'postgresql'

/** An adapter whose clients share one pool. A pool for each would use up a server's connections. */
async function withOnePool(adapter) {
  const pool = await adapter.connect()
  const { provider, adapterName } = adapter
  const connect = async () => ({
    provider,
    adapterName,
    queryRaw: (query) => pool.queryRaw(query),
    executeRaw: (query) => pool.executeRaw(query),
    executeScript: (script) => pool.executeScript(script),
    startTransaction: (level) => pool.startTransaction(level),
    ...(pool.getConnectionInfo && { getConnectionInfo: () => pool.getConnectionInfo() }),
    dispose: async () => {},
  })
  return { adapter: { provider, adapterName, connect }, dispose: () => pool.dispose() }
}
