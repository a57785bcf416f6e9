import { expect, test } from 'vitest'
import { databases } from '../../support/databases.js'
import { loadProduct } from '../calls/product.js'
import { describeTally, total } from '../calls/report.js'
import { emptyTally } from '../calls/run.js'
import { runSchema } from './run.js'

const { FUZZ_SCHEMAS, FUZZ_SEED = 1, FUZZ_CASES, FUZZ_REPORTS = 2 } = process.env

// The generator of calls uses this seed too, so its client is generated once.
const FIXED_SEED = 36
const SEEDS = FUZZ_SCHEMAS
  ? Array.from({ length: Number(FUZZ_SCHEMAS) }, (_, at) => Number(FUZZ_SEED) + at)
  : [FIXED_SEED]
const CASES = Number(FUZZ_CASES ?? (FUZZ_SCHEMAS ? 400 : 75))

/** The failures in which a caller gets or changes what it should not, as against a wrong error. */
const LEAK = /hidden|broken|wrong|wrote|missing/
const leaksIn = (failed) =>
  Object.fromEntries(Object.entries(failed).filter(([fault]) => LEAK.test(fault)))

// A trial takes two databases, and PGlite takes seconds to start each.
const names = databases.filter((name) => FUZZ_SCHEMAS || name !== 'pglite' || !databases[1])

test.each(names)(
  'generated calls under generated rules see no hidden row and break no rule: %s',
  { timeout: SEEDS.length * (60_000 + CASES * 1000) },
  async (name) => {
    const product = await loadProduct()
    const tally = { ...emptyTally(), denied: {}, repeated: 0 }
    const reportsPerFault = Number(FUZZ_REPORTS)
    const summary = () =>
      [
        describeTally(name, SEEDS[0], tally),
        `denied ${total(tally.denied)} ${JSON.stringify(tally.denied)}`,
        `${tally.repeated} calls made again on other hidden rows`,
        `leaks ${total(leaksIn(tally.failed))}`,
      ].join('\n  ')
    for (const seed of SEEDS) {
      await runSchema({ name, seed, cases: CASES, product, tally, reportsPerFault })
      console.log([summary(), ...tally.reports.splice(0)].join('\n\n=======\n'))
    }

    expect(tally.failed).toEqual({})
    // Without these bounds, a run that refuses or denies everything would pass.
    expect(total(tally.refused) / tally.cases).toBeLessThan(0.2)
    expect(total(tally.undecided) / tally.cases).toBeLessThan(0.06)
    expect(tally.changed / tally.writes).toBeGreaterThan(0.1)
    expect(total(tally.denied)).toBeGreaterThan(0)
  },
)
