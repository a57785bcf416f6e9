import { expressionify, not, readSchema, toWhere } from 'prisma-expressionify'
import { toSql, withSql } from 'prisma-expressionify/sql'
import { beforeAll, describe, expect, test } from 'vitest'
import { matching, quickDatabases, rolledBack } from '../../../client/support.js'
import { compile } from '../../../fuzz/predicates.js'
import { useTenants } from './tenants.js'

const PLAIN = {
  doc: [
    'r.folder === null',
    'r.archive === null',
    'r.reader === null',
    'r.owner === null',
    'r.folder?.id === 2',
    'r.reader?.n === 99 || r.reader?.n === 2',
    'r.owner.n > 1',
    'r.owner.n === 1 || r.n > 5',
    '(r.owner?.n ?? 0) < 2',
    'r.folder?.size == null',
    'r.folder?.size === null',
    'r.folder?.size !== 5 && r.folder?.id !== 3',
    'r.reader?.code !== 10 && r.reader?.n !== 2',
    'r.folderId !== null && !r.folder',
    '!r.folder || !r.archive || r.folder.size > 5',
    '!!r.folder && r.folderId !== 1 && !!r.archive',
    'r.folder?.parent?.parent == null',
    'r.folder?.parent === null',
    'r.folder?.cover == null',
    'r.owner.badge === null',
    'r.folder?.children.some((c) => c.size === null)',
    'r.tags.length === 0',
    'r.tags.every((t) => t.n === 1)',
  ],
  folder: [
    'r.parent === null',
    'r.parent?.parent != null',
    'r.cover === null',
    'r.parent?.cover?.folder == null',
    'r.docs.some((d) => d.archive === null)',
    'r.docs.every((d) => d.archive !== null)',
    'r.docs.every((d) => d.owner?.n < 3)',
    '!r.archived.some((d) => d.folder?.parent == null)',
  ],
  cover: ['r.folder === null', 'r.folder?.parent != null'],
  person: ['r.badge === null', 'r.badge?.n !== 1', 'r.docs.every((d) => d.folder !== null)'],
  badge: ['r.person?.n === 1'],
  tag: ['r.docs.length > 0'],
}

const SQL_ONLY = {
  doc: [
    'r.tags.length === 2',
    '(r.folder?.size ?? 0) + (r.owner?.n ?? 0) > 5',
    'r.owner.n + r.n > 4',
    'r.owner.n === r.reader?.n || r.owner.docs.length > 1',
    'r.folder?.id === r.archive?.id',
  ],
  folder: ['r.docs.filter((d) => d.archive === null || d.owner === null).length === 1'],
}

const casesOf = (bodies, sqlOnly) =>
  Object.entries(bodies).flatMap(([model, list]) => list.map((body) => ({ model, body, sqlOnly })))
const CASES = [...casesOf(PLAIN, false), ...casesOf(SQL_ONLY, true)]

const numbers = (rows) => rows.map(({ n }) => Number(n)).sort((a, b) => a - b)

/** Nothing refers to the rows of these, so any of them can be deleted. */
const DELETABLE = ['doc', 'cover', 'badge', 'tag']

/** On MariaDB, a write that reads other rows of its own table needs `withSql`. */
const NESTS_OWN_TABLE = ['r.parent?.parent != null', 'r.parent?.cover?.folder == null']

const SETUPS = quickDatabases.flatMap((name) => [
  [name, 'foreignKeys'],
  [name, 'prisma'],
])

describe.each(SETUPS)('%s with relationMode %s', (name, relationMode) => {
  const database = useTenants(name, relationMode)
  let plain, sql
  beforeAll(() => {
    plain = database.client.$extends(expressionify())
    sql = database.newClient(withSql).$extends(expressionify())
  })

  async function expectRead(db, model, where, expected) {
    expect(numbers(await db[model].findMany({ where })), 'findMany').toEqual(expected)
    expect(await db[model].count({ where }), 'count').toBe(expected.length)
  }

  async function expectWritten(db, model, where, expected) {
    await rolledBack(db, async (tx) => {
      await tx[model].updateMany({ where, data: { mark: 1 } })
      const marked = await tx[model].findMany({ where: { mark: 1 } })
      expect(numbers(marked), 'updateMany').toEqual(expected)
      if (!DELETABLE.includes(model)) return
      await tx[model].deleteMany({ where })
      const others = numbers(database.tables[model]).filter((n) => !expected.includes(n))
      expect(numbers(await tx[model].findMany()), 'deleteMany').toEqual(others)
    })
  }

  test.each(CASES)('$model: $body', async ({ model, body, sqlOnly }) => {
    const { original, transformed } = compile(`(r) => ${body}`)
    const table = model[0].toUpperCase() + model.slice(1)
    const from = database.provider === 'mysql' ? table : `"${table}"`
    const db = sqlOnly ? sql : plain
    const writer = database.provider === 'mysql' && NESTS_OWN_TABLE.includes(body) ? sql : db
    for (const [where, oracle] of [
      [transformed, original],
      [not(transformed), (row) => !original(row)],
    ]) {
      const expected = numbers(matching(database.tables[model], oracle))
      await expectRead(db, model, where, expected)
      await expectWritten(writer, model, where, expected)
      const { sql: text, values } = toSql(plain[model], where)
      const found = await plain.$queryRawUnsafe(`SELECT n FROM ${from} WHERE ${text}`, ...values)
      expect(numbers(found), 'toSql').toEqual(expected)
    }
  })

  test.each([
    ['(d) => d.folder === null ? 1 : 0', true],
    ['(d) => d.archive?.id ?? 7', true],
    ['(d) => d.owner?.n ?? 0', true],
    ['(d) => d.owner.docs.length', true],
    ['(d) => d.tags.length', false],
    ['(d) => d.folder?.parent?.id', false],
    ['(d) => d.owner.n', false],
    ['(d) => d.owner.born.getTime()', false],
  ])('sorts by %s', async (source, needsSql) => {
    const { original, transformed } = compile(source)
    const missing = database.provider === 'postgresql' ? 1e9 : -1e9
    const keyOf = (doc) => {
      try {
        return original(doc) ?? missing
      } catch {
        return missing
      }
    }
    const expected = database.tables.doc.toSorted((a, b) => keyOf(a) - keyOf(b))
    const rows = await (needsSql ? sql : plain).doc.findMany({
      orderBy: [transformed, { n: 'asc' }],
    })
    expect(rows.map(({ n }) => n)).toEqual(expected.map(({ n }) => n))
  })

  test('a projection filters and counts by whether a relation is there', async () => {
    const { original, transformed } = compile(`(f) => ({
      root: f.parent === null,
      unarchived: f.docs.filter((d) => d.archive === null).length,
      owned: f.docs.filter((d) => d.owner !== null).map((d) => d.n).sort(),
      unread: f.docs.some((d) => d.reader === null),
      tags: f.docs.reduce((sum, d) => sum + d.tags.length, 0),
    })`)
    const rows = await plain.folder.findMany({ select: transformed, orderBy: { n: 'asc' } })
    expect(rows).toEqual(database.tables.folder.map(original))
  })
})

describe('the where', () => {
  const whereOf = (provider, keyword, relation, body) => {
    const schema = readSchema(`
      datasource db {
        provider = "${provider}"
      }
      model Folder {
        orgId Int
        id    Int
        docs  Doc[]
        @@id([orgId, id])
      }
      ${keyword} Doc {
        orgId    Int
        ${relation} @relation(fields: [orgId, folderId], references: [orgId, id])
      }`)
    return toWhere(schema.model('Doc'), compile(`(d) => ${body}`).transformed)
  }
  const OPTIONAL = 'folderId Int? \n folder Folder?'
  const REQUIRED = 'folderId Int \n folder Folder'
  const LOOKED_UP = { folder: { isNot: { orgId: { notIn: [] } } } }

  test.each([
    ['a foreign key needs no join', 'sqlite', 'model', OPTIONAL, { folderId: null }],
    ['a required foreign key is never absent', 'sqlite', 'model', REQUIRED, { orgId: { in: [] } }],
    [
      'an ignored key is looked up',
      'sqlite',
      'model',
      OPTIONAL.replace('?', '? @ignore'),
      LOOKED_UP,
    ],
    ['a view has no foreign keys', 'sqlite', 'view', REQUIRED, LOOKED_UP],
    ['MongoDB looks for the row itself', 'mongodb', 'model', OPTIONAL, { folder: null }],
    ['MongoDB has no foreign keys', 'mongodb', 'model', REQUIRED, LOOKED_UP],
  ])('%s', (_, provider, keyword, relation, expected) => {
    expect(whereOf(provider, keyword, relation, '!d.folder')).toEqual(expected)
  })

  test('tests through one relation share the test of its absence', () => {
    const body = 'd.folder?.id !== 1 && d.folder?.orgId !== 2'
    expect(whereOf('sqlite', 'view', REQUIRED, body)).toEqual({
      OR: [LOOKED_UP, { folder: { id: { not: 1 }, orgId: { not: 2 } } }],
    })
  })
})
