import { record, type Action, type Hooks } from '../hooks.js'

/** What one action gave, or with `threw` what it threw. */
export interface Entry {
  readonly action: Action
  readonly value: unknown
  readonly threw: boolean
}

/** The actions of one call, in order, from index 1. Index 0 is for the predicate itself. */
export type Journal = (Entry | undefined)[]

/** Writes each action into a journal. One that is already there is not run again. */
export function journalHooks(journal: Journal): Hooks {
  let index = 0
  return {
    act(_kind, action, inputs) {
      let entry = journal[++index]
      if (entry?.action !== action) {
        if (entry) journal.length = index
        entry = journal[index] = attempt(action, inputs)
      }
      if (entry.threw) throw entry.value
      return entry.value
    },
  }
}

/** A callback or a query inside an action is a part of it, and stays out of the journal. */
function attempt(action: Action, inputs: unknown[]): Entry {
  try {
    return { action, value: record(undefined, () => action(...(inputs as never[]))), threw: false }
  } catch (error) {
    return { action, value: error, threw: true }
  }
}
