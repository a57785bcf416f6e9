import { expressionify, ExpressionifyError, not } from 'prisma-expressionify'
import 'prisma-expressionify/date-fns'
import 'prisma-expressionify/dayjs'
import { withSql } from 'prisma-expressionify/sql'
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest'
import { databases, useDatabase } from '../support/databases.js'
import { cases } from './cases.js'
import { REFUSED } from './refused.js'
import { addRows, INCLUDES, keysOf } from './rows.js'

// The helpers were written from the schema alone, as applications spell them, before anyone looked
// at what translates. Never reword one to make it pass.

// As on most servers.
process.env.TZ = 'UTC'

// The query and the function must read the same time.
beforeAll(() => void vi.useFakeTimers({ toFake: ['Date'] }))
afterAll(() => void vi.useRealTimers())

test('there are 100 helpers', () => expect(cases).toHaveLength(100))

describe.each(databases)('%s', (databaseName) => {
  const database = useDatabase(databaseName, { wrapAdapter: withSql })
  const tables = {}
  let db

  beforeAll(async () => {
    db = database.client.$extends(expressionify({ text: 'exact' }))
    await addRows(database.client)
    for (const [model, include] of Object.entries(INCLUDES)) {
      tables[model] = await database.client[model].findMany({ include })
    }
  })

  test.each(cases)('$domain: $name', async ({ name, model, predicates }) => {
    const rows = tables[model]
    const agree = async () => {
      for (const where of predicates.flatMap((predicate) => [predicate, not(predicate)])) {
        expect(keysOf(await db[model].findMany({ where }))).toEqual(keysOf(rows.filter(where)))
      }
    }
    const refusal = await agree().catch((error) => {
      if (error instanceof ExpressionifyError) return error
      throw error
    })
    const expected = REFUSED[name]
    const code = typeof expected === 'object' ? expected[database.provider] : expected
    expect(refusal?.code, refusal?.message).toBe(code)

    const splits = (predicate) => rows.some(predicate) && !rows.every(predicate)
    expect(predicates.some(splits), 'the helper must keep some rows and drop others').toBe(true)
  })
})
