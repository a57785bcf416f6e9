import { expand } from '../expand/expand.js'
import { requireFunction } from '../ir/attachment.js'
import { metered } from '../ir/budget.js'
import type { Condition } from '../ir/condition.js'
import { ExpressionifyError, type Origin } from '../ir/error.js'
import { isPlainObject } from '../ir/values.js'
import { withComposition } from '../predicates/composition.js'
import type { Predicate } from '../predicates/predicate.js'
import { fieldGuard } from './allow.js'
import { evaluate } from './evaluate.js'
import { costMeter } from './limits.js'
import { readNodes } from './read.js'
import { textOf } from './text.js'
import { writeNodes } from './write.js'

// A stored rule is a condition, written as a table of nodes that name earlier ones:
//
//     (u) => u.age >= 18   is   [["row"], ["get", 0, "age"], 18, [">=", 1, 2]]
//
// To store one, `write.ts` makes the nodes and `text.ts` the JSON, in the oldest format that
// can hold them. To open one:
//
// 1. `text.ts` parses the JSON and checks its version.
// 2. `read.ts` turns each node into a term, and refuses any that could reach other code.
// 3. `limits.ts` bounds what the rule costs for one row in memory.
// 4. `allow.ts` refuses a rule that reads other fields than the allowed ones.
//
// The result runs in memory through `evaluate.ts`. What it costs as a query is bounded later, as it
// is translated: see `ir/budget.ts`.

export interface DeserializeOptions {
  /** The only fields that the rule may read, such as 'name' or 'posts.title'. */
  readonly allow?: readonly string[]
}

function open(json: string, origins?: (Origin | undefined)[]): Condition {
  const meter = costMeter()
  const condition = readNodes(json, (node) => (meter.add(node), node.term), origins)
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
  const condition = expand(predicate)
  const [nodes, origins] = metered(condition, () => writeNodes(condition))
  const json = textOf(nodes)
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
  const areValid = isPlainObject(options) && Object.entries(options).every(isValid)
  if (typeof json !== 'string' || !areValid) {
    throw new ExpressionifyError(
      'invalid-argument',
      'deserialize() takes JSON text, and perhaps a list of fields.',
      "Call deserialize(text, { allow: ['name'] }). Pass parsed JSON through JSON.stringify().",
    )
  }
  const whole = open(json)
  const { allow } = options as DeserializeOptions
  const condition = allow ? readNodes(json, fieldGuard(allow)) : whole
  const predicate = (row: Row): boolean => !!evaluate(condition, row)
  return withComposition(predicate, { kind: 'condition', condition })
}
