import { openSchema } from '../../support/custom-schema.js'
import { likeBetterSqlite3, likeD1Http } from '../../support/sqlite-adapters.js'
import { randomFrom } from '../calls/draw/choices.js'
import { CONNECT } from './database/connections.js'
import { readJournal, resetTables, withJournal } from './database/journal.js'
import { newTraffic, scheduled } from './database/scheduled-adapter.js'
import { newScheduler } from './database/scheduler.js'
import { modelsOf } from './database/schema.js'
import { callsOf } from './draw/case.js'
import { judge } from './judge/judge.js'
import { startActors } from './perform.js'
import { transformerFor } from './transform.js'

const ADAPTERS = { own: (same) => same, likeBetterSqlite3, likeD1Http }
const clientKey = ({ adapter, sql }) => `${adapter} ${sql}`

/** A database for one schema, on which `check` runs and judges cases. */
export async function openTrial(name, schema, product) {
  const { relationMode } = schema
  const database = await openSchema(name, {
    models: modelsOf(schema),
    relationMode,
    ddl: withJournal,
  })
  const connections = await CONNECT[name](database.url)
  const { countLockWaits } = connections
  const transformed = transformerFor(product)
  await resetTables(connections, database.provider)
  const clients = new Map()
  let traffic

  /** All actors share one `PrismaClient`, as the requests of one server do. */
  async function clientsOf({ adapter, sql, rules }) {
    const key = clientKey({ adapter, sql })
    if (!clients.has(key)) {
      const inner = scheduled(ADAPTERS[adapter](connections.adapter), () => traffic)
      const base = new database.PrismaClient({
        adapter: sql ? product.withSql(inner) : inner,
        // Otherwise each call takes a stack trace, and each error reads a source file.
        errorFormat: 'minimal',
      })
      await warmUp(base)
      clients.set(key, { db: base.$extends(product.expressionify()), byRules: {} })
    }
    const { db, byRules } = clients.get(key)
    const restricted = () => db.$extends(product.restrict(transformed({ $allModels: rules })))
    return { db, mine: rules && (byRules[Object.entries(rules)] ??= restricted()) }
  }

  /** Prisma loads its query compiler on first use, which the scheduler could not wait for. */
  function warmUp(client) {
    traffic = newTraffic({ send: (_, send) => send() }, { isSpared: () => true })
    return client.account.count()
  }

  async function check(drawn, failure) {
    const { db, mine } = await clientsOf(drawn)
    const scheduler = newScheduler({
      random: randomFrom(drawn.schedule),
      countLockWaits,
      keepsOrder: drawn.adapter === 'likeBetterSqlite3',
    })
    // What follows the failure of a plain call is up to Prisma.
    const plain = callsOf(drawn).flatMap(({ isPlain, stamp }) => (isPlain ? `${stamp}` : []))
    const isSpared = ({ args }) => args.some((value) => plain.includes(`${value}`))
    traffic = newTraffic(scheduler, { failure, isSpared })

    const clientFor = (rules) => (rules ? mine : db)
    const { pause } = scheduler
    const { outcomes, isDone } = startActors(drawn.actors, { clientFor, transformed, pause })
    const hangs = !(await scheduler.run(isDone))
    const { log, late, failable, open } = traffic
    const leftOpen = open.size
    if (hangs || leftOpen > 0) {
      await Promise.allSettled([...open].map((abandon) => abandon()))
      await scheduler.drain()
      // A client with calls that never end cannot even disconnect.
      clients.delete(clientKey(drawn))
    }

    const journal = await readJournal(connections)
    if (journal.length > 0) await resetTables(connections, database.provider)
    const run = { drawn, failure, outcomes, journal, log, late, failable, hangs, leftOpen }
    return { ...run, ...judge(run) }
  }

  async function close() {
    for (const { db } of clients.values()) await db.$disconnect()
    await connections.close()
    await database.close()
  }
  return { provider: database.provider, check, close }
}
