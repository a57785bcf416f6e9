import { Query } from 'mingo'
import { readSchema } from 'prisma-expressionify'
import { toMongo } from 'prisma-expressionify/mongodb'
import { expect, test } from 'vitest'
import { schemaFor } from '../../support/databases.js'
import { compareWithJavaScript, documents, RUNS } from '../../documents/differential.js'

process.env.TZ = 'America/New_York'

const schema = readSchema(schemaFor('postgresql'))
// mingo knows no Decimal128 or Binary, and does not compare a bigint with a number.
const without = ['decimal', 'big', 'bytes']

test.each([
  { title: 'with a model', sql: false, typed: true, refusable: 0.08 },
  { title: 'with a model, calculating', sql: true, typed: true, refusable: 0.17 },
  { title: 'with no types', sql: false, typed: false, refusable: 0.15 },
  { title: 'with no types, calculating', sql: true, typed: false, refusable: 0.2 },
])(
  'mingo keeps the documents that JavaScript keeps, $title',
  { timeout: 60_000 + RUNS * 200 },
  ({ title, sql, typed, refusable }) => {
    const tables = documents((index) => index % 2)
    const grammar = { sql, typed, without: typed ? without : [...without, 'json'] }
    const refused = compareWithJavaScript(title, tables, grammar, (predicate, model) => {
      const query = new Query(toMongo(predicate, typed ? { model: schema.model(model) } : {}))
      return (row) => query.test(row)
    })
    expect(refused).toBeLessThan(refusable)
  },
)
