import { chooser, randomFrom } from '../calls/draw/choices.js'
import { SCHEMAS } from './database/schema.js'
import { callsOf, drawCase } from './draw/case.js'
import { isRefusal } from './judge/errors.js'
import { describeFailure } from './report.js'
import { shrink } from './shrink.js'
import { openTrial } from './trial.js'

/** A seed decides its schema too. This many in a row share one, so a short run opens few. */
const SEEDS_PER_SCHEMA = 30

const schemaOf = (seed) => SCHEMAS[Math.floor(seed / SEEDS_PER_SCHEMA) % SCHEMAS.length]

/** Runs a case. If it has a `failureKind`, it is run again with each statement failing in turn. */
async function runsOf(trial, drawn) {
  const runs = [await trial.check(drawn)]
  const statements = drawn.failureKind ? runs[0].failable : 0
  for (let at = 0; at < statements && !runs.at(-1).fault; at++)
    runs.push(await trial.check(drawn, { kind: drawn.failureKind, at }))
  return runs
}

/** One fault can have several roots, and these circumstances tell most of them apart. */
function kindOf({ fault, call, drawn, failure }) {
  const circumstances = [
    call && (call.rules ? 'restricted' : 'unrestricted'),
    drawn.adapter !== 'own' && drawn.adapter,
    failure && 'injected',
  ].filter(Boolean)
  return circumstances.length > 0 ? `${fault} (${circumstances.join(', ')})` : fault
}

/** Checks one case for each seed, and reports the first `reportsPerKind` failures of each kind. */
export async function runSeeds({ name, seeds, product, reportsPerKind }) {
  const counts = { cases: 0, runs: 0, calls: 0, stored: 0, waited: 0, refused: 0, milliseconds: 0 }
  const tally = { ...counts, failed: {}, reports: [] }

  for (const schema of new Set(seeds.map(schemaOf))) {
    const trial = await openTrial(name, schema, product)
    try {
      for (const seed of seeds.filter((each) => schemaOf(each) === schema)) {
        const started = performance.now()
        const drawn = drawCase(chooser(randomFrom(seed)), { schema, provider: trial.provider })
        const runs = await runsOf(trial, drawn)
        count(tally, runs, performance.now() - started)

        const run = runs.at(-1)
        if (!run.fault) continue
        const kind = kindOf(run)
        tally.failed[kind] = (tally.failed[kind] ?? 0) + 1
        if (tally.failed[kind] > reportsPerKind) continue
        const check = async (simpler) => (await runsOf(trial, simpler)).at(-1)
        // Each try of a case that hangs takes seconds.
        const smallest = run.hangs ? run : await shrink(check, run)
        tally.reports.push(describeFailure({ name, seed, schema }, smallest))
      }
    } finally {
      await trial.close()
    }
  }
  return tally
}

function count(tally, runs, milliseconds) {
  const [{ drawn, journal, log, outcomes }] = runs
  tally.cases++
  tally.runs += runs.length
  tally.calls += callsOf(drawn).length
  tally.milliseconds += milliseconds
  if (journal.length > 0) tally.stored++
  if (log.some(({ waited }) => waited)) tally.waited++
  if (outcomes.some(isRefusal)) tally.refused++
}
