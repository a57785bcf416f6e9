import { isPlainObject } from '../../ir/values.js'
import { isSpreadPredicate } from '../../predicates/composition.js'

/**
 * Whether there is surely no function in a value, nor what is left of one that was spread. This
 * needs no schema, so it takes a fraction of the time of `walkCall`.
 */
export function isPlainData(value: unknown, depth = 32): boolean {
  if (typeof value !== 'object') return typeof value !== 'function'
  if (value === null || value instanceof Date) return true
  if (depth === 0) return false
  if (Array.isArray(value)) return value.every((item) => isPlainData(item, depth - 1))
  if (!isPlainObject(value) || isSpreadPredicate(value)) return false
  for (const key in value) if (!isPlainData(value[key], depth - 1)) return false
  return true
}
