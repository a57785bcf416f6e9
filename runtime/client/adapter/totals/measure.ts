import type { Filter, Scalar } from '../../../ir/filter.js'
import type { Model, ScalarField } from '../../../ir/model.js'
import type { FieldType } from '../../../normalize/field-type.js'
import type { TotalName, VirtualColumn } from '../../computed/field.js'

// The plain data that the steps of this folder hand to each other.

export interface Source extends VirtualColumn {
  readonly name: string
  readonly value: Scalar
  readonly nullWhen: Filter
}

/** A total of a computed field, or without one the field as a group's key. */
export interface Measure {
  readonly source: Source
  readonly total?: TotalName | undefined
}

export interface TotalsPlan {
  readonly model: Model
  readonly operation: string
  /** The column whose count stands in for each computed part. */
  readonly carrier: ScalarField
  readonly sources: Source[]
  readonly groups: Source[]
  /** Whether `by` names the carrier only because it may not be empty. */
  groupsByStandIn: boolean
  readonly outputs: Measure[]
  /** By the number that the carrier's count is said to equal in `having`. */
  readonly tests: Map<number, { readonly measure: Measure; readonly filter: Filter }>
  /** For each time that the carrier's count is sorted by: what to put there, unless it is meant. */
  readonly keys: ({ readonly measure: Measure; readonly byNull: boolean } | undefined)[]
  /** The caller's `_count`, or for `count` its `select`. */
  readonly counted: unknown
  /** Whether that asks for the carrier's true count. */
  readonly countsCarrier: boolean
}

/** The parts of a plan as templates. `held` has the derived table's columns, and the rest read from it. */
export interface TotalsSql {
  readonly plan: TotalsPlan
  readonly held: ReadonlyMap<string, string>
  /** What `held` needs after the name of the table. */
  readonly joins: string
  readonly groups: readonly string[]
  readonly outputs: readonly string[]
  readonly tests: ReadonlyMap<number, string>
  readonly keys: readonly (string | undefined)[]
  /** Whether the derived table must be worked out by itself, so that no subquery in it is repeated. */
  readonly isFenced: boolean
}

export interface SetAside {
  /** For each row: the carrier's true count, and then the plan's outputs. Absent until they come. */
  rows?: unknown[][]
}

/** As Prisma has them for a column. */
export function typeOfMeasure({ source: { type }, total }: Measure): FieldType {
  return total === '_count' || (total === '_avg' && type === 'bigint') ? 'number' : type
}
