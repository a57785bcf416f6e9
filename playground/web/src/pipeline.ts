import { proxy } from 'comlink'
import type { Draft } from './address.js'
import type { Compiled, Compiler } from './compiler/worker.js'
import compilerUrl from './compiler/worker.js?worker&url'
import type { Snapshot } from './database/snapshot.js'
import type { Database, Progress } from './database/worker.js'
import databaseUrl from './database/worker.js?worker&url'
import type { Report } from './runner/report.js'
import { createSandbox } from './sandbox.js'
import { startWorker } from './workers.js'

export interface Outcome {
  readonly compiled: Compiled
  /** Absent when the code did not compile, or was not allowed to run. */
  readonly report?: Report
}

export interface Pipeline {
  /** Settles when the database is seeded. Until then a report has no rows. */
  readonly loaded: Promise<void>
  process(draft: Draft, mayRun: boolean): Promise<Outcome>
}

/** Three workers, so that stopping the user's code costs neither the compiler nor the database. */
export function startPipeline(onProgress: (progress: Progress) => void): Pipeline {
  const compiler = startWorker<Compiler>(compilerUrl)
  const database = startWorker<Database>(databaseUrl)
  const run = createSandbox(async (statement) => (await database).api.query(statement))
  let snapshot: Snapshot | undefined

  return {
    loaded: database.then(async ({ api }) => {
      snapshot = await api.open(proxy(onProgress))
    }),
    async process({ code, ...settings }, mayRun) {
      const compiled = await (await compiler).api.compile(code)
      const { programs } = compiled
      if (!programs || !mayRun) return { compiled }
      return { compiled, report: await run({ source: code, programs, settings, snapshot }) }
    },
  }
}
