import type { Origin } from '../../ir/error.js'
import type { Refused, Scalar, ValueType } from '../../ir/filter.js'
import { refusal } from '../../ir/filters/logic.js'
import { fieldOf } from '../../ir/filters/states.js'
import type { ScalarType } from '../../ir/model.js'
import type { Outcome, StoredField } from '../../ir/update.js'
import { isDate, isDecimal, isObject, isSkip } from '../../ir/values.js'
import { heldBy, holdsObjects } from '../../schema/capacity.js'
import { isJson } from '../../schema/relations.js'
import type { Operand } from '../cases/operand.js'

/** The values that Prisma takes for each type of column. */
const ACCEPTED: Partial<Record<ScalarType, readonly ValueType[]>> = {
  Int: ['number'],
  Float: ['number'],
  BigInt: ['bigint', 'number'],
  Decimal: ['decimal', 'number', 'bigint'],
  String: ['string'],
  DateTime: ['date'],
}

/** What one value does to a column. */
export function outcomeOf(
  field: StoredField,
  operand: Operand,
  origin: Origin | undefined,
): Outcome {
  const refuse = (problem: string, hint: string): never => {
    throw refusal(origin, problem, hint).error()
  }
  if (operand.kind === 'refused') throw operand.error()
  if (operand.kind === 'known') return knownOutcome(field, operand.value)
  if (isOwnColumn(field, operand)) return { kind: 'keep' }
  if (holdsObjects(field)) {
    return refuse(
      `${field.name} holds Json, bytes or a list, which the database cannot work out from the row.`,
      'Give it a value that is the same for all rows.',
    )
  }
  if (operand.kind === 'opaque') {
    return refuse(
      `The new value of ${field.name} is an object or a list.`,
      'Return the value itself: row.views + 1, and not { increment: 1 }.',
    )
  }
  if (operand.kind !== 'database') return { kind: 'unfit', given: 'an object or a list' }
  const { scalar, type } = operand
  if (scalar.kind === 'refused') throw scalar.error()
  if (field.kind === 'scalar' && ACCEPTED[field.type]?.includes(type)) {
    return { kind: 'compute', value: scalar }
  }
  if (type === 'string' && (field.kind === 'enum' || field.type === 'Decimal')) {
    return refuse(
      `The database cannot turn text from the row into a value for ${field.name}.`,
      'Choose among plain values, with a condition or a look-up table.',
    )
  }
  return { kind: 'unfit', given: `a ${type}` }
}

function knownOutcome(field: StoredField, value: unknown): Outcome {
  if (value === undefined || isSkip(value)) return { kind: 'keep' }
  const takesNull = field.optional || (isJson(field) && !field.list)
  const held = value === null ? (takesNull ? null : undefined) : heldBy(field, value)
  return held === undefined ? { kind: 'unfit', given: named(value) } : { kind: 'set', value: held }
}

/** Text is not shown, since it may be long or secret. */
function named(value: unknown): string {
  if (typeof value === 'string') return `this text of length ${value.length}`
  if (isDate(value)) return Number.isNaN(+value) ? 'an invalid date' : value.toISOString()
  if (isDecimal(value)) return value.toFixed()
  return isObject(value) ? `this ${Array.isArray(value) ? 'list' : typeof value}` : String(value)
}

export function isOwnColumn(field: StoredField, operand: Operand): boolean {
  return operand.kind === 'database' && isColumnOf(field, operand.scalar)
}

export function isColumnOf(field: StoredField, scalar: Scalar | Refused): boolean {
  if (scalar.kind !== 'column' || scalar.path) return false
  return scalar.row.id === 0 && scalar.fields.length === 1 && fieldOf(scalar) === field
}
