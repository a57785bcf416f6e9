import type { Filter } from '../../ir/filter.js'
import { nativeTypeOf } from '../../schema/native/native.js'
import { INT64 } from '../../schema/native/numbers.js'
import { UNUSUAL } from '../../schema/storable.js'
import type { Dialect } from './dialect.js'
import { isOperatorName } from './fields.js'
import { operators } from './scalar.js'
import { bindable } from './storage.js'
import type { Target, Where } from './target.js'

/**
 * The commonest filter, a few of the row's own columns against ordinary values, written straight
 * into one object. It gives what the general path gives, or nothing.
 */
export function directWhere(
  parts: readonly Filter[],
  { text }: Target,
  dialect: Dialect,
): Where | undefined {
  const where: Where = {}
  for (const part of parts) {
    if (part.kind !== 'compare' || part.orNull) return undefined
    const { left, right, operator } = part
    if (left.kind !== 'column' || right.kind !== 'value' || left.path || left.fields.length !== 1) {
      return undefined
    }
    const field = left.fields[0]!
    const { name } = field
    const { value } = right
    const isEquality = operator === 'eq' || operator === 'ne'
    const isOrdinary =
      left.type === 'string'
        ? isEquality && !dialect.pads && text !== 'exact' && !UNUSUAL.test(value as string)
        : typeof value === 'object'
          ? +value > 0
          : isEquality || typeof value === 'number'
    const isTooLarge = typeof value === 'bigint' && !INT64.has(value)
    const needsNullGuard = field.optional && dialect.family === 'mongodb'
    const isPlain = !isTooLarge && !needsNullGuard && !nativeTypeOf(field).quirk
    if (!isOrdinary || !isPlain || isOperatorName(name)) return undefined
    const operand = bindable(value)
    where[name] = operator === 'eq' ? operand : operators(operator, operand)
  }
  // A second test of one column has overwritten the first.
  return Object.keys(where).length === parts.length ? where : undefined
}
