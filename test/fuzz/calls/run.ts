import { providerOf } from '../../support/databases.js'
import { drawCase } from './draw/case.js'
import { chooser, randomFrom } from './draw/choices.js'
import { drawData } from './draw/data.js'
import { drawSchema } from './draw/schema.js'
import { describeFailure } from './report.js'
import { shrink } from './shrink.js'
import { openTrial } from './trial.js'

const CASES_PER_DATA_SET = 50
/** Of each hundred cases on a schema, the last few run on large tables. */
const LARGE_CASES = 4

export function emptyTally() {
  const counts = { schemas: 0, calls: 0, cases: 0, writes: 0, changed: 0 }
  return { ...counts, refused: {}, undecided: {}, failed: {}, reports: [] }
}

/**
 * Draws a schema from a seed, and checks cases on it. They are added to `tally`, with a shrunk
 * report for the first `reportsPerFault` failures of each fault.
 */
export async function runSchema({ name, seed, cases, product, tally, reportsPerFault }) {
  const schema = drawSchema(chooser(randomFrom(seed)), providerOf(name))
  const trial = await openTrial(name, schema, product)
  const firstLarge = cases - Math.ceil((cases * LARGE_CASES) / 100)
  let data
  tally.schemas++

  try {
    for (let number = 0; number < cases; number++) {
      const random = randomFrom(seed * 100_003 + number)
      const setting = { schema, large: number >= firstLarge }
      const isDue = setting.large ? number === firstLarge : number % CASES_PER_DATA_SET === 0
      if (isDue) await trial.fill((data = drawData(chooser(random), schema, setting)))
      else if (isDepleted(trial.state.rows, setting)) await trial.restore()

      const { state } = trial
      const g = chooser(random)
      const drawn = drawCase(g, { ...setting, rows: state.rows })
      const outcome = await trial.check(drawn)
      count(tally, drawn, outcome)

      if (outcome.fault && tally.failed[outcome.fault] <= reportsPerFault) {
        const smallest = await shrink(trial, setting, { ...outcome, state, drawn, tree: g.tree })
        const { schemaText } = trial
        tally.reports.push(describeFailure({ name, seed, number, schemaText, ...smallest }))
        await trial.fill(data)
      }
      // Whether or not a failure is shrunk, the next case meets the same rows.
      if (outcome.fault) await trial.restore()
    }
  } finally {
    await trial.close()
  }
}

const isDepleted = (rows, { large }) =>
  Object.values(rows).some((table) => table.length < (large ? 1000 : 3))

export function count(tally, drawn, { verdict, code, fault, hasChanged }) {
  tally.cases++
  tally.calls += drawn.calls.length
  if (drawn.writes) tally.writes++
  if (hasChanged) tally.changed++
  if (verdict !== 'exact') tally[verdict][code ?? fault] = (tally[verdict][code ?? fault] ?? 0) + 1
}
