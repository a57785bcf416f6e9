import { expressionify } from 'prisma-expressionify'
import { withSql } from 'prisma-expressionify/sql'
import { schemaText } from '../../test/support/custom-schema.js'
import { ddlFor } from '../../test/support/ddl.js'
import { ENGINES } from '../../test/support/engines.js'
import { clientFor } from './tables.js'

const { env } = process
export const DATABASES = {
  sqlite: 'SQLite',
  ...(env.TEST_POSTGRESQL_URL && { postgresql: 'PostgreSQL' }),
  ...(env.TEST_MARIADB_URL && { mariadb: 'MariaDB' }),
}
export const ROWS = Number(env.BENCH_ROWS ?? 100_000)

const MODELS = `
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
  }`

/** A database of products and as many sales, and a client with `withSql` and these options. */
export async function openProducts(name, options) {
  const { provider, create } = ENGINES[name]
  const schema = schemaText(provider, { models: MODELS })
  const { PrismaClient } = await clientFor(schema)
  const { adapter, drop } = await create(ddlFor(schema, { provider }))
  const db = new PrismaClient({ adapter: withSql(adapter) }).$extends(expressionify(options))
  const tables = {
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
  }
  for (const [table, rowFor] of Object.entries(tables)) {
    for (let at = 0; at < ROWS; at += 10_000) {
      const rows = Array.from(
        { length: Math.min(10_000, ROWS - at) },
        (_, n) => `(${rowFor(at + n + 1)})`,
      )
      await db.$executeRawUnsafe(`INSERT INTO ${table} VALUES ${rows}`)
    }
    await db.$queryRawUnsafe(`ANALYZE ${provider === 'mysql' ? 'TABLE ' : ''}${table}`)
  }
  return { db, provider, close: () => db.$disconnect().then(drop) }
}
