import { judgeError } from './errors.js'
import { judgeResult } from './results.js'
import { judgeWrites } from './writes.js'

/** The gravest fault of a run as `{ fault, call, line }`, or nothing. */
export function judge(run) {
  const { hangs, leftOpen, late, outcomes } = run
  if (hangs) return { fault: 'the calls hang' }
  if (leftOpen > 0) return { fault: 'a transaction is left open' }
  const results = outcomes
    .filter(({ step, status }) => step.kind === 'call' && status === 'resolved')
    .map((outcome) => judgeResult(run, outcome))
  const errors = outcomes
    .filter(({ status }) => status === 'rejected')
    .map((outcome) => judgeError(run, outcome))
  const sentLate = late.length > 0 && { fault: 'a statement is sent after its transaction ended' }
  return [judgeWrites(run), ...results, sentLate, ...errors].find(Boolean)
}
