import { SETTERS } from '../../ir/dates.js'
import { isDate } from '../../ir/values.js'
import { TABLES } from './tables.js'

/** The methods that a condition, and so a stored rule, may call. */
export const METHODS: ReadonlySet<string> = new Set(
  TABLES.flatMap(({ methods }) => Object.keys(methods)),
)

/** Runs one of them on plain values. */
export function callMethod(of: unknown, name: string, args: readonly unknown[]): unknown {
  if (!METHODS.has(name)) throw new TypeError(`${name}() cannot be called from a condition`)
  const self = SETTERS.has(name) && isDate(of) ? new Date(of) : of
  return Reflect.apply((self as Record<string, () => unknown>)[name] as () => unknown, self, args)
}
