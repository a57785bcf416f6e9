import type { Programs } from '../compiler/worker.js'
import type { Snapshot } from '../database/snapshot.js'
import type { Problem } from '../problem.js'
import type { Settings } from '../settings.js'

export interface Job {
  readonly source: string
  readonly programs: Programs
  readonly settings: Settings
  /** Absent while the database loads. */
  readonly snapshot: Snapshot | undefined
}

export interface Bound {
  readonly name: string
  readonly value: string
}

/** What one target made of the predicate, or why it made nothing. */
export type Output =
  | {
      readonly code: string
      readonly caption: string
      readonly notes?: readonly string[]
      readonly bound?: readonly Bound[]
    }
  | { readonly problem: Problem }

export type Outputs = Record<'condition' | 'where' | 'sql' | 'mongodb' | 'elasticsearch', Output>

export interface ComparedRow {
  readonly cells: readonly string[]
  readonly database: boolean
  readonly memory: boolean | 'throws'
  /** After an update: whether the database has left other values than JavaScript. */
  readonly hasOtherValues?: boolean
}

export interface Comparison {
  readonly columns: readonly string[]
  readonly rows: readonly ComparedRow[]
  readonly isUpdate?: boolean
}

export interface Report {
  /** Why the query did not run. */
  readonly problem?: Problem
  readonly outputs?: Outputs
  readonly comparison?: Comparison
}
