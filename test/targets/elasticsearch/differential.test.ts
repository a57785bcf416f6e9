import { readSchema } from 'prisma-expressionify'
import { toElasticsearch } from 'prisma-expressionify/elasticsearch'
import { expect, test } from 'vitest'
import { schemaFor } from '../../support/databases.js'
import { compareWithJavaScript, documents, RUNS } from '../../documents/differential.js'
import { matches } from './search.js'

process.env.TZ = 'America/New_York'

const schema = readSchema(schemaFor('postgresql'))

test.each([
  { title: 'with a model', typed: true, absent: 'null', refusable: 0.3 },
  { title: 'with a model and missing fields', typed: true, absent: 'undefined', refusable: 0.3 },
  { title: 'with no types', typed: false, absent: 'null', refusable: 0.7 },
])(
  'the simulated index keeps the documents that JavaScript keeps, $title',
  { timeout: 60_000 + RUNS * 200 },
  ({ title, typed, absent, refusable }) => {
    const tables = documents(() => absent === 'undefined')
    const grammar = {
      sql: false,
      typed,
      without: ['decimal', 'bytes', 'json', ...(typed ? [] : ['big'])],
    }
    const refused = compareWithJavaScript(title, tables, grammar, (predicate, name) => {
      const model = typed ? schema.model(name) : undefined
      const query = JSON.parse(JSON.stringify(toElasticsearch(predicate, { model, absent })))
      return (row) => matches(query, row)
    })
    expect(refused).toBeLessThan(refusable)
  },
)
