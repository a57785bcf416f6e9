import { expect, test } from 'vitest'
import { databases } from '../../support/databases.js'
import { loadProduct } from './product.js'
import { describeTally, total } from './report.js'
import { emptyTally, runSchema } from './run.js'

const { FUZZ_SCHEMAS, FUZZ_SEED = 1, FUZZ_CASES, FUZZ_REPORTS = 2 } = process.env

// The first has partly null keys, namespaces and `relationJoins`, and the second has dangling keys.
// PGlite takes seconds to start, so it gets only the first.
const FIXED_SEEDS = [36, 8]

function seedsFor(name) {
  if (!FUZZ_SCHEMAS) return name === 'pglite' ? FIXED_SEEDS.slice(0, 1) : FIXED_SEEDS
  return Array.from({ length: Number(FUZZ_SCHEMAS) }, (_, at) => Number(FUZZ_SEED) + at)
}

const CASES = Number(FUZZ_CASES ?? (FUZZ_SCHEMAS ? 400 : 100))

test.each(databases)(
  'generated calls on generated schemas do what JavaScript says: %s',
  { timeout: Number(FUZZ_SCHEMAS ?? FIXED_SEEDS.length) * (60_000 + CASES * 1000) },
  async (name) => {
    const product = await loadProduct()
    const seeds = seedsFor(name)
    const tally = emptyTally()
    const reportsPerFault = Number(FUZZ_REPORTS)
    for (const seed of seeds) {
      await runSchema({ name, seed, cases: CASES, product, tally, reportsPerFault })
    }
    console.log([describeTally(name, seeds[0], tally), ...tally.reports].join('\n\n=======\n'))

    expect(tally.failed).toEqual({})
    // Without these bounds, a run that refuses everything or changes nothing would pass.
    expect(total(tally.refused) / tally.cases).toBeLessThan(0.2)
    expect(total(tally.undecided) / tally.cases).toBeLessThan(0.06)
    expect(tally.changed / tally.writes).toBeGreaterThan(0.2)
  },
)
