import { alternativesOf } from '../normalize/types/text/regexp.js'

/** Stored rules live for years, so every later release reads every format. */
export const LATEST_VERSION = 2

// The words of format 1. These lists never change: a rule with any other word is of format 2, which
// a release that knows only format 1 refuses with a request to upgrade.

const DATE_PARTS = 'FullYear Month Date Day Hours Minutes Seconds Milliseconds'.split(' ')

const FIRST_OPERATIONS = new Set(
  `row item total get get? if among test match call after throw isDate
  list undefined inherited number bigint date decimal
  ! ~ typeof void === !== == != < <= > >= + - * / % ** & | ^ << >> >>> && || ??
  some every filter find map flatMap reduce
  Boolean Number String BigInt Array.isArray Number.isInteger Number.isFinite Number.isNaN
  Math.abs Math.min Math.max Math.floor Math.ceil Math.round Math.trunc`.split(/\s+/),
).add('new Date')

const FIRST_METHODS = new Set([
  ...`includes indexOf startsWith endsWith toLowerCase toUpperCase concat trim trimStart trimEnd
  slice substring charAt toString valueOf getTime toISOString toNumber comparedTo cmp equals eq
  isZero greaterThan gt greaterThanOrEqualTo gte lessThan lt lessThanOrEqualTo lte
  isNegative isNeg isPositive isPos`.split(/\s+/),
  ...DATE_PARTS.flatMap((part) => [`get${part}`, `getUTC${part}`]),
])

/** The oldest format that can hold some nodes. */
export function versionFor(nodes: readonly unknown[]): number {
  return nodes.every(isOfFirstFormat) ? 1 : LATEST_VERSION
}

function isOfFirstFormat(node: unknown): boolean {
  if (!Array.isArray(node)) return true
  const [operation, , name, flags] = node as [string, unknown, string, string]
  if (operation === 'call') return FIRST_METHODS.has(name)
  if (operation === 'test' || operation === 'match') return !!alternativesOf(name, flags)
  return FIRST_OPERATIONS.has(operation)
}
