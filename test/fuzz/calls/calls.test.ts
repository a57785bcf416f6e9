import { expect, test } from 'vitest'
import { databases } from '../../support/databases.js'
import { loadProduct } from './product.js'
import { describeTally, total } from './report.js'
import { emptyTally, runSchema } from './run.js'

const { FUZZ_SCHEMAS, FUZZ_SEED = 1, FUZZ_CASES, FUZZ_REPORTS = 2 } = process.env

/** Between them these have partly null keys, dangling keys, namespaces and `relationJoins`. */
const FIXED_SEEDS = [8, 36]

const SEEDS = FUZZ_SCHEMAS
  ? Array.from({ length: Number(FUZZ_SCHEMAS) }, (_, at) => Number(FUZZ_SEED) + at)
  : FIXED_SEEDS
const CASES = Number(FUZZ_CASES ?? (FUZZ_SCHEMAS ? 400 : 75))

test.each(databases)(
  'generated calls on generated schemas do what JavaScript says: %s',
  { timeout: SEEDS.length * (60_000 + CASES * 1000) },
  async (name) => {
    const product = await loadProduct()
    const tally = emptyTally()
    const reportsPerFault = Number(FUZZ_REPORTS)
    for (const seed of SEEDS) {
      await runSchema({ name, seed, cases: CASES, product, tally, reportsPerFault })
    }
    console.log([describeTally(name, SEEDS[0], tally), ...tally.reports].join('\n\n=======\n'))

    expect(tally.failed).toEqual({})
    // Without these bounds, a run that refuses everything or changes nothing would pass.
    expect(total(tally.refused) / tally.cases).toBeLessThan(0.2)
    expect(total(tally.undecided) / tally.cases).toBeLessThan(0.06)
    expect(tally.changed / tally.writes).toBeGreaterThan(0.2)
  },
)
