import { decoy, decoyProperty, indexAt, spoil, withoutHooks } from './decoy.js'
import type { Action, Holder, Hooks } from './hooks.js'

/**
 * Work on captured values that a rehearsal could not leave out. Each later call does it again, and
 * gives whether the rehearsal holds for its values. It adds what it works out to those values.
 */
export type Check = (values: unknown[]) => boolean

export function passes(checks: readonly Check[], values: unknown[]): boolean {
  try {
    return withoutHooks(() => {
      for (const check of checks) if (!check(values)) return false
      return true
    })
  } catch {
    // The full translation then gives the error, if a row can reach it.
    return false
  }
}

/** The hooks that ask about one value. They answer from `values`, and note each question in `checks`. */
export function valueHooks(values: unknown[], checks: Check[]): Hooks {
  const run = (action: Action, index: number): unknown => {
    try {
      return action(values[index] as never)
    } catch {
      return spoil()
    }
  }
  const indexIn = (holder: Holder<unknown>): number | undefined =>
    indexAt(holder, 'value' in holder ? 'value' : 'values')
  return {
    indexIn,
    holding: (owner, source) => decoyProperty(owner, 'value', indexIn(source) as number),
    fact(index, ask) {
      const answer = run(ask, index)
      checks.push(answers(ask, index, answer))
      return answer
    },
    derived(index, make) {
      const made = run(make, index)
      const to = values.push(made) - 1
      checks.push(made === undefined ? answers(make, index, undefined) : stores(make, index, to))
      return made === undefined ? undefined : decoy(to, {})
    },
  }
}

// Checks are made out here, as a closure above would keep the rehearsal's values alive.

function answers(ask: Action, index: number, answer: unknown): Check {
  return (values) => ask(values[index] as never) === answer
}

function stores(make: Action, from: number, to: number): Check {
  return (values) => (values[to] = make(values[from] as never)) !== undefined
}
