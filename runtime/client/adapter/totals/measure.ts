// The plain data that the steps of this folder hand to each other.

import type { Filter } from '../../../ir/filter.js'
import type { ScalarField } from '../../../ir/model.js'
import type { FieldType } from '../../../normalize/field-type.js'
import type { Grouping, Measure, RowValue } from '../../../targets/sql/sql.js'
import type { TotalName, VirtualColumn } from '../../computed/field.js'
import type { FieldSettings } from '../../embedding.js'

interface ComputedField extends VirtualColumn, RowValue {
  readonly name: string
}

/** A total of a computed field, or without one the field as a group's key. */
export interface FieldMeasure extends Measure {
  readonly source: ComputedField
  readonly total?: TotalName | undefined
}

export interface TotalsPlan extends Grouping {
  readonly settings: FieldSettings
  readonly operation: string
  /** Prisma is asked for the count of this column wherever a computed field is meant. */
  readonly carrier: ScalarField
  readonly sources: ComputedField[]
  readonly groups: ComputedField[]
  /** Whether `by` names the carrier, only because it may not be empty. */
  groupsByCarrier: boolean
  readonly outputs: FieldMeasure[]
  /** `number` is what the carrier's count is said to equal in `having`. */
  readonly tests: { readonly number: number; readonly measure: Measure; readonly filter: Filter }[]
  /** One for each time that the carrier's count is sorted by. Absent where that count is meant. */
  readonly keys: Grouping['keys'][number][]
  /** The caller's `_count`, or for `count` its `select`. */
  readonly counted: unknown
  /** Whether that asks for the carrier's true count. */
  readonly countsCarrier: boolean
  /** For each row: the carrier's true count, and then the plan's outputs. Absent until they come. */
  setAside?: unknown[][]
}

/** The type that Prisma would give the same total of a column. */
export function typeOfMeasure({ source: { type }, total }: FieldMeasure): FieldType {
  return total === '_count' || (total === '_avg' && type === 'bigint') ? 'number' : type
}
