import type { Condition } from '../ir/condition.js'
import { expand } from '../expand/expand.js'
import { predicateFrom } from '../expand/prebuilt.js'
import type { Predicate } from '../expand/predicate.js'
import { isPlainObject } from '../ir/values.js'
import { requireFunction } from '../ir/attachment.js'
import { ExpressionifyError, type Origin } from '../ir/error.js'
import { fieldGuard } from './allow.js'
import { costMeter } from './limits.js'
import { invalidRule, MAX_TEXT, requireAtMost, RULE_VERSION } from './format.js'
import { readNodes } from './read.js'
import { writeNodes } from './write.js'

export interface DeserializeOptions {
  /** The only fields that the rule may read, such as 'name' or 'posts.title'. */
  readonly allow?: readonly string[]
}

function nodesIn(json: string): unknown[] {
  requireAtMost(MAX_TEXT, json.length, 'characters')
  let rule: unknown
  try {
    // This also drops a byte-order mark.
    rule = JSON.parse(json.trim())
  } catch {
    throw invalidRule('the text is cut short, or is not JSON')
  }
  const { version, nodes, ...others } = isPlainObject(rule) ? rule : ({} as Record<string, unknown>)
  if (typeof version === 'number' && version > RULE_VERSION) {
    throw new ExpressionifyError(
      'unsupported-version',
      `This rule has format version ${version}, and this release reads version ${RULE_VERSION}.`,
      'Upgrade prisma-expressionify.',
    )
  }
  if (
    version === RULE_VERSION &&
    Array.isArray(nodes) &&
    nodes.length > 0 &&
    Object.keys(others).length === 0
  )
    return nodes
  throw invalidRule('it must be an object with just a version and a list of nodes')
}

function open(json: string, origins?: (Origin | undefined)[]): Condition {
  const meter = costMeter()
  const condition = readNodes(nodesIn(json), (node) => (meter.add(node), node.term), origins)
  meter.finish(condition.body)
  return condition
}

/**
 * A predicate as a self-contained JSON string. Helpers are inlined, and captured values and the
 * clock are fixed as they are now.
 *
 * @example
 * const json = serialize((user: User) => user.score > minimum)
 */
export function serialize<Row>(predicate: Predicate<Row>): string {
  requireFunction('serialize', predicate)
  const [nodes, origins] = writeNodes(expand(predicate))
  // Plain ASCII survives a file or a column in any code page.
  const json = `{"version":${RULE_VERSION},"nodes":[${nodes.join()}]}`.replace(
    /[^ -~]/g,
    (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`,
  )
  // What could not be opened later is refused now.
  open(json, origins)
  return json
}

/**
 * The predicate that `serialize` wrote. The text may come from anyone: it can read fields, and do
 * nothing else. Pass `allow` to say which fields.
 *
 * @example
 * const rule = deserialize<User>(json, { allow: ['score', 'posts.title'] })
 * await db.user.findMany({ where: rule })
 */
export function deserialize<Row = unknown>(
  json: string,
  options: DeserializeOptions = {},
): (row: Row) => boolean {
  // A misspelt or undefined `allow` must not open every field.
  const isValid = ([key, list]: [string, unknown]): boolean =>
    key === 'allow' && Array.isArray(list) && list.every((path) => typeof path === 'string')
  if (
    typeof json !== 'string' ||
    !isPlainObject(options) ||
    !Object.entries(options).every(isValid)
  ) {
    throw new ExpressionifyError(
      'invalid-argument',
      'deserialize() takes JSON text, and perhaps a list of fields.',
      "Call deserialize(text, { allow: ['name'] }). Pass parsed JSON through JSON.stringify().",
    )
  }
  const condition = open(json)
  const { allow } = options as DeserializeOptions
  return predicateFrom(allow ? readNodes(nodesIn(json), fieldGuard(allow)) : condition)
}
