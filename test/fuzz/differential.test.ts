import fc from 'fast-check'
import { expressionify, ExpressionifyError, not } from 'prisma-expressionify'
import { withSql } from 'prisma-expressionify/sql'
import { describe, expect, test } from 'vitest'
import { databases, useDatabase } from '../support/databases.js'
import { SIGNED_OUT } from './guards.js'
import { compile, partition, predicates } from './predicates.js'
import { isKnownRefusal, mostRefused } from './refusals.js'
import { fillDatabase } from './rows.js'
import { DATABASE_LIMIT } from './updates/judge.js'

// Local time must differ from UTC, or a mix-up of the two would pass.
process.env.TZ = 'America/New_York'
// PostgreSQL takes the small tables for large ones, and can spend a minute compiling one query.
process.env.PGOPTIONS ??= '-c jit=off'

const RUNS = Number(process.env.FUZZ_RUNS ?? 250)
const SEED = Number(process.env.FUZZ_SEED ?? 1)
/** Above 1, most predicates count a relation, or take an extreme or one row from it. */
const CHILDREN = Number(process.env.FUZZ_CHILDREN ?? 1)

// Predicates with long bodies are slow to check, so they get a `share` of the runs.
const MODES = [
  { mode: 'where', sql: false, exact: false },
  { mode: 'withSql', sql: true, exact: true },
  { mode: 'statements', sql: true, exact: true, bodies: 'only', share: 0.2 },
].filter(({ mode }) => mode === (process.env.FUZZ_MODE ?? mode))

describe.each(databases)('%s', (name) => {
  const database = useDatabase(name, { seed: false })

  test.each(MODES)(
    'generated predicates keep the rows that JavaScript keeps: $mode',
    { timeout: 60_000 + RUNS * 500 },
    async ({ mode, sql, exact, bodies, share = 1 }) => {
      const runs = Math.ceil(RUNS * share)
      const runsPerDataSet = Math.min(2500, Math.ceil(runs / 2))
      const { provider, Prisma, statements } = database
      const client = sql ? database.newClient(withSql) : database.client
      const db = client.$extends(expressionify({ text: exact ? 'exact' : 'collation' }))
      const ordersText = exact || provider === 'sqlite'
      const grammar = {
        sql,
        exact,
        ordersText,
        statements: bodies,
        guards: true,
        unguarded: !bodies,
        children: CHILDREN,
        models: CHILDREN > 1 ? ['user', 'user', 'post'] : undefined,
        exactDecimals: sql && provider !== 'sqlite',
        lists: provider === 'postgresql',
      }
      const refusals = {}
      let selective = 0

      const check = async (tables, { model, source }) => {
        const { original, transformed } = compile(source, Prisma.Decimal)
        const expected = partition(tables[model], original)
        for (const [index, where] of [transformed, not(transformed)].entries()) {
          statements.length = 0
          try {
            const rows = await db[model].findMany({
              where,
              select: { id: true },
              orderBy: { id: 'asc' },
            })
            expect(
              rows.map((row) => row.id),
              index ? 'negated' : 'plain',
            ).toEqual(expected[index])
          } catch (error) {
            if (!(error instanceof ExpressionifyError) && error !== SIGNED_OUT) throw error
            if (!isKnownRefusal(error, { source, sql })) throw error
            if (!DATABASE_LIMIT.test(error.message)) expect(statements).toEqual([])
            const reason = error.code ?? error.message
            refusals[reason] = (refusals[reason] ?? 0) + 1
            return
          }
        }
        if (expected.every((ids) => ids.length > 0)) selective++
      }

      for (let done = 0; done < runs; done += runsPerDataSet) {
        const seed = SEED + done
        const slices = sql && (done / runsPerDataSet) % 2 === 1
        const tables = await fillDatabase(database, { seed, exact, slices })
        const arbitrary = predicates({ ...grammar, slices })
        const property = fc.asyncProperty(arbitrary, (each) => check(tables, each))
        const numRuns = Math.min(runsPerDataSet, runs - done)
        await fc.assert(property, { seed, numRuns })
      }

      const refused = Object.values(refusals).reduce((sum, count) => sum + count, 0)
      const percent = (count) => `${((100 * count) / runs).toFixed(1)}%`
      console.log(
        `${name}, ${mode}, seed ${SEED}: ${runs} predicates, ${percent(selective)} split the rows,`,
        `${percent(refused)} refused ${JSON.stringify(refusals)}`,
      )
      const isNewSample = !!(process.env.FUZZ_SEED ?? process.env.FUZZ_RUNS)
      expect(refused / runs).toBeLessThan(mostRefused({ mode, provider, runs, isNewSample }))
      expect(selective / runs).toBeGreaterThan(bodies ? 0.25 : 0.4)
    },
  )
})
