import type { Column, Filter } from '../../ir/filter.js'
import type { Model } from '../../ir/model.js'
import { countValues } from './count.js'
import { DIALECTS } from './dialect.js'
import { beyond, type Build, type Part, type Target, type Where } from './target.js'

// Prisma parses 128 levels of JSON, and SQLite's parser stacks 100 symbols. The statement around
// the filter, and the leaves, take the difference.
const MAX_DEPTH = 100
const MAX_STACK = 76

const TOO_MANY = 'bind this many values on this database'

/** A marker for SQL binds three values. */
export const MARKER_VALUES = 3

/** With SQL at hand, a longer list leaves room for this many conditions after it. */
const LONG_LIST = 100

/** Past its limit Prisma splits a list over several statements, which breaks paging and `OR`. */
export function spend(build: Build, size: number): void {
  const room = size > LONG_LIST && build.target.embed ? LONG_LIST : 0
  // As SQL, a part that is no larger than its marker would gain nothing.
  const isSmall = size <= MARKER_VALUES * build.price
  if ((build.spent += size) + room > build.dialect.capacity) beyond(TOO_MANY, isSmall)
}

/** Counts the `where` of one test. Each relation on the way is a condition, as is a test for null. */
export function spendOn(part: Part, { row, fields }: Column, build: Build): void {
  const { price, target } = build
  if (target.uncounted) return
  spend(build, Math.max(price, countValues(row.model!, part, price)) + (fields.length - 1) * price)
}

/** Spares the work of writing a list that cannot fit. */
export function refuseLongList(filter: Filter, { target, dialect }: Build): void {
  if (filter.kind !== 'in' || target.uncounted) return
  if (filter.values.length > dialect.capacity) beyond(TOO_MANY)
}

/** Counts a finished `where`, if it leaves so much room that no limit can apply. */
export function spendIfRoomy({ model, statement }: Target, size: number): boolean {
  const bound = (statement?.bound ?? 0) + size
  if (bound + LONG_LIST > DIALECTS[model.schema.provider].capacity) return false
  if (statement) statement.bound = bound
  return true
}

/**
 * Refuses a `where` that is too deep or joins too much. An operand takes three places on SQLite's
 * stack, but only one if it comes first, so where it is needed the deepest is moved to the front.
 */
export function fit(where: Where, { dialect, target }: Build): void {
  let reorders = false
  let joins = 0

  function stackOf(node: Where, model: Model, depth: number): number {
    if (typeof node !== 'object' || !node) return 0
    if (depth > MAX_DEPTH) beyond('nest this deep', true)
    const keys = Object.keys(node)
    const needs = keys.map((key) => {
      const field = model.fields.get(key)
      if (!field) return stackOf(node[key] as Where, model, depth + 1)
      if (field.kind !== 'relation') return 0
      if (!field.list) joins++
      return (field.list ? 10 : 1) + stackOf(node[key] as Where, field.target, depth + 1)
    })
    if (needs.length < 2) return needs[0] ?? 0
    const first = reorders ? needs.indexOf(needs.reduce((a, b) => Math.max(a, b))) : 0
    if (first) moveToFront(node, keys, first)
    return needs.reduce((most, need, index) => Math.max(most, need + (index === first ? 1 : 3)), 0)
  }

  const stack = stackOf(where, target.model, 0)
  // With SQL at hand, a filter leaves room for the statement's others, and for those of restrict().
  if (joins > dialect.joins / (target.embed ? 8 : 1))
    beyond('join this many tables on this database', true)
  reorders = dialect.family === 'sqlite' && stack > MAX_STACK
  if (reorders && stackOf(where, target.model, 0) > MAX_STACK) beyond('nest this deep', true)
}

function moveToFront(node: Where, keys: readonly string[], index: number): void {
  if (Array.isArray(node)) node.unshift(...node.splice(index, 1))
  else {
    for (const key of keys.slice(0, index)) {
      const value = node[key]
      delete node[key]
      node[key] = value
    }
  }
}
