import { expect, test } from 'vitest'
import { databases } from '../../support/databases.js'
import { loadProduct } from '../calls/product.js'
import { describeTally } from './report.js'
import { runSeeds } from './run.js'

const { FUZZ_CONCURRENT = 60, FUZZ_SEED = 480, FUZZ_REPORTS = 1 } = process.env
const seeds = Array.from({ length: Number(FUZZ_CONCURRENT) }, (_, at) => Number(FUZZ_SEED) + at)

// PGlite has one session, so the scheduler has no second one from which to watch it.
test.for(databases.filter((name) => name !== 'pglite'))(
  'concurrent calls store exactly what they report, and break no rule: %s',
  { timeout: 600_000 + seeds.length * 1000 },
  async (name) => {
    const product = await loadProduct()
    const tally = await runSeeds({ name, seeds, product, reportsPerKind: Number(FUZZ_REPORTS) })
    console.log([describeTally(name, seeds[0], tally), ...tally.reports].join('\n\n=======\n'))

    expect(tally.failed).toEqual({})
    // Shares say nothing about a single case that is run again.
    if (tally.cases < 50) return
    // Without these bounds, a run in which nothing is written, or no calls meet, would pass.
    expect(tally.stored / tally.cases).toBeGreaterThan(0.5)
    expect(tally.waited / tally.cases).toBeGreaterThan(0.05)
    expect(tally.refused / tally.cases).toBeLessThan(0.2)
  },
)
