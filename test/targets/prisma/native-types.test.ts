import { execFile } from 'node:child_process'
import { mkdirSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { expr } from 'prisma-expressionify'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { root, unlessFresh } from '../../../scripts/fresh.js'
import { OFFLINE_PRISMA } from '../../../scripts/generate.js'
import { databases, providerOf } from '../../support/databases.js'
import { ENGINES } from '../../support/engines.js'
import { oracleFor } from './oracle.js'

// For each field: its Prisma type, then the native type and the column's type on each provider.
const COLUMNS = {
  single: ['Float', { postgresql: ['Real', 'real'], mysql: ['Float', 'float'] }],
  code: ['String', { postgresql: ['Char(3)', 'char(3)'], mysql: ['Char(3)', 'char(3)'] }],
  day: ['DateTime', { postgresql: ['Date', 'date'], mysql: ['Date', 'date'] }],
  clock: ['DateTime', { postgresql: ['Time(3)', 'time(3)'], mysql: ['Time(3)', 'time(3)'] }],
  fine: [
    'DateTime',
    { postgresql: ['Timestamp(6)', 'timestamp(6)'], mysql: ['DateTime(6)', 'datetime(6)'] },
  ],
}

const ROWS = `
  (1, NULL, 1, NULL, 0.1, 'ab', '2020-01-01', '12:00:00', '2020-01-01 00:00:00.0005'),
  (2, 1, NULL, 2, 16777216, 'abc', '2020-01-02', '00:00:00', '2020-01-01 00:00:00.001'),
  (3, 2, 3, 1, 33554448, '', '1969-12-31', '23:59:59.999', '2020-01-01 00:00:00'),
  (4, 3, NULL, NULL, NULL, NULL, NULL, NULL, NULL)`

async function clientClassFor(provider) {
  const folder = `node_modules/.cache/expressionify/native-${provider}`
  const inputs = ['test/targets/prisma/native-types.test.ts', 'node_modules/prisma/package.json']
  await unlessFresh({ name: `native-${provider}`, inputs, outputs: [`${folder}/client`] }, () => {
    const fields = Object.entries(COLUMNS).map(
      ([field, [type, natives]]) => `${field} ${type}? @db.${natives[provider][0]}`,
    )
    const schema = join(root, folder, 'schema.prisma')
    mkdirSync(join(root, folder), { recursive: true })
    writeFileSync(
      schema,
      `generator client {
        provider = "prisma-client-js"
        output = "./client"
      }
      datasource db {
        provider = "${provider}"
      }
      model Odd {
        id Int @id
        up Int?
        parent Odd? @relation("Tree", fields: [up], references: [id])
        some Odd[] @relation("Tree")
        is Int? @map("is_")
        equals Int? @map("equals_")
        ${fields.join('\n')}
        @@map("odd")
      }`,
    )
    const cli = join(root, 'node_modules/prisma/build/index.js')
    const env = { ...process.env, ...OFFLINE_PRISMA }
    return promisify(execFile)(process.execPath, [cli, 'generate', '--schema', schema], { env })
  })
  return createRequire(import.meta.url)(join(root, folder, 'client')).PrismaClient
}

const comparisons = (read, value) => [
  expr((row) => read(row) < value),
  expr((row) => read(row) <= value),
  expr((row) => read(row) === value),
  expr((row) => [value, 0].includes(read(row))),
]

describe.each(databases.filter((name) => name !== 'sqlite'))('%s', (name) => {
  const provider = providerOf(name)
  let database, client, odd
  beforeAll(async () => {
    const columns = Object.entries(COLUMNS).map(([field, [, on]]) => `${field} ${on[provider][1]}`)
    database = await ENGINES[name].create(`
      CREATE TABLE odd (id int PRIMARY KEY, up int, is_ int, equals_ int, ${columns});
      INSERT INTO odd VALUES ${ROWS};`)
    client = new (await clientClassFor(provider))({ adapter: database.adapter })
    odd = await oracleFor(client.odd, { parent: true, some: true })
  })
  afterAll(async () => {
    await client?.$disconnect()
    await database?.drop()
  })

  test('single precision', async () => {
    const read = expr((row) => row.single)
    const near = [0.1, Math.fround(0.1), 0.1000000001, 0.0999999999, 16777217, 33554448, 33554450]
    for (const value of [...near, 1e300, -1e300, 1e-300]) {
      for (const predicate of comparisons(read, value)) await odd.agrees(predicate)
    }
  })

  test.each([
    ['day', ['2020-01-01', '2020-01-01T12:00Z', '1969-12-31T12:00Z']],
    ['clock', ['1970-01-01T12:00Z', '2020-01-01T12:00Z', '1969-12-31T12:00Z']],
    ['fine', ['2020-01-01', '2020-01-01T00:00:00.001Z']],
  ])('%s', async (key, dates) => {
    const read = expr((row) => row[key]?.getTime())
    for (const date of dates) {
      for (const predicate of comparisons(read, Date.parse(date))) await odd.agrees(predicate)
    }
  })

  test('padded text', async () => {
    for (const text of ['ab', 'ab ', 'abc', '', '   ']) {
      await odd.agrees(expr((row) => row.code === text))
      await odd.agrees(expr((row) => [text, 'xyz'].includes(row.code)))
    }
    await odd.agrees(expr((row) => row.code.startsWith('ab')))
    await odd.agreesIf(
      provider === 'mysql',
      expr((row) => row.code.endsWith('b')),
    )
  })

  test('fields named like operators', async () => {
    expect(await odd.agrees(expr((row) => row.parent?.is === null))).toEqual([3])
    expect(await odd.agrees(expr((row) => row.parent?.is > 0 && !row.parent.equals))).toEqual([2])
    expect(await odd.agrees(expr((row) => row.parent?.is > 2 || row.parent?.equals))).toEqual([
      3, 4,
    ])
    expect(await odd.agrees(expr((row) => row.some.some((it) => it.is > it.equals)))).toEqual([2])
  })
})
