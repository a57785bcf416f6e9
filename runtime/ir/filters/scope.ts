import type { Comparison, Filter } from '../filter.js'
import type { Model, ScalarField } from '../model.js'

/** For how many of a table's rows the statement needs an answer. */
export type Reach =
  | 'one'
  // Perhaps only a few, in a way that no planner sees. This is also what to assume.
  | 'few'
  // Those that pass other conditions.
  | 'some'
  | 'all'

/** A test of a column that every row of the result passes. */
export interface Narrowing {
  readonly field: ScalarField
  readonly operator: Comparison | 'in'
  readonly values: readonly (number | bigint | string)[]
}

/** What is known about the statement around some SQL. Only `visible` changes its result. */
export interface Scope {
  readonly reach: Reach
  /** The SQL may give any answer for a row that fails one of these. */
  readonly narrowing: readonly Narrowing[]
  /** The filter being written, if only AND stands above it. */
  readonly required?: Filter | undefined
  /** The read rule of a related model, as a filter on row 0: only those rows count. */
  readonly visible?: (model: Model) => Filter | undefined
}

export const UNKNOWN_SCOPE: Scope = { reach: 'few', narrowing: [] }
