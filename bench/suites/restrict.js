import { deepStrictEqual } from 'node:assert'
import pg from 'pg'
import { expressionify } from 'prisma-expressionify'
import { openDatabase } from '../../test/support/databases.js'
import { DATABASES, sharedAdapter } from '../databases.js'
import { figure, race } from '../measure.js'
import { zenStackClient } from '../peers/zenstack.js'
import { AUTHOR, READS, WRITES } from '../restrict/calls.js'
import { rules, session, ZMODEL } from '../restrict/policy.js'

const ROUNDS = Number(process.env.BENCH_ROUNDS ?? 101)
const USERS = 8
/** About 3,600 calls, as in the suite of rules, after which V8 has optimized both sides. */
const WARMUP = 450

/** `clients` gives each side's client for a user. Every call is another user's, unless it writes. */
async function measure({ ruled, byHand }, clients, writes) {
  const call = (side, n) => {
    session.userId = writes ? AUTHOR : 1 + (n % USERS)
    return (side === 'plain' ? byHand : ruled)(clients[side](session.userId), 1 + (n % 7))
  }
  const sides = Object.keys(clients)
  for (let n = 0; n < (writes ? 2 : 7 * USERS); n++) {
    const expected = await call('plain', n)
    for (const side of sides) deepStrictEqual(await call(side, n), expected, side)
  }
  const repeating = (side) => {
    let calls = 0
    return async () => void (await call(side, calls++))
  }
  const rounds = writes ? ROUNDS >> 2 : ROUNDS
  const tasks = Object.fromEntries(sides.map((side) => [side, repeating(side)]))
  return race(tasks, { rounds, time: 0, iterations: USERS, warmup: writes ? rounds : WARMUP })
}

async function measureOn(name, label) {
  const database = await openDatabase(name)
  const { adapter, dispose } = await sharedAdapter(database)
  const plain = new database.PrismaClient({ adapter })
  const ours = new database.PrismaClient({ adapter }).$extends(expressionify()).$extends(rules)
  const clients = { plain: () => plain, ours: () => ours }

  // On SQLite, ZenStack needs a driver that is downloaded or compiled as it installs.
  const pool = name === 'postgresql' && new pg.Pool({ connectionString: database.url })
  if (pool) {
    const zenStack = await zenStackClient(ZMODEL, pool)
    const byUser = Array.from({ length: USERS + 1 }, (_, id) => zenStack.$setAuth({ id }))
    clients.zenStack = (id) => byUser[id]
  }

  const figures = []
  for (const [title, calls] of Object.entries({ ...READS, ...WRITES })) {
    const writes = title in WRITES
    const work = `${writes ? `A checked \`${title}\`` : title}, ${label}`
    if (!new RegExp(process.env.BENCH_ONLY ?? '').test(work)) continue
    const { zenStack, ...own } = clients
    const hasPeer = zenStack && !calls.differsInZenStack
    const result = await measure(calls, hasPeer ? clients : own, writes)
    const against = writes ? 'the same write, unchecked' : 'the same filters by hand'
    figures.push(
      figure(result, 'ours', 'plain', { work, against, ...(!writes && { target: 1.1 }) }),
    )
    if (!hasPeer) continue
    const peer = { work, against: 'ZenStack 3.9', ...(!writes && { target: 1 }) }
    figures.push(figure(result, 'ours', 'zenStack', peer))
  }
  if (pool) await pool.end()
  await dispose()
  await database.close()
  return figures
}

export default async function () {
  const figures = []
  for (const [name, label] of Object.entries(DATABASES))
    figures.push(...(await measureOn(name, label)))
  return figures
}
