import { setTimeout } from 'node:timers/promises'
import { setFlagsFromString } from 'node:v8'
import { runInNewContext } from 'node:vm'
import { expr, expressionify } from 'prisma-expressionify'
import { withSql } from 'prisma-expressionify/sql'
import { expect, test } from 'vitest'
import { useDatabase } from '../support/databases.js'

setFlagsFromString('--expose-gc')
const collect = runInNewContext('gc')

async function liveHeap() {
  // Finalizers run between collections.
  for (let round = 0; round < 3; round++) {
    await setTimeout(20)
    collect()
  }
  return process.memoryUsage().heapUsed
}

const database = useDatabase('sqlite', { wrapAdapter: withSql })

const QUERIES = Number(process.env.HEAP_QUERIES ?? 100_000)

test(`the heap stays flat over ${QUERIES} queries that end, fail or never run`, async () => {
  const db = database.newClient(withSql, { errorFormat: 'minimal' }).$extends(expressionify())
  const select = { id: true }
  const fails = (query) =>
    query.then(
      () => Promise.reject(new Error('It ran.')),
      () => {},
    )

  async function run(count) {
    for (let n = 0; n < count; n++) {
      const where = expr((u) => u.id * u.score > n)
      if (n % 10 === 0) db.user.findMany({ where })
      else if (n % 10 === 1) await fails(db.user.findFirstOrThrow({ where, skip: 99, select }))
      else if (n % 10 === 2)
        await fails(db.user.findMany({ where: { AND: [where, (u) => u.typo] } }))
      else if (n % 10 === 3) {
        // Prisma leaves the first of these pending for ever.
        await fails(
          db.$transaction([db.user.count({ where }), db.user.count({ where: (u) => u.typo })]),
        )
      } else await db.user.findMany({ where, select, orderBy: (u) => u.id % 3 })
      database.statements.length = 0
      if (n % 500 === 0) await setTimeout()
    }
  }

  await run(10_000)
  const before = await liveHeap()
  await run(QUERIES)
  const after = await liveHeap()
  console.log(`Live heap: ${(before / 1e6).toFixed(2)} MB, then ${(after / 1e6).toFixed(2)} MB`)
  // One ticket in ten, if kept, would exceed this within 20,000 queries.
  expect(after - before).toBeLessThan(500_000)
})
