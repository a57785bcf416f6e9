import { expect, test } from 'vitest'
import { databases } from '../../support/databases.js'
import { loadProduct } from '../calls/product.js'
import { describeTally } from './report.js'
import { runCases } from './run.js'

const { FUZZ_ARGUMENTS = 150, FUZZ_SEED = 1, FUZZ_REPORTS = 1 } = process.env
const [cases, seed, reportsPerKind] = [FUZZ_ARGUMENTS, FUZZ_SEED, FUZZ_REPORTS].map(Number)

// A run takes two databases, and PGlite takes seconds to start each.
const names = databases.filter((name) => name !== 'pglite' || !databases[1])

test.each(names)(
  'odd arguments reach no hidden row, and mean what they mean to Prisma: %s',
  { timeout: 120_000 + cases * 500 },
  async (name) => {
    const product = await loadProduct()
    const tally = await runCases({ name, seed, cases, product, reportsPerKind })
    console.log(describeTally(name, seed, tally))

    expect(tally.failed).toEqual({})
    // Without these bounds, a run in which every call throws would pass. A replay is too short.
    if (cases < 100) return
    expect(tally.verdicts.same / cases).toBeGreaterThan(0.15)
    expect(tally.changed / cases).toBeGreaterThan(0.02)
  },
)
