import { expressionify } from 'prisma-expressionify'
import { withSql } from 'prisma-expressionify/sql'
import { schemaText } from '../../test/support/custom-schema.js'
import { ddlFor } from '../../test/support/ddl.js'
import { ENGINES } from '../../test/support/engines.js'
import { clientFor } from '../sql/tables.js'

const { env } = process
export const DATABASES = {
  sqlite: 'SQLite',
  ...(env.TEST_POSTGRESQL_URL && { postgresql: 'PostgreSQL' }),
  ...(env.TEST_MARIADB_URL && { mariadb: 'MariaDB' }),
}
export const ROWS = Number(env.BENCH_ROWS ?? 100_000)

const modelsFor = (provider) => `
  model Product {
    id        Int    @id
    name      String
    label     String
    price     Int
    old_price Int
    cost      Int
    sold      Int
    sales     Sale[]
    @@map("products")
  }
  model Sale {
    id         Int     @id
    product_id Int
    product    Product @relation(fields: [product_id], references: [id])
    quantity   Int
    @@index([product_id])
    @@map("sales")
  }
  model Order {
    id         Int      @id
    first_name String
    last_name  String
    state      String
    paid       Boolean
    quantity   Int
    unit_price Float
    discount   Float?
    total      Decimal  ${provider === 'sqlite' ? '' : '@db.Decimal(10, 2)'}
    created_at DateTime
    due_at     DateTime
    @@map("orders")
  }`

const PAGE = 20_000
const DAY = 86_400_000

const ANALYZE = { sqlite: 'ANALYZE', postgresql: 'VACUUM ANALYZE', mysql: 'ANALYZE TABLE' }

function timestamp(provider, time) {
  const iso = new Date(time).toISOString()
  return `'${provider === 'sqlite' ? iso.replace('Z', '+00:00') : iso.slice(0, -1)}'`
}

const ROW_OF = {
  products: (id) => [
    id,
    `'item ${id % 977}'`,
    "''",
    100 + ((id * 37) % 9000),
    0,
    50 + ((id * 11) % 3000),
    0,
  ],
  sales: (id) => [id, 1 + ((id * id) % ROWS), 1 + (id % 7)],
  orders(id, provider) {
    const created = Date.UTC(2020, 0) + ((id * 7919) % 1800) * DAY + ((id * 104_729) % DAY)
    return [
      id,
      `'first${(id * 13) % 499}'`,
      `'last${(id * 29) % 1009}'`,
      "'new'",
      id % 3 > 0,
      1 + (id % 9),
      (199 + ((id * 53) % 20_000)) / 100,
      id % 4 ? 'NULL' : (id % 31) / 100,
      (500 + ((id * 71) % 90_000)) / 100,
      timestamp(provider, created),
      timestamp(provider, created + (id % 60) * DAY),
    ]
  },
}

/** Prints each statement once. Standard output is for the figures. */
function showing(factory) {
  const seen = new Set()
  const watch = (queryable) => {
    for (const method of ['queryRaw', 'executeRaw']) {
      const send = queryable[method].bind(queryable)
      queryable[method] = (statement) => {
        const { sql, args } = statement
        const isNew = !sql.startsWith('INSERT') && seen.size < seen.add(sql).size
        if (isNew) process.stderr.write(`${sql} -- ${args.join(', ')}\n\n`)
        return send(statement)
      }
    }
    const start = queryable.startTransaction?.bind(queryable)
    if (start) queryable.startTransaction = (...args) => start(...args).then(watch)
    return queryable
  }
  const { provider, adapterName } = factory
  return { provider, adapterName, connect: () => factory.connect().then(watch) }
}

/** The time to fetch only these fields of every row, which any work in JavaScript begins with. */
export async function loadingTime(delegate, fields) {
  const select = Object.fromEntries(
    fields.map((path) => {
      const [name, inner] = path.split('.')
      return [name, inner ? { select: { [inner]: true } } : true]
    }),
  )
  const start = performance.now()
  // Prisma cannot load the relations of all rows at once.
  for (let at = 0; at < ROWS; at += PAGE) {
    await delegate.findMany({ where: { id: { gt: at, lte: at + PAGE } }, select })
  }
  return performance.now() - start
}

/** A database of products, sales and orders, and a client with `withSql` and these options. */
export async function openShop(name, options) {
  const { provider, create } = ENGINES[name]
  const schema = schemaText(provider, { models: modelsFor(provider) })
  const { PrismaClient } = await clientFor(schema)
  const { adapter, drop } = await create(ddlFor(schema, { provider }))
  const watched = env.BENCH_PLANS ? showing(adapter) : adapter
  const db = new PrismaClient({ adapter: withSql(watched) }).$extends(expressionify(options))
  for (const [table, rowFor] of Object.entries(ROW_OF)) {
    for (let at = 0; at < ROWS; at += 10_000) {
      const rows = Array.from(
        { length: Math.min(10_000, ROWS - at) },
        (_, n) => `(${rowFor(at + n + 1, provider)})`,
      )
      await db.$executeRawUnsafe(`INSERT INTO ${table} VALUES ${rows}`)
    }
    await db.$queryRawUnsafe(`${ANALYZE[provider]} ${table}`)
  }
  return { db, provider, close: () => db.$disconnect().then(drop) }
}
