import { withTape, type Operation, type Tape } from '../state/outside.js'

/** What one operation gave, or with `threw` what it threw. */
export interface Entry {
  readonly operation: Operation
  readonly value: unknown
  readonly threw: boolean
}

/** The operations of one call, in order, from slot 1. Slot 0 is for the function itself. */
export type Journal = (Entry | undefined)[]

/** Writes each operation into a journal. One that is already there is not run again. */
export function journalTape(journal: Journal): Tape {
  let slot = 0
  return {
    run(_door, operation, inputs) {
      let entry = journal[++slot]
      if (entry?.operation !== operation) {
        if (entry) journal.length = slot
        entry = journal[slot] = attempt(operation, inputs)
      }
      if (entry.threw) throw entry.value
      return entry.value
    },
  }
}

/** A callback or a query inside an operation is a part of it, and stays out of the journal. */
export function attempt(operation: Operation, inputs: unknown[]): Entry {
  try {
    const value = withTape(undefined, () => operation(...(inputs as never[])))
    return { operation, value, threw: false }
  } catch (error) {
    return { operation, value: error, threw: true }
  }
}
