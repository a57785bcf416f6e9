import type { Model } from './model.js'

/**
 * How the rows that a caller loads differ from those that the database holds. Translations are
 * cached by view, so make one object for all callers that see the same, and never change its answers.
 */
export interface View {
  /** Whether loaded rows have a value under this name that is not the stored one. */
  overrides(model: Model, name: string): boolean
  /** Whether a read rule may hide some rows, so that a relation to one of them loads as null. */
  hides(model: Model): boolean
}

/** The rows as they are stored. */
export const STORED: View = { overrides: () => false, hides: () => false }
