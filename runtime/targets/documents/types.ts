import type { Column, DynamicType } from '../../ir/filter.js'
import { typesIn } from '../../ir/filters/states.js'
import { isDate, isDecimal } from '../../ir/values.js'

/** A field's own types, given that whatever holds it is there. */
export type OwnTypes = (path: readonly string[]) => readonly DynamicType[]

export function isAbsence(type: DynamicType): boolean {
  return type === 'null' || type === 'undefined'
}

/** The types that a column can have, null and undefined apart. */
export function valueTypes({ states }: Column): DynamicType[] {
  return typesIn(states).filter((type) => !isAbsence(type))
}

export function typeOfValue(value: unknown): DynamicType | undefined {
  if (isDate(value)) return 'date'
  if (isDecimal(value)) return 'number'
  const type = typeof value
  return type === 'string' || type === 'number' || type === 'bigint' || type === 'boolean'
    ? type
    : undefined
}
