import { ExpressionifyError } from '../ir/error.js'
import { isPlainObject } from '../ir/values.js'
import { alternativesOf } from '../normalize/types/text/regexp.js'
import { invalidRule, MAX_TEXT, requireAtMost } from './format.js'

/** Stored rules live for years, so every later release reads every format. */
const LATEST_VERSION = 2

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

/** The text of a rule, from the JSON of each node, in the oldest format that can hold them. */
export function textOf(nodes: readonly string[]): string {
  const version = nodes.every((node) => isOfFirstFormat(JSON.parse(node))) ? 1 : LATEST_VERSION
  // Plain ASCII survives a file or a column in any code page.
  return `{"version":${version},"nodes":[${nodes.join()}]}`.replace(
    /[^ -~]/g,
    (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`,
  )
}

/** The nodes of a rule's text, each still unchecked. */
export function nodesIn(json: string): unknown[] {
  requireAtMost(MAX_TEXT, json.length, 'characters')
  let rule: unknown
  try {
    // This also drops a byte-order mark.
    rule = JSON.parse(json.trim())
  } catch {
    throw invalidRule('the text is cut short, or is not JSON')
  }
  const { version, nodes, ...others } = isPlainObject(rule) ? rule : ({} as Record<string, unknown>)
  if (typeof version === 'number' && version > LATEST_VERSION) {
    throw new ExpressionifyError(
      'unsupported-version',
      `This rule has format version ${version}, and this release reads versions up to ${LATEST_VERSION}.`,
      'Upgrade prisma-expressionify.',
    )
  }
  const isKnown = (version === 1 || version === LATEST_VERSION) && Object.keys(others).length === 0
  if (isKnown && Array.isArray(nodes) && nodes.length > 0) return nodes
  throw invalidRule('it must be an object with just a version and a list of nodes')
}

function isOfFirstFormat(node: unknown): boolean {
  if (!Array.isArray(node)) return true
  const [operation, , name, flags] = node as [string, unknown, string, string]
  if (operation === 'call') return FIRST_METHODS.has(name)
  if (operation === 'test' || operation === 'match') return !!alternativesOf(name, flags)
  return FIRST_OPERATIONS.has(operation)
}
