import { deepStrictEqual, equal } from 'node:assert'
import { expressionify } from 'prisma-expressionify'
import { withSql } from 'prisma-expressionify/sql'
import { openDatabase } from '../../test/support/databases.js'
import { DATABASES, quietAdapter } from '../databases.js'
import { figure, race } from '../measure.js'

const byLambda = (db, min) => db.user.findMany({ where: (u) => u.age >= min && u.name !== 'Bob' })
const byObject = (db, min) =>
  db.user.findMany({ where: { age: { gte: min }, name: { not: 'Bob' } } })

async function checkSameSql({ client, statements }) {
  await byObject(client, 18)
  await byLambda(client.$extends(expressionify()), 18)
  deepStrictEqual(statements.at(-1), statements.at(-2))
}

async function measure(name, label) {
  const database = await openDatabase(name)
  await checkSameSql(database)
  // One pool for every client, so that no task gets a luckier connection.
  const factory = quietAdapter(database)
  const connection = await factory.connect()
  const adapter = {
    provider: factory.provider,
    adapterName: factory.adapterName,
    connect: async () => connection,
  }
  const open = (wrap = (same) => same) => new database.PrismaClient({ adapter: wrap(adapter) })
  const plain = open()
  const extended = open().$extends(expressionify())
  const wrapped = open(withSql).$extends(expressionify())

  const users = await plain.user.findMany()
  const counts = Array.from(
    { length: 40 },
    (_, n) => users.filter((u) => u.age > n && u.name !== 'Bob').length,
  )
  const reading = (query, db) => {
    let calls = 0
    return async () => {
      const n = calls++ % counts.length
      equal((await query(db, n + 1)).length, counts[n])
    }
  }
  const reads = await race(
    {
      plain: reading(byObject, plain),
      control: reading(byObject, open()),
      lambda: reading(byLambda, extended),
      object: reading(byObject, wrapped),
    },
    { rounds: 201, time: 0, iterations: counts.length, warmup: 60 },
  )

  const data = Array.from({ length: 10_000 }, (_, n) => ({ slug: `bench-${n}`, name: `${n}` }))
  const writing = (db) => async () => {
    equal((await db.category.createMany({ data })).count, data.length)
    await db.$executeRaw`DELETE FROM "Category" WHERE slug LIKE 'bench-%'`
  }
  const writes = await race({ plain: writing(plain), wrapped: writing(wrapped) }, { time: 0 })

  await connection.dispose()
  await database.close()
  const against = 'the plain client'
  return [
    figure(reads, 'lambda', 'plain', {
      work: `findMany with a lambda, ${label}`,
      against,
      target: 1.05,
    }),
    figure(reads, 'object', 'plain', {
      work: `findMany with no predicate, ${label}`,
      against,
      target: 1.03,
    }),
    figure(reads, 'control', 'plain', {
      work: `findMany on a second plain client, ${label}`,
      against,
    }),
    figure(writes, 'wrapped', 'plain', {
      work: `createMany of 10,000 rows, ${label}`,
      against,
      target: 1.03,
    }),
  ]
}

export default async function () {
  const figures = []
  for (const [name, label] of Object.entries(DATABASES))
    figures.push(...(await measure(name, label)))
  return figures
}
