import { PATIENT } from '../calls/tables.js'

export class Thrown extends Error {}

export const delegateOf = ({ effects }) => effects[0].model.toLowerCase()

/**
 * Starts the actors of a case, and gives an outcome for each call and transaction that has begun:
 * `{ step, within, status, value, error }`. `within` lists the outcomes of the transactions around
 * it. `outlives` says that the callback of one of those had ended before it did.
 */
export function startActors(actors, { clientFor, transformed, pause }) {
  const outcomes = []
  let running = actors.length

  function begin(step, within) {
    outcomes.push({ step, within, status: 'pending' })
    return outcomes.at(-1)
  }
  async function follow(outcome, work) {
    try {
      Object.assign(outcome, { value: await work(), status: 'resolved' })
    } catch (error) {
      Object.assign(outcome, { error, status: 'rejected' })
      throw error
    } finally {
      outcome.outlives = outcome.within.some(({ hasReturned }) => hasReturned)
    }
  }
  const send = (db, call) => db[delegateOf(call)][call.operation](transformed(call.args))

  function transaction(db, step, within) {
    const outcome = begin(step, within)
    const callback = async (tx) => {
      try {
        for (const inner of step.steps) await perform(tx, inner, [...within, outcome])
      } catch (error) {
        outcome.thrown = error
        throw error
      } finally {
        outcome.hasReturned = true
      }
    }
    const { isolationLevel } = step
    const options = { ...PATIENT, ...(isolationLevel && { isolationLevel }) }
    return follow(outcome, () => db.$transaction(callback, options))
  }

  function batch(db, step) {
    const outcome = begin(step, [])
    return follow(outcome, async () => {
      const calls = step.steps.map((call) => send(db, call))
      const values = await db.$transaction(calls, PATIENT)
      for (const [at, call] of step.steps.entries())
        Object.assign(begin(call, [outcome]), { status: 'resolved', value: values[at] })
    })
  }

  function perform(db, step, within) {
    switch (step.kind) {
      case 'call':
        return follow(begin(step, within), () => send(db, step))
      case 'transaction':
        return transaction(db, step, within)
      case 'batch':
        return batch(db, step)
      case 'together':
        return Promise[step.method](step.steps.map((inner) => perform(db, inner, within)))
      case 'caught':
        return perform(db, step.step, within).catch(() => {})
      case 'unawaited':
        return void perform(db, step.step, within).catch(() => {})
      case 'pause':
        return pause()
      case 'throw':
        throw new Thrown()
    }
  }

  for (const { rules, step } of actors) {
    pause()
      .then(() => perform(clientFor(rules), step, []))
      .catch(() => {})
      .finally(() => running--)
  }
  const isDone = () => running === 0 && outcomes.every(({ status }) => status !== 'pending')
  return { outcomes, isDone }
}
