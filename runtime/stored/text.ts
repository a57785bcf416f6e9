import { ExpressionifyError } from '../ir/error.js'
import { isPlainObject } from '../ir/values.js'
import { invalidRule, MAX_TEXT, requireAtMost } from './format.js'
import { LATEST_VERSION, versionFor } from './version.js'

/** The text of a rule, from the JSON of each node. */
export function textOf(nodes: readonly string[]): string {
  const version = versionFor(nodes.map((node): unknown => JSON.parse(node)))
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
  if (
    (version === 1 || version === LATEST_VERSION) &&
    Array.isArray(nodes) &&
    nodes.length > 0 &&
    Object.keys(others).length === 0
  )
    return nodes
  throw invalidRule('it must be an object with just a version and a list of nodes')
}
