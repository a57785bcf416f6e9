import fc from 'fast-check'
import {
  and,
  deserialize,
  ExpressionifyError,
  not,
  readSchema,
  serialize,
  toWhere,
} from 'prisma-expressionify'
import { expect, test } from 'vitest'
import { Prisma } from '../../prisma/generated/sqlite/client.js'
import { compile, partition, predicates } from '../fuzz/predicates.js'
import { generateTables, link } from '../fuzz/rows.js'
import { schemaFor } from '../support/databases.js'

process.env.TZ = 'America/New_York'

const RUNS = Number(process.env.FUZZ_RUNS ?? 300)
const SEED = Number(process.env.FUZZ_SEED ?? 1)
const schema = readSchema(schemaFor('postgresql'))

function succeeds(action) {
  try {
    return action()
  } catch (error) {
    if (!(error instanceof ExpressionifyError)) throw error
    if (process.env.FUZZ_SHOW) console.log('REFUSED', error.message.split('\n')[1])
    return undefined
  }
}

test(
  'a generated predicate is the same after it is stored',
  { timeout: 60_000 + RUNS * 100 },
  () => {
    const tables = link(generateTables({ seed: SEED, exact: true, lists: true }))
    for (const row of tables.sample) {
      row.decimal = new Prisma.Decimal(row.decimal)
      row.decimalOpt &&= new Prisma.Decimal(row.decimalOpt)
    }
    let stored = 0
    const check = ({ model, source }) => {
      const { original, transformed } = compile(source, Prisma.Decimal)
      const json = succeeds(() => serialize(transformed))
      if (!json) return
      stored++
      const expected = partition(tables[model], original)
      const rule = deserialize(json)
      expect(partition(tables[model], rule)).toEqual(expected)
      const again = deserialize(serialize(not(and(rule))))
      expect(partition(tables[model], again)).toEqual(expected.toReversed())
      if (succeeds(() => toWhere(schema.model(model), transformed)))
        toWhere(schema.model(model), rule)
    }
    const arbitrary = predicates({
      sql: true,
      slices: true,
      exact: true,
      ordersText: true,
      lists: true,
    })
    fc.assert(fc.property(arbitrary, check), { seed: SEED, numRuns: RUNS })
    expect(stored / RUNS).toBeGreaterThan(0.95)

    stored = 0
    const numRuns = Math.ceil(RUNS / 5)
    const bodies = predicates({ sql: true, exact: true, statements: 'only' })
    fc.assert(fc.property(bodies, check), { seed: SEED, numRuns })
    expect(stored / numRuns).toBeGreaterThan(0.8)
  },
)
