// What a column can hold: the values that are read back just as they were written.

import { ExpressionifyError, type Origin } from '../ir/error.js'
import type { Model, ScalarField } from '../ir/model.js'
import type { StoredField } from '../ir/update.js'
import { isDate, isDecimal } from '../ir/values.js'
import { parseDecimal, plainDigits } from './native/decimals.js'
import type { Domain } from './native/native-type.js'
import { nativeTypeOf } from './native/native.js'
import { isStorable } from './storable.js'

/** Whether the client's values for a field are objects, which only Prisma knows how to write. */
export function holdsObjects(field: StoredField): boolean {
  return field.list || (field.kind === 'scalar' && /Json|Bytes/.test(field.type))
}

const SAFE = Number.MAX_SAFE_INTEGER

/** The least and the greatest value of a column of numbers, each as a filter's `Literal`. */
export function rangeOf<Value>(field: ScalarField): readonly [Value, Value] {
  const { min, max, literalAt } = nativeTypeOf(field).domain!
  const range = [literalAt(min), literalAt(max)] as [Value, Value]
  // SQLite would store more in an `Int`, and Prisma would then fail to read the row.
  const isUnsafe = field.type === 'Int' && !Number.isSafeInteger(range[1])
  return isUnsafe ? [-SAFE as Value, SAFE as Value] : range
}

/** Whether an `Int` has a gap after its first value, as MySQL's years have: 0, and 1901 to 2155. */
export function skipsNumbers(field: ScalarField): boolean {
  if (field.type !== 'Int') return false
  const { min, literalAt } = nativeTypeOf(field).domain!
  return literalAt(min) !== Number(min)
}

/** The times that a column of dates can hold. */
export function timesOf(field: ScalarField): { first: number; last: number; step: number } {
  const { times = rangeOf<Date>(field), step = 1 } = nativeTypeOf(field).limits ?? {}
  return { first: +times[0], last: +times[1], step }
}

/** Converts a value other than null to a filter's `Literal`. Gives nothing if the column cannot hold it. */
export function heldBy(field: StoredField, value: unknown): unknown {
  if (field.list) {
    if (!Array.isArray(value)) return undefined
    const item = { ...field, list: false }
    const items = Array.from(value, (each) => (each == null ? undefined : heldBy(item, each)))
    return items.includes(undefined) ? undefined : items
  }
  if (field.kind === 'enum') return field.enum.values.has(value as string) ? value : undefined
  if (field.type === 'Decimal') return digitsHeldBy(field, value)
  const typed =
    field.type === 'BigInt' && Number.isSafeInteger(value) ? BigInt(value as number) : value
  return holds(field, typed) ? typed : undefined
}

function holds(field: ScalarField, value: unknown): boolean {
  const { domain, limits } = nativeTypeOf(field)
  switch (field.type) {
    case 'Int':
      return Number.isSafeInteger(value) && domain!.has(value as number)
    case 'Float':
      if (typeof value !== 'number' || !domain!.has(value)) return false
      return !limits?.single || Math.fround(value) === value
    case 'BigInt':
      return typeof value === 'bigint' && domain!.has(value)
    case 'DateTime': {
      const { first, last, step } = timesOf(field)
      return isDate(value) && +value >= first && +value <= last && +value % step === 0
    }
    case 'String':
      return typeof value === 'string' && holdsText(field, value)
    case 'Boolean':
      return typeof value === 'boolean'
    case 'Bytes':
      return ArrayBuffer.isView(value)
    default:
      return typeof value === 'number' ? Number.isFinite(value) : typeof value !== 'function'
  }
}

function holdsText(field: ScalarField, text: string): boolean {
  const { form, limits: { characters, bytes, dropsSpaces } = {} } = nativeTypeOf(field)
  return (
    isStorable(field.provider, text) &&
    (!form || form.test(text)) &&
    (!characters || text.length <= characters || [...text].length <= characters) &&
    (!bytes || new TextEncoder().encode(text).length <= bytes) &&
    !(dropsSpaces && text.endsWith(' '))
  )
}

function digitsHeldBy(field: ScalarField, value: unknown): string | undefined {
  const given = isDecimal(value) ? value.toFixed() : value
  const digits = /^(number|bigint|string)$/.test(typeof given) && plainDigits(`${given}`)
  if (!digits) return undefined
  const { min, max, scale, isEdge } = nativeTypeOf(field).domain!
  if (isEdge) return digits
  if (scale === undefined) return plainDigits(Number(digits)) === digits ? digits : undefined
  const [coefficient, ownScale] = parseDecimal(digits)!
  if (ownScale > scale) return undefined
  const index = coefficient * 10n ** BigInt(scale - ownScale)
  return index >= min && index <= max ? digits : undefined
}

/** The error for a value that a column cannot hold. `given` names it, where it is known. */
export function cannotHold(
  model: Model,
  field: StoredField,
  given: string | undefined,
  origin: Origin | undefined,
): ExpressionifyError {
  const value = given ?? 'what the function gives for one of the rows'
  const whatFits = `${field.list ? 'lists of ' : ''}${described(field)}${field.optional ? ', or null' : ''}`
  return new ExpressionifyError(
    'invalid-value',
    `${model.name}.${field.name} cannot hold ${value}. It holds ${whatFits}.`,
    'Nothing was changed. Make the value fit in the function, or leave such rows out with `where`.',
    origin,
  )
}

export function hasThrown(model: Model, origin: Origin | undefined): ExpressionifyError {
  return new ExpressionifyError(
    'invalid-value',
    `The function throws for a row of ${model.name} that is to be updated.`,
    'Nothing was changed. Look for a null that it reads, or leave such rows out with `where`.',
    origin,
  )
}

function described(field: StoredField): string {
  if (field.kind === 'enum') return [...field.enum.values.keys()].join(', ')
  const { domain, form, width, quirk, limits = {} } = nativeTypeOf(field)
  const range = (): string => `from ${rangeOf(field).join(' to ')}`
  switch (field.type) {
    case 'Int':
    case 'BigInt':
      if (skipsNumbers(field))
        return `0, and whole numbers from ${domain!.min + 1n} to ${domain!.max}`
      return `whole numbers ${range()}`
    case 'Float':
      return `finite numbers${limits.single || quirk ? ' of single precision' : ''}`
    case 'Decimal': {
      const { scale } = domain as Domain
      return scale === undefined ? 'decimals' : `numbers with ${scale} decimals ${range()}`
    }
    case 'DateTime': {
      const { first, last, step } = timesOf(field)
      const [from, to] = [first, last].map((time) => new Date(time).toISOString())
      return `dates from ${from} to ${to}${step > 1 ? `, in steps of ${step} ms` : ''}`
    }
    case 'String': {
      const { characters, bytes, dropsSpaces } = limits
      if (form) return width ? `text of just ${width} characters` : `text that matches ${form}`
      const size = characters ? `${characters} characters` : bytes && `${bytes} bytes`
      return `text${size ? ` of up to ${size}` : ''}${dropsSpaces ? ' with no space at its end' : ''}`
    }
    default:
      return `${field.type} values`
  }
}
