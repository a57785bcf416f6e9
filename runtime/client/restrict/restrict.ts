import { ExpressionifyError } from '../../ir/error.js'
import { isPlainObject } from '../../ir/values.js'
import { nearestName } from '../../schema/nearest-name.js'
import { extendClient } from '../extension.js'
import type { ModelRules, Restriction, RestrictOptions, Rules } from '../types/rules.js'
import { enforcerOf } from './enforce.js'
import { guard } from './handed-out.js'

// The rules are added last, when every other extension has had a call:
//
//     post.findMany({ include: { comments: true } })   is sent as
//     post.findMany({ where: { published: true }, include: { comments: { where: { deletedAt: null } } } })
//
// 1. `rules.ts` translates the rules that one call needs.
// 2. `reads/` makes the call's filters and selections pass over hidden rows.
// 3. `writes/` takes a write apart into writes of one model each, and checks each in the database.

const RULE_NAMES = ['read', 'write', 'create', 'update', 'delete']

/**
 * A client extension whose client acts as if hidden rows were not there, and lets no write break a
 * rule. The client that it extends stays unrestricted.
 *
 * @example
 * const mine = db.$extends(restrict({
 *   post: { read: (p) => p.published || p.authorId === me(), write: (p) => p.authorId === me() },
 * }))
 */
export function restrict<Client = unknown>(
  rules: NoInfer<Rules<Client>>,
  options: RestrictOptions = {},
): Restriction<Client> {
  const { allowRaw = false, ...unknown } = options ?? {}
  const isValid = isPlainObject(options) && typeof allowRaw === 'boolean'
  if (!isPlainObject(rules) || !isValid || Object.keys(unknown).length > 0) {
    throw invalid(
      'restrict() takes { model: { read?, write?, create?, update?, delete? } }, and then { allowRaw?: boolean }.',
      'Call it, and pass the result on: db.$extends(restrict({ post: { read: isPublished } })).',
    )
  }
  // A copy, so that a later change to the caller's object cannot lift a rule.
  const byName = new Map<string, ModelRules<never>>()
  for (const [model, given] of Object.entries(rules)) {
    byName.set(model, given === undefined ? {} : checked(model, given))
  }
  const extend = (client: object): object =>
    extendClient(client, 'restrict', (chain) => ({
      ...chain,
      policies: [...chain.policies, { byName, allowRaw }],
      enforcerOf,
      guard,
    }))
  return extend as Restriction<Client>
}

function checked(model: string, given: unknown): ModelRules<never> {
  if (!isPlainObject(given)) {
    throw invalid(
      `The rules of ${model} are not an object.`,
      `Write ${model}: { read: (row) => … }.`,
    )
  }
  for (const [name, rule] of Object.entries(given)) {
    if (!RULE_NAMES.includes(name)) {
      const nearest = nearestName(name, RULE_NAMES)
      const hint = nearest ? `Did you mean ${nearest}?` : `The rules are ${RULE_NAMES.join(', ')}.`
      throw invalid(`${model}.${name} is not a rule.`, hint)
    }
    if (rule !== undefined && typeof rule !== 'function') {
      throw invalid(`${model}.${name} is not a function.`, 'To allow no row, write () => false.')
    }
  }
  return { ...given }
}

function invalid(problem: string, hint: string): ExpressionifyError {
  return new ExpressionifyError('invalid-argument', problem, hint)
}
