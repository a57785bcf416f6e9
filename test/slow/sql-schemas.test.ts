import { execFile } from 'node:child_process'
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { PrismaPg } from '@prisma/adapter-pg'
import { desc, expr, expressionify, not, treeOf } from 'prisma-expressionify'
import { toSql, withSql } from 'prisma-expressionify/sql'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { root } from '../../scripts/fresh.js'
import { OFFLINE_PRISMA } from '../../scripts/generate.js'
import { keysOf, keysWhere } from '../targets/sql/oracle.js'
import { databases } from '../support/databases.js'
import { ENGINES } from '../support/engines.js'

// Schemas unlike the playground's: native types, collations, views, namespaces and odd keys.

async function generateClient(provider, models, datasource = '') {
  const folder = mkdtempSync(join(root, 'prisma/generated/unusual-'))
  const schema = join(folder, 'schema.prisma')
  writeFileSync(
    schema,
    `generator client {
      provider = "prisma-client"
      output = "./client"
      previewFeatures = ["views"${provider === 'postgresql' ? ', "relationJoins"' : ''}]
    }
    datasource db {
      provider = "${provider}"
      ${datasource}
    }
    ${models}`,
  )
  const cli = join(root, 'node_modules/prisma/build/index.js')
  try {
    const env = { ...process.env, ...OFFLINE_PRISMA }
    await promisify(execFile)(process.execPath, [cli, 'generate', '--schema', schema], { env })
    return (await import(join(folder, 'client/client.ts'))).PrismaClient
  } finally {
    rmSync(folder, { recursive: true })
  }
}

const ODD_KEYS = (provider) => `
  model Day {
    id DateTime @id ${provider === 'sqlite' ? '' : '@db.Date'}
  }
  model Ratio {
    id Float @id @map("a ? $1 'b")
    @@map("ratio (x)")
  }
  model Price {
    id Decimal @id
  }
  model Flag {
    id Boolean @id
  }
  model Person {
    id Int @id
    name String
    follows Person[] @relation("Follows")
    followers Person[] @relation("Follows")
  }
  view Named {
    id String?
  }`

const oddTables = (date, text) => `
  CREATE TABLE "Day" (id ${date} PRIMARY KEY);
  CREATE TABLE "ratio (x)" ("a ? $1 'b" DOUBLE PRECISION PRIMARY KEY);
  CREATE TABLE "Price" (id DECIMAL PRIMARY KEY);
  CREATE TABLE "Flag" (id BOOLEAN PRIMARY KEY);
  CREATE TABLE "Person" (id INTEGER PRIMARY KEY, name ${text} NOT NULL);
  CREATE TABLE "_Follows" ("A" INTEGER NOT NULL, "B" INTEGER NOT NULL);
  CREATE VIEW "Named" AS SELECT name AS id FROM "Person";`

const native = (fields) => `\nmodel Native {\n${fields.join('\n')}\n}`
const TIMES = `'2024-02-29 12:30:45.123999', '2024-02-29', '12:30:45.5'`
const OTHER_TIMES = `'1969-12-31 23:59:59.999999', '1969-12-31', '00:00:01'`

const SETUPS = {
  sqlite: { models: '', ddl: oddTables('DATETIME', 'TEXT COLLATE NOCASE') },
  postgresql: {
    models: native([
      'id Int @id @db.SmallInt',
      'real Float @db.Real',
      'char String @db.Char(4)',
      'micro DateTime @db.Timestamptz(6)',
      'day DateTime @db.Date',
      'time DateTime @db.Time(3)',
      'inet String @db.Inet',
      'citext String @db.Citext',
      'json Json @db.Json',
      'jsons Json[]',
      'dates DateTime[]',
    ]),
    // All of it stands outside the search path, where only the adapter's option finds it.
    ddl: `CREATE EXTENSION citext; CREATE SCHEMA app; SET search_path = app, public;
      CREATE COLLATION loose (provider = icu, locale = 'und-u-ks-level1', deterministic = false);
      ${oddTables('DATE', 'TEXT COLLATE loose')}
      CREATE TABLE "Native" (id int2 PRIMARY KEY, "real" real, "char" char(4), micro timestamptz(6),
        day date, "time" time(3), inet inet, citext citext, json json, jsons jsonb[], dates timestamp(3)[]);
      INSERT INTO "Native" VALUES
        (1, 0.1, 'ab', ${TIMES}, '10.0.0.1', 'Bob', '{"a": 1}', ARRAY['{"a": 1}', '2']::jsonb[], '{2024-01-01}'),
        (2, 2.5, 'abcd', ${OTHER_TIMES}, '10.0.0.0/8', 'bob', '{"a": 5}', '{}', NULL);`,
  },
  mariadb: {
    models: native([
      'id Int @id @db.UnsignedTinyInt',
      'real Float @db.Float',
      'char String @db.Char(4)',
      'micro DateTime @db.DateTime(6)',
      'day DateTime @db.Date',
      'time DateTime @db.Time(3)',
      'big BigInt @db.UnsignedBigInt',
    ]),
    ddl: `${oddTables('DATE', 'VARCHAR(20) CHARACTER SET latin1')}
      CREATE TABLE "Native" (id TINYINT UNSIGNED PRIMARY KEY, "real" FLOAT, "char" CHAR(4),
        micro DATETIME(6), day DATE, "time" TIME(3), big BIGINT UNSIGNED);
      INSERT INTO "Native" VALUES (1, 0.1, 'ab', ${TIMES}, 0), (2, 2.5, 'abcd', ${OTHER_TIMES}, 5);`.replaceAll(
      '"',
      '`',
    ),
  },
}

const leap = new Date('2024-02-29T12:30:45.123Z')
const many = Array.from({ length: 40_000 }, (_, at) => at + 2)

const CASES = [
  ['day', expr((d) => d.id.getUTCDay() === 4)],
  ['ratio', expr((r) => r.id * r.id > 1)],
  ['price', expr((p) => p.id.toNumber() % 2 === 1)],
  ['named', expr((n) => n.id.length === 4)],
  ['person', expr((p) => p.follows.length === 2)],
  ['person', expr((p) => p.followers.some((f) => f.id < p.id))],
  ['person', expr((p) => p.name === 'zoe')],
  ['person', expr((p) => ['zoe', 'x'].includes(p.name))],
  ['person', expr((p) => p.name > 'a')],
  ['person', expr((p) => p.name.includes('oe'))],
  ['person', expr((p) => p.name.toUpperCase().slice(1).trim() === 'OË')],
  ['person', expr((p) => p.follows.some((f) => f.name.toLowerCase() === p.name.toLowerCase()))],
]
const NATIVE = [
  expr((n) => n.real === 2.5),
  expr((n) => n.id - n.id * 2 < -1),
  expr((n) => many.includes(n.id)),
  expr((n) => n.char.trim().length === 2),
  expr((n) => n.char === 'abcd' || n.char === 'ab '),
  expr((n) => n.micro > leap || n.id === 2),
  expr((n) => n.micro.getTime() === leap.getTime()),
  expr((n) => n.micro.getTime() + n.id === 1),
  expr((n) => n.micro.getUTCMilliseconds() === 999),
  expr((n) => n.day < leap && n.day.getUTCDate() === 29),
  expr((n) => n.micro.getTime() - n.day.getTime() - n.time.getTime() < 0),
  expr((n) => n.time.getUTCMinutes() === 30),
]
const ONLY = {
  sqlite: [],
  postgresql: [
    ...NATIVE,
    expr((n) => n.real * n.id === 0.1),
    expr((n) => n.char.endsWith(' ')),
    expr((n) => n.inet.length === 8),
    expr((n) => n.citext === 'bob'),
    expr((n) => n.citext.includes('B')),
    expr((n) => n.json.a === n.id),
    expr((n) => n.jsons.some((item) => item?.a === n.id)),
    expr((n) => n.dates.some((date) => date < n.day)),
  ],
  mariadb: [...NATIVE, expr((n) => n.big - BigInt(n.id) < 0n)],
}

describe.each(databases.filter((name) => name in SETUPS))('%s', (name) => {
  const { provider, create } = ENGINES[name]
  let db, drop
  beforeAll(async () => {
    const PrismaClient = await generateClient(provider, ODD_KEYS(provider) + SETUPS[name].models)
    const made = await create(SETUPS[name].ddl)
    drop = made.drop
    const adapter =
      name === 'postgresql'
        ? new PrismaPg({ connectionString: made.url }, { schema: 'app' })
        : made.adapter
    db = new PrismaClient({ adapter: withSql(adapter) }).$extends(expressionify({ text: 'exact' }))
    await db.day.createMany({
      data: [{ id: new Date('2024-02-29') }, { id: new Date('2024-03-01') }],
    })
    await db.ratio.createMany({ data: [{ id: 0.5 }, { id: 1.5 }] })
    await db.price.createMany({ data: [{ id: 3 }, { id: 4 }] })
    await db.person.createMany({
      data: ['Zoe', 'zoe', 'zoë', 'zoe '].map((name, id) => ({ id, name })),
    })
    await db.person.update({
      where: { id: 0 },
      data: { follows: { connect: [{ id: 1 }, { id: 2 }] } },
    })
  })
  afterAll(async () => {
    await db?.$disconnect()
    await drop?.()
  })

  const cases = [...CASES, ...ONLY[name].map((predicate) => ['native', predicate])]
  test.each(cases.map(([model, predicate]) => [treeOf(predicate).source, model, predicate]))(
    '%s',
    async (_, model, predicate) => {
      const include = model === 'person' ? { follows: true, followers: true } : undefined
      const rows = await db[model].findMany({ include })
      for (const where of [predicate, not(predicate)]) {
        const expected = keysWhere(rows, where)
        expect(expected).not.toEqual([])
        expect(keysOf(await db[model].findMany({ where }))).toEqual(expected)
        if (model !== 'native' && model !== 'person') continue
        const table = `${name === 'postgresql' ? 'app.' : ''}"${model === 'native' ? 'Native' : 'Person'}"`
        const { sql, values } = toSql(db[model], where)
        const query = `SELECT id FROM ${name === 'mariadb' ? table.replaceAll('"', '`') : table} WHERE ${sql}`
        expect(keysOf(await db.$queryRawUnsafe(query, ...values))).toEqual(expected)
      }
    },
  )

  test('sorts a view, and a model with a filtered include', async () => {
    const named = await db.named.findMany({ orderBy: desc((n) => n.id), take: 3 })
    expect(named.map(({ id }) => id)).toEqual(['zoë', 'zoe ', 'zoe'])
    const people = await db.person.findMany({
      orderBy: desc((p) => p.follows.length * 10 + p.id),
      take: 2,
      include: { follows: { where: (f) => f.id % 2 === 0, orderBy: { id: 'desc' }, take: 5 } },
    })
    expect(people.map((p) => [p.id, keysOf(p.follows)])).toEqual([[0, ['2']], [3, []]]) // prettier-ignore
  })

  test('refuses a model in which no column can carry a marker', async () => {
    const query = db.flag.findMany({ orderBy: (f) => (f.id ? 1 : 2) })
    await expect(query).rejects.toThrow(/no number, text or date column/)
  })
})

describe.each(databases.filter((name) => name === 'postgresql'))('@@schema on %s', (name) => {
  test('finds tables of one name in two namespaces', async () => {
    const PrismaClient = await generateClient(
      'postgresql',
      `model Shop {
        id Int @id
        items Item[]
        @@map("t")
        @@schema("one")
      }
      model Item {
        id Int @id
        shops Shop[]
        @@map("t")
        @@schema("two")
      }`,
      'schemas = ["one", "two"]',
    )
    const { adapter, drop } = await ENGINES[name].create(`CREATE SCHEMA one; CREATE SCHEMA two;
      CREATE TABLE one.t (id int); CREATE TABLE two.t (id int); CREATE TABLE two."_ItemToShop" ("A" int, "B" int);
      INSERT INTO one.t VALUES (1), (2); INSERT INTO two.t VALUES (7), (8);
      INSERT INTO two."_ItemToShop" VALUES (7, 1), (8, 1), (8, 2);`)
    const db = new PrismaClient({ adapter: withSql(adapter) }).$extends(expressionify())
    try {
      const where = expr((s) => s.items.length === 2)
      const expected = keysWhere(await db.shop.findMany({ include: { items: true } }), where)
      expect(expected).toEqual(['1'])
      expect(keysOf(await db.shop.findMany({ where }))).toEqual(expected)
      const { sql, values } = toSql(db.shop, where)
      expect(
        keysOf(await db.$queryRawUnsafe(`SELECT id FROM one.t WHERE ${sql}`, ...values)),
      ).toEqual(expected)
    } finally {
      await db.$disconnect()
      await drop()
    }
  })
})
