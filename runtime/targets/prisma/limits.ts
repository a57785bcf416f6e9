import { derived } from '../../cache/hooks.js'
import type { Model } from '../../ir/model.js'
import { DIALECTS } from './dialect.js'
import { beyond, type Build, type Target, type Where } from './target.js'

// Prisma parses 128 levels of JSON, and SQLite's parser stacks 100 symbols. The statement around
// the filter, and the leaves, take the difference.
const MAX_DEPTH = 100
const MAX_STACK = 76

const TOO_MANY = 'bind this many values on this database'

/** Counts conditions, each with at most one bound value. */
export function spend(build: Build, conditions: number): void {
  if ((build.spent += conditions * build.price) > build.dialect.capacity) beyond(TOO_MANY, true)
}

/** With SQL at hand, a longer list leaves room for this many conditions after it. */
const LONG_LIST = 100

/** Counts the values of a finished `where`, if they leave so much room that no limit can apply. */
export function spendIfRoomy({ model, statement }: Target, values: number): boolean {
  const bound = (statement?.bound ?? 0) + values
  if (bound + LONG_LIST > DIALECTS[model.schema.provider].capacity) return false
  if (statement) statement.bound = bound
  return true
}

const lengthOf = (list: readonly unknown[]): number => list.length

/** Past its limit Prisma splits a list over several statements, which breaks paging and `OR`. */
export function spendOnList(build: Build, list: { readonly values: readonly unknown[] }): void {
  const { embed, statement } = build.target
  if (statement?.lengths) return void statement.lengths.push(derived(list, lengthOf))
  const { length } = list.values
  const room = embed && length > LONG_LIST ? LONG_LIST : 0
  if ((build.spent += length) + room > build.dialect.capacity) beyond(TOO_MANY)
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
