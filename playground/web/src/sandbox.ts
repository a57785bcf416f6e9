import { proxy } from 'comlink'
import type { Query } from './database/worker.js'
import type { Job, Report } from './runner/report.js'
import type { Runner } from './runner/worker.js'
import runnerUrl from './runner/worker.js?worker&url'
import { startWorker, type Started } from './workers.js'

const TIME_LIMIT_SECONDS = 5

const TIMED_OUT: Report = {
  problem: {
    severity: 'error',
    code: 'time-limit',
    message: `The code was stopped after ${TIME_LIMIT_SECONDS} seconds.`,
    hint: 'Look for an endless loop. The code runs again when you edit it.',
  },
}

/** Runs the user's code, one job at a time, in a worker that is replaced when it overruns. */
export function createSandbox(query: Query): (job: Job) => Promise<Report> {
  async function start(): Promise<Started<Runner>> {
    const worker = await startWorker<Runner>(runnerUrl)
    await worker.api.prepare(proxy(query))
    return worker
  }

  function startAhead(): Promise<Started<Runner>> {
    const starting = start()
    // The job that needs this worker reports the failure.
    starting.catch(() => {})
    return starting
  }

  let next = startAhead()

  return async (job) => {
    const worker = await next.catch(() => (next = start()))
    let timer: number | undefined
    const limit = new Promise<Report>((resolve) => {
      timer = window.setTimeout(() => {
        worker.stop()
        next = startAhead()
        resolve(TIMED_OUT)
      }, TIME_LIMIT_SECONDS * 1000)
    })
    return Promise.race([worker.api.run(job), limit]).finally(() => clearTimeout(timer))
  }
}
