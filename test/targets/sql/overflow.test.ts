import { expressionify } from 'prisma-expressionify'
import { withSql } from 'prisma-expressionify/sql'
import { beforeAll, describe, test } from 'vitest'
import { compile } from '../../fuzz/predicates.js'
import { databases, useDatabase } from '../../support/databases.js'
import { expectAgreement } from './oracle.js'

// Up to 1023 the power is finite and only the product overflows.
const LIKES = [null, 0, 1, 5, -3, 900, 1000, 1015, 1023, 1024, 2147483647, -2147483648]

describe.each(databases)('%s', (name) => {
  const database = useDatabase(name, { seed: false })
  let rows, db

  beforeAll(async () => {
    const create = LIKES.map((likes) => ({ title: 'x', likes }))
    await database.client.user.create({
      data: { email: 'a@example.com', name: 'a', dateOfBirth: new Date(0), posts: { create } },
    })
    rows = await database.client.post.findMany()
    db = database.newClient(withSql).$extends(expressionify())
  })

  test.each([
    '(r.likes + r.likes) * 2 ** r.likes === 0',
    '2 ** r.likes * -r.likes < -5',
    'r.id < r.likes * 2 ** r.likes',
    'r.likes * 2 ** r.likes > 1 && r.likes * 2 ** r.likes < 1e279',
    'Math.min(2 ** r.likes * 1000, 60000) > r.id * 500',
    '2 ** r.likes * 1000 + r.id > 5000',
    'Math.abs(r.id - 2 ** r.likes * 1000) > 5000',
  ])('a product that overflows is compared as an infinity: %s', (body) =>
    expectAgreement(database, db, 'post', rows, compile(`(r) => ${body}`).transformed),
  )

  test('a row whose power is infinite does not fail the calculation for the others', () => {
    const { transformed } = compile('(r) => r.likes * 2 ** (r.likes + 2000) * r.id > r.id')
    return expectAgreement(database, db, 'post', rows, transformed)
  })
})
