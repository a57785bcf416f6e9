import { TABLES } from './tables.js'

/** The methods that a condition, and so a stored rule, may call. */
export const METHODS: ReadonlySet<string> = new Set(
  TABLES.flatMap(({ methods }) => Object.keys(methods)),
)

/** Runs one of them on plain values. */
export function callMethod(of: unknown, name: string, args: readonly unknown[]): unknown {
  if (!METHODS.has(name)) throw new TypeError(`${name}() cannot be called from a condition`)
  return Reflect.apply((of as Record<string, () => unknown>)[name] as () => unknown, of, args)
}
