import { isPlainObject } from '../../ir/values.js'

export type Args = Record<string, unknown>

export function isArgs(value: unknown): value is Args {
  return typeof value === 'object' && value !== null
}

/**
 * Maps the objects and functions among an object's values, or those of each object in a list. What
 * is unchanged is not copied. Inherited keys count, as they do for Prisma.
 */
export function rewrite(value: unknown, change: (item: unknown, key: string) => unknown): unknown {
  if (!isArgs(value)) return value
  let copy: Args | undefined
  for (const key in value) {
    const item = value[key]
    if (!isArgs(item) && typeof item !== 'function') continue
    const changed = change(item, key)
    if (changed !== item) (copy ??= copyOf(value))[key] = changed
  }
  return copy ?? value
}

export function copyOf(object: unknown): Args {
  if (Array.isArray(object)) return object.slice() as unknown as Args
  const copy = { ...(object as Args) }
  for (const key in object as Args) copy[key] = (object as Args)[key]
  return copy
}

/** Adds conditions to a `where`. It stays on top, as Prisma ignores an empty OR anywhere else. */
export function narrowed(where: unknown, conditions: unknown[]): Args {
  const copy = copyOf(where)
  copy.AND = conditions.concat(copy.AND ?? [])
  return copy
}

/** Whether an argument is given. `Prisma.skip` is the object with `ifUndefined`. */
export function isGiven(value: unknown): boolean {
  return value !== undefined && !(isArgs(value) && value.ifUndefined)
}

/** Whether a column's filter is an object such as `{ gt: 5 }`, and not a value such as a date. */
export function isOperators(condition: unknown): condition is Args {
  return isPlainObject(condition) && !condition.toJSON
}
