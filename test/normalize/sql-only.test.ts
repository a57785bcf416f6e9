import { expr, readSchema, toWhere } from 'prisma-expressionify'
import { toSql } from 'prisma-expressionify/sql'
import { expect, test } from 'vitest'
import { translationOf } from '../../runtime/cache/cache.js'
import { CALLS_BEFORE_REUSE } from '../../runtime/cache/condition/condition.js'
import { decimal } from '../../runtime/normalize/types/decimal/stored-decimal.js'

const model = readSchema(`
  datasource db {
    provider = "postgresql"
  }
  model Cart {
    id    Int     @id
    name  String
    lines Line[]
  }
  model Line {
    id     Int     @id
    price  Decimal @db.Decimal(10, 2)
    cartId Int
    cart   Cart    @relation(fields: [cartId], references: [id])
  }
`).model('Cart')

/** As a client without `withSql` translates a rule. */
const withoutSql = (rule) =>
  translationOf(rule, model, {}).where({ model, text: 'collation' }) ?? {}

const zero = decimal('0')

test.each([
  ['the size of a Set', expr((c) => new Set(c.lines.map((l) => l.id % 2)).size > 1)],
  ['replaced text', expr((c) => c.name.replaceAll('-', '') === 'a')],
  ['a split by a class', expr((c) => c.name.split(/\s+/)[1] === 'a')],
  ['the pieces that are not empty', expr((c) => c.name.split(' ').filter(Boolean).length > 1)],
  ['the only item', expr((c) => c.lines.length === 1 && c.lines[0].id > 5)],
  ['a sum of Decimals', expr((c) => c.lines.reduce((sum, l) => sum.plus(l.price), zero).isNeg())],
])('%s needs SQL, and the cache keeps the two translations apart', (_, rule) => {
  const first = toSql(model, rule)
  for (let call = 0; call < CALLS_BEFORE_REUSE + 3; call++) {
    expect(() => withoutSql(rule)).toThrow(expect.objectContaining({ code: 'needs-sql' }))
    expect(toSql(model, rule)).toEqual(first)
  }
})

test.each([
  [
    expr((c) => new Set(c.lines.map((l) => l.id)).size > 0),
    toWhere(
      model,
      expr((c) => c.lines.length > 0),
    ),
  ],
  [expr((c) => c.lines.reduce((sum, l) => sum.plus(l.price), zero).gt(1) || true), {}],
])('a test that does not depend on such a value is a plain where: %#', (rule, where) => {
  expect(withoutSql(rule)).toEqual(where)
})
