import { expect, test } from 'vitest'
import { databases } from '../../support/databases.js'
import { emptyTally, runSchema } from './run.js'

const { FUZZ_UPDATES, FUZZ_SEED = 1, FUZZ_REPORTS = 8 } = process.env
const UPDATES = Number(FUZZ_UPDATES ?? 60)
const PER_SCHEMA = Number(process.env.FUZZ_CASES ?? 2000)

// The short run shares a generated client with the generator of calls. PGlite takes seconds to start.
const names = FUZZ_UPDATES
  ? databases
  : databases.filter((name) => name !== 'pglite' || databases.length === 1)

test.each(names)(
  'generated updates leave the rows that JavaScript leaves: %s',
  { timeout: 120_000 + UPDATES * 500 },
  async (name) => {
    const tally = emptyTally()
    for (let seed = FUZZ_UPDATES ? Number(FUZZ_SEED) : 36; tally.cases < UPDATES; seed++) {
      const cases = Math.min(PER_SCHEMA, UPDATES - tally.cases)
      await runSchema({ name, seed, cases, isWide: !!FUZZ_UPDATES, tally })
      for (const report of tally.reports.splice(0).slice(0, Number(FUZZ_REPORTS)))
        console.log(report)
    }

    const { cases, changed, verdicts, reasons } = tally
    const share = (count = 0) => `${((100 * count) / cases).toFixed(1)}%`
    console.log(
      `${name}: ${cases} updates, ${verdicts.wrong ?? 0} wrong, ${share(verdicts.refused)} refused,`,
      `${share(verdicts.failed)} failed as they must, ${share(verdicts.limit)} met a limit of the database`,
    )
    if (FUZZ_UPDATES) console.log(JSON.stringify(reasons))
    expect(verdicts.wrong).toBeUndefined()
    // Without these bounds, a run that refuses everything or changes nothing would pass.
    expect((verdicts.refused ?? 0) / cases).toBeLessThan(0.2)
    expect((verdicts.limit ?? 0) / cases).toBeLessThan(0.02)
    expect((verdicts.undecided ?? 0) / cases).toBeLessThan(0.06)
    expect(changed / cases).toBeGreaterThan(0.3)
  },
)
