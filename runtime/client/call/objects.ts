import { isPlainObject } from '../../ir/values.js'

export type Args = Record<string, unknown>

export function isArgs(value: unknown): value is Args {
  return typeof value === 'object' && value !== null
}

/** Adds conditions to a `where`. It stays on top, as Prisma ignores an empty OR anywhere else. */
export function narrowed(where: unknown, conditions: readonly unknown[]): Args {
  const copy: Args = Object.assign({}, where)
  copy.AND = conditions.concat(copy.AND ?? [])
  return copy
}

/** Whether a column's filter is an object such as `{ gt: 5 }`, and not a value such as a date. */
export function isOperators(condition: unknown): condition is Args {
  return isPlainObject(condition) && !condition.toJSON
}

export function isLogic(key: string): boolean {
  return key === 'AND' || key === 'OR' || key === 'NOT'
}

/** The conditions that a filter joins by AND, with one key each. */
export function conjuncts(where: unknown): Args[] {
  if (Array.isArray(where)) return where.flatMap(conjuncts)
  return Object.entries(where ?? {}).flatMap(([key, value]): Args[] => {
    const isConjunction = key === 'AND' || (key === 'OR' && value.length === 1)
    return isConjunction ? conjuncts(value) : [{ [key]: value }]
  })
}
