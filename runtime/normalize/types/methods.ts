export const DATE_PARTS = [
  'FullYear',
  'Month',
  'Date',
  'Day',
  'Hours',
  'Minutes',
  'Seconds',
  'Milliseconds',
] as const

/** The methods that a condition may call. None changes its receiver or takes a function. */
export const METHODS: ReadonlySet<string> = new Set([
  ...'includes indexOf startsWith endsWith match toLowerCase toUpperCase concat'.split(' '),
  ...'trim trimStart trimEnd slice substring charAt toString valueOf'.split(' '),
  ...'getTime toISOString toNumber comparedTo cmp equals eq isZero'.split(' '),
  ...'greaterThan gt greaterThanOrEqualTo gte lessThan lt lessThanOrEqualTo lte'.split(' '),
  ...'isNegative isNeg isPositive isPos'.split(' '),
  ...DATE_PARTS.flatMap((part) => [`get${part}`, `getUTC${part}`]),
])

export function callMethod(of: unknown, name: string, args: readonly unknown[]): unknown {
  if (!METHODS.has(name)) throw new TypeError(`${name}() cannot be called from a condition`)
  return Reflect.apply((of as Record<string, () => unknown>)[name] as () => unknown, of, args)
}
