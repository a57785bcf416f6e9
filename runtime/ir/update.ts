import type { Origin } from './error.js'
import type { Filter, Scalar } from './filter.js'
import type { EnumField, Model, ScalarField } from './model.js'

export type StoredField = ScalarField | EnumField

/** What a function does to each row of a model. Every part reads the row as it was before. */
export interface Update {
  readonly model: Model
  /** The rows for which the function throws. */
  readonly fails: Filter
  readonly assignments: readonly Assignment[]
  readonly origin: Origin | undefined
}

export interface Assignment {
  readonly field: StoredField
  /** A row that does not fail takes the first arm whose filter holds. The last one's is true. */
  readonly arms: readonly { readonly when: Filter; readonly outcome: Outcome }[]
  /** Present where one operator on the column itself says the same. */
  readonly step?: Step | undefined
  readonly origin: Origin | undefined
}

export type Outcome =
  | { readonly kind: 'keep' }
  // A value that the column can hold, or null. It is a `Literal` unless the assignment has one arm.
  | { readonly kind: 'set'; readonly value: unknown }
  // Of a type that suits the column, which may still be unable to hold it. A date may be its time.
  | { readonly kind: 'compute'; readonly value: Scalar }
  // `given` names a value that the column cannot hold.
  | { readonly kind: 'unfit'; readonly given: string }

/** Null stays null. */
export interface Step {
  readonly operator: 'increment' | 'decrement' | 'multiply' | 'divide'
  readonly by: number | bigint
  /** The rows whose result the column cannot hold. */
  readonly overflows: Filter
}
