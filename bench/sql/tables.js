import { build } from 'esbuild'
import { withSql } from 'prisma-expressionify/sql'
import { clientFile, schemaText } from '../../test/support/custom-schema.js'
import { ddlFor } from '../../test/support/ddl.js'
import { ENGINES } from '../../test/support/engines.js'

const modelsWith = (index) => `
  model Author {
    id    Int    @id
    team  Int
    quota Int
    name  String
    posts Post[]
    tags  Tag[]
    @@index([team])
    @@map("authors")
  }
  model Post {
    id        Int     @id
    author_id Int
    author    Author  @relation(fields: [author_id], references: [id])
    views     Int
    price     Float
    published Boolean
    ${index ? '@@index([author_id])' : ''}
    @@map("posts")
  }
  model Tag {
    id      Int      @id
    authors Author[]
  }`

export const TEAM_SIZE = 40
const POSTS_EACH = 4
const WORDS = [
  'amber',
  'Birch',
  'cedar',
  'Dune',
  'elm',
  'Fjord',
  'grove',
  'Heath',
  'iris',
  'Juniper',
]

/** The same numbers on every run. */
function randomNumbers() {
  let state = 1
  return (below) => (state = (state * 48_271) % 2_147_483_647) % below
}

/** Of a hundred names, four have an accent, one has an emoji and three have a space at one end. */
function nameOf(random) {
  const words = Array.from({ length: 1 + random(4) }, () => WORDS[random(WORDS.length)]).join(' ')
  const kind = random(100)
  if (kind < 4) return `${words} café au lait`
  if (kind < 5) return `${words} 🌲 wood`
  return kind < 8 ? [` ${words}`, `${words} `, ' '][kind - 5] : words
}

function rowsFor(authors) {
  const random = randomNumbers()
  const rows = (count, make) => Array.from({ length: count }, (_, index) => make(index + 1))
  return {
    authors: rows(authors, (id) => [
      id,
      id % (authors / TEAM_SIZE),
      random(8),
      `'${nameOf(random)}'`,
    ]),
    posts: rows(authors * POSTS_EACH, (id) => [
      id,
      1 + random(authors),
      random(100),
      random(5000) / 100,
      random(2) === 1,
    ]),
    Tag: rows(20, (id) => [id]),
    _AuthorToTag: rows(authors, (id) => rows(random(6), (nth) => [id, nth * 3 + (id % 3)])).flat(),
  }
}

export async function clientFor(schema) {
  const source = await clientFile(schema)
  const outfile = source.replace(/\.ts$/, '.mjs')
  await build({ entryPoints: [source], outfile, bundle: true, format: 'esm', packages: 'external' })
  return import(outfile)
}

/** A filled database, a client on it, and a connection for timing statements without the client. */
export async function openTables(name, { authors, index }) {
  const { provider, create } = ENGINES[name]
  // MariaDB gives every foreign key an index.
  const relationMode = provider === 'mysql' && !index ? 'prisma' : undefined
  const schema = schemaText(provider, { models: modelsWith(index), relationMode })
  const { PrismaClient } = await clientFor(schema)
  const quote = (table) => (provider === 'mysql' ? `\`${table}\`` : `"${table}"`)
  const { adapter, drop } = await create(ddlFor(schema, { provider, relationMode }))
  const connection = await adapter.connect()
  const run = (sql) => connection.queryRaw({ sql, args: [], argTypes: [] })

  for (const [table, rows] of Object.entries(rowsFor(authors))) {
    for (let at = 0; at < rows.length; at += 10_000) {
      const values = rows.slice(at, at + 10_000).map((row) => `(${row})`)
      await run(`INSERT INTO ${quote(table)} VALUES ${values}`)
    }
    if (provider === 'postgresql') await run(`VACUUM ANALYZE ${quote(table)}`)
    if (provider === 'mysql') await run(`ANALYZE TABLE ${quote(table)}`)
  }

  let sent
  const recorder = {
    provider: connection.provider,
    queryRaw: (statement) => connection.queryRaw((sent = statement)),
    dispose: () => connection.dispose(),
    getConnectionInfo: () => connection.getConnectionInfo?.() ?? { supportsRelationJoins: false },
  }
  const { provider: family, adapterName } = adapter
  const client = new PrismaClient({
    adapter: withSql({ provider: family, adapterName, connect: async () => recorder }),
  })
  return {
    provider,
    client,
    connection,
    quote,
    lastStatement: () => sent,
    async close() {
      await client.$disconnect()
      await drop()
    },
  }
}
