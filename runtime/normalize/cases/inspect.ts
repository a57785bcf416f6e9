import type { ValueType } from '../../ir/filter.js'
import { isDate, isDecimal } from '../../ir/values.js'
import type { Operand } from './operand.js'

/** The type of an operand that a target can hold as a scalar. */
export function typeOf(operand: Operand): ValueType | undefined {
  if (operand.kind !== 'known') return operand.kind === 'database' ? operand.type : undefined
  const { value } = operand
  if (isDate(value)) return Number.isNaN(+value) ? undefined : 'date'
  const type = typeof value
  if (type === 'number') return Number.isFinite(value) ? type : undefined
  return type === 'string' || type === 'bigint' || type === 'boolean' ? type : undefined
}

export function isNullish(operand: Operand): boolean {
  return operand.kind === 'known' && operand.value == null
}

export function isInfinite(operand: Operand): boolean {
  return operand.kind === 'known' && (operand.value === Infinity || operand.value === -Infinity)
}

export function isDecimalOperand(operand: Operand): boolean {
  return operand.kind === 'known' ? isDecimal(operand.value) : typeOf(operand) === 'decimal'
}

/** Whether it comes from a document without a schema, so that its type is only inferred from use. */
export function isGuessed(operand: Operand): boolean {
  if (operand.kind === 'database') return operand.guessed === true
  const holder = operand.kind === 'list' ? operand.holder : operand
  return holder?.kind === 'dynamic' && holder.keys !== undefined
}

/** Whether it lies inside a Json value or a document, so that its type differs from row to row. */
export function isDynamic(operand: Operand): boolean {
  if (operand.kind !== 'database')
    return operand.kind === 'dynamic' || (operand.kind === 'list' && !!operand.holder)
  return operand.scalar.kind === 'column' && !!operand.scalar.path
}

const SAMPLES: Record<string, unknown> = {
  boolean: true,
  number: 0,
  bigint: 0n,
  string: '',
  enum: '',
}

/** A real value of the same kind, to ask JavaScript what that kind has. */
export function sampleOf(operand: Operand): unknown {
  if (operand.kind === 'known') return operand.value
  if (operand.kind === 'list') return []
  const type = typeOf(operand)
  return type === 'date' ? new Date(0) : (SAMPLES[`${type}`] ?? {})
}
