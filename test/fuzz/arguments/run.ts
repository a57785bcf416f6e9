import { setImmediate } from 'node:timers/promises'
import { setFlagsFromString } from 'node:v8'
import { runInNewContext } from 'node:vm'
import { providerOf } from '../../support/databases.js'
import { drawCase } from './draw/case.js'
import { odditiesIn } from './draw/tree.js'
import { judge } from './judge.js'
import { describeFailure } from './report.js'
import { WORLDS } from './rows.js'
import { shrink } from './shrink.js'
import { openWorld } from './world.js'

const count = (counts, key) => (counts[key] = (counts[key] ?? 0) + 1)

/** libSQL opens the file anew after each transaction, and leaves the old handle to a finalizer. */
async function closeAbandonedFiles() {
  setFlagsFromString('--expose-gc')
  runInNewContext('gc')()
  await setImmediate()
}

/**
 * Judges the cases whose seeds count up from `seed`. It prints the first `reportsPerKind` failures
 * of each fault and kind of oddity.
 */
export async function runCases({ name, seed, cases, product, reportsPerKind }) {
  const tally = { cases, milliseconds: 0, changed: 0, verdicts: {}, refused: {}, failed: {} }
  const reported = {}
  const trial = { product, worlds: [] }
  try {
    for (const data of WORLDS) trial.worlds.push(await openWorld(name, data))
    for (let at = 0; at < cases; at++) {
      if (name === 'sqlite' && at % 250 === 249) await closeAbandonedFiles()
      const started = performance.now()
      const drawn = drawCase(seed + at, providerOf(name))
      const judged = await judge(trial, drawn)
      tally.milliseconds += performance.now() - started

      const { verdict, kind, fault, hasChanged } = judged
      count(tally.verdicts, verdict)
      if (hasChanged) tally.changed++
      if (kind) count(tally.refused, kind)
      if (!fault) continue
      count(tally.failed, fault)
      const kinds = odditiesIn(drawn.parts).map((oddity) => oddity.kind)
      if (count(reported, `${fault} ${kinds}`) <= reportsPerKind) {
        console.log(describeFailure(name, await shrink(trial, { ...judged, drawn })))
      }
    }
  } finally {
    for (const world of trial.worlds) await world.close()
  }
  return tally
}
