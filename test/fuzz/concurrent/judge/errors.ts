// Without these checks, a product that rejects whatever is hard would pass all the others.
import { changed, isEligible, isVisible, isWritable, possibleRows } from './rows.js'

/** For each code: whether an effect can give it, if it meets a row in one of these states. */
const CAUSES = {
  denied(call, effect, states) {
    if (effect.row) return !isWritable(call, effect.row)
    if (effect.kind === 'read') return states.some((row) => row && !isVisible(call, row))
    const breaksRule = (row) =>
      isEligible(call, effect, row)
        ? effect.change && !isWritable(call, changed(effect, row))
        : effect.id && effect.matches(row) && isVisible(call, row)
    return states.some((row) => row && breaksRule(row))
  },
  // A MySQL transaction cannot see why a changed row no longer passes, so it is not found.
  P2025: (call, { id, matches }, states, { provider }) =>
    id &&
    call.operation !== 'upsert' &&
    states.some(
      (row) =>
        !row ||
        !matches(row) ||
        !isVisible(call, row) ||
        (provider === 'mysql' && states[1] && !isWritable(call, row)),
    ),
  P2002: (_, { row }, states) => row && states.some(Boolean),
}

function canCause(drawn, call, code) {
  return call.effects.some((effect) => {
    const possible = possibleRows(drawn, call, effect.model)
    const id = effect.id ?? effect.row?.id
    const states = id ? (possible.get(id) ?? [null]) : [...possible.values()].flat()
    return CAUSES[code](call, effect, states, drawn)
  })
}

export const isRefusal = ({ error }) => error?.code === 'unsupported-operation'

/** Prisma refuses a second nested transaction beside one, and a commit while one is open. */
function overlapsNested({ outcomes }, outcome) {
  const [outermost = outcome] = outcome.within
  const nested = outcomes.filter(({ step, within }) => step.steps && within[0] === outermost)
  const isBesideAnother = outcome.step.steps && /Concurrent nested/.test(outcome.error.message)
  return (isBesideAnother && nested.length > 1) || nested.some(({ outlives }) => outlives)
}

const callsIn = ({ step }) =>
  step.kind === 'call' ? [step] : step.kind === 'batch' ? step.steps : []

/** The manual names both refusals: a write that needs a rollback, and one that a batch has no place for. */
function mayBeRefused({ adapter }, outcome) {
  const writes = callsIn(outcome).filter(({ effects }) => effects[0].kind !== 'read')
  if (adapter === 'likeD1Http') return writes.length > 0
  const isAboutBatch = outcome.step.kind === 'batch' && /batch/.test(outcome.error.message)
  return isAboutBatch && writes.some(({ rules }) => !rules)
}

export function judgeError(run, outcome) {
  const { drawn, log, outcomes } = run
  const { step, error, thrown, outlives } = outcome
  const fault = (name) => ({ fault: name, call: callsIn(outcome)[0] })
  if (thrown) return thrown === error ? undefined : fault("a callback's error is replaced")

  if (isRefusal(outcome) && mayBeRefused(drawn, outcome)) {
    const hasSent = step.kind === 'call' && drawn.actors.length === 1 && log.length > 0
    return hasSent ? fault('a refusal comes after a statement') : undefined
  }
  if (Object.hasOwn(CAUSES, error.code)) {
    // A transaction that one call's error has aborted may go on to fail with that same error.
    const suspects = outcomes.filter((other) => other.error === error).flatMap(callsIn)
    const hasCause = suspects.some((call) => canCause(drawn, call, error.code))
    return hasCause ? undefined : fault(`${error.code} without a cause`)
  }
  // The manual names the writes that cannot test a row which MySQL shows as it no longer is.
  if (error.code === 'conflict') {
    const mayRefuse = ({ operation, effects }) =>
      operation === 'upsert' || operation.startsWith('delete') || effects.length > 1
    const seesOldRows = drawn.provider === 'mysql' && drawn.actors.length > 1
    const suspects = outcomes.filter((other) => other.error === error).flatMap(callsIn)
    return seesOldRows && suspects.some(mayRefuse) ? undefined : fault('conflict without a cause')
  }
  const hasCause = outlives || log.some((line) => line.error) || overlapsNested(run, outcome)
  return hasCause && !(error instanceof TypeError) ? undefined : fault('an error without a cause')
}
