import {
  and,
  deserialize,
  explain,
  expr,
  expressionify,
  not,
  readSchema,
  serialize,
  toWhere,
} from 'prisma-expressionify'
import { toElasticsearch } from 'prisma-expressionify/elasticsearch'
import { toMongo } from 'prisma-expressionify/mongodb'
import { toSql, withSql } from 'prisma-expressionify/sql'
import { Query } from 'mingo'
import { describe, expect, test } from 'vitest'
import { databases, useDatabase } from '../support/databases.js'

// `allow` admits `length` and indexes below a listed path, because text and lists have them.

const forbidden = expect.objectContaining({ code: 'forbidden-field' })
const open = (predicate, ...allow) => deserialize(serialize(predicate), { allow })

const Boat = readSchema(`
  datasource db {
    provider = "postgresql"
  }
  model Boat {
    id     Int    @id
    name   String
    hull   Hull?
    ropes  Rope[]
  }
  model Hull {
    id     Int  @id
    length Int
    boat   Boat @relation(fields: [id], references: [id])
  }
  model Rope {
    id     Int  @id
    length Int
    boatId Int
    boat   Boat @relation(fields: [boatId], references: [id])
  }
`).model('Boat')

const TARGETS = {
  toWhere: (rule) => toWhere(Boat, rule),
  toSql: (rule) => toSql(Boat, rule),
  explain: (rule) => explain(Boat, rule),
  toMongo: (rule) => toMongo(rule, { model: Boat }),
  toElasticsearch: (rule) => toElasticsearch(rule, { model: Boat }),
}

describe.each(Object.entries(TARGETS))('%s', (_, translate) => {
  test.each([
    [expr((b) => b.hull.length > 5), ['hull']],
    [expr((b) => b.hull?.length === 5), ['hull']],
    [expr((b) => b.hull.length > 5), ['hull.id']],
    [expr((b) => b.hull[0] === 5), ['hull']],
    [expr((b) => b.ropes.some((rope) => rope.length === 5)), ['ropes']],
    [expr((b) => b.ropes.map((rope) => rope.length).includes(5)), ['ropes']],
    [expr((b) => (b.id > 1 ? b.name : b.hull).length > 5), ['id', 'name', 'hull']],
  ])('refuses %s with %j', (predicate, allow) => {
    const rule = open(predicate, ...allow)
    expect(() => translate(rule)).toThrow(forbidden)
    expect(() => translate(and(not(rule)))).toThrow(forbidden)
  })

  test.each([
    [expr((b) => b.hull.length > 5), ['hull.length']],
    [expr((b) => b.ropes.some((rope) => rope.length === 5)), ['ropes.length']],
    [expr((b) => b.ropes.length > 0), ['ropes']],
    [expr((b) => b.name.length > 0), ['name']],
  ])('translates %s with %j as it does without allow', (predicate, allow) => {
    const written = (rule) => JSON.stringify(translate(rule))
    expect(written(open(predicate, ...allow))).toBe(written(deserialize(serialize(predicate))))
  })
})

test('a field of a composite type is refused', () => {
  const model = readSchema(`
    datasource db {
      provider = "mongodb"
    }
    type Size {
      length Int
    }
    model Box {
      id    String @id @map("_id")
      size  Size
      sizes Size[]
    }
  `).model('Box')
  for (const predicate of [
    expr((b) => b.size.length > 5),
    expr((b) => b.sizes.some((size) => size.length > 5)),
  ]) {
    expect(() => toWhere(model, open(predicate, 'size', 'sizes'))).toThrow(forbidden)
    expect(() => toMongo(open(predicate, 'size', 'sizes'), { model })).toThrow(forbidden)
  }
})

test('in memory an object is refused, and text, lists and bytes are read', () => {
  const rule = open(
    expr((row) => row.value.length === 2 && row.value[0] !== undefined),
    'value',
  )
  for (const value of ['ab', [1, 2], new Uint8Array(2)]) expect(rule({ value })).toBe(true)
  expect(() => rule({ value: { length: 2, 0: 1 } })).toThrow(forbidden)
})

test('without a schema, no document matches by a key called length', () => {
  const query = new Query(
    toMongo(
      open(
        expr((row) => row.value.length === 2),
        'value',
      ),
    ),
  )
  const values = ['ab', [1, 2], [1], { length: 2 }]
  expect(values.filter((value) => query.test({ value }))).toEqual(['ab', [1, 2]])
})

describe.each(databases)('%s', (name) => {
  const database = useDatabase(name)

  test('a computed field is refused before any statement', async () => {
    const length = expr((profile) => profile.userId)
    const db = database.client.$extends(expressionify({ computed: { profile: { length } } }))
    const where = open(
      expr((u) => u.profile?.length === 1),
      'profile',
    )
    database.statements.length = 0
    await expect(db.user.findMany({ where })).rejects.toThrow(forbidden)
    expect(database.statements).toEqual([])
  })

  test('no row matches by a Json key called length', async () => {
    const db = database.newClient(withSql).$extends(expressionify())
    await db.user.update({ where: { id: 1 }, data: { settings: { secret: { length: 2 } } } })
    await db.user.update({ where: { id: 2 }, data: { settings: { secret: [1, 2] } } })
    const where = open(
      expr((u) => u.settings.secret.length === 2),
      'settings.secret',
    )
    expect(await db.user.findMany({ where, select: { id: true } })).toEqual([{ id: 2 }])
  })
})
