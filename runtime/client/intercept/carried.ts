import { ExpressionifyError } from '../../ir/error.js'
import { isArgs, type Args } from '../call/objects.js'
import { isPlainObject } from '../../ir/values.js'
import { CALLS, operationIn } from '../operations.js'
import { covers, type Handlers } from './handlers.js'

// Another extension may send a restricted call on through a client that it holds. So the rules
// travel with the arguments, under a symbol that a spread copies and that Prisma passes over.

export interface Carried {
  readonly handlers: Handlers
  /** Whether the rules have been applied to any call. */
  isApplied: boolean
}

const RULES = Symbol.for('prisma-expressionify.rules.1')

export function startCarrying(handlers: Handlers): Carried | undefined {
  return handlers.policies.length > 0 ? { handlers, isApplied: false } : undefined
}

export function carrying(args: unknown, carried: Carried | undefined): unknown {
  if (!carried || (args !== undefined && !isPlainObject(args))) return args
  const copy: Args = { ...args, [RULES]: carried }
  for (const key of ['where', 'data']) {
    if (isPlainObject(copy[key])) copy[key] = withRules(copy[key], carried)
  }
  return copy
}

/** Prisma reads the inherited keys of a filter too, which a spread would drop. */
function withRules(object: Args, carried: Carried): Args {
  const copy = Object.create(
    Object.getPrototypeOf(object),
    Object.getOwnPropertyDescriptors(object),
  )
  return Object.assign(copy, { [RULES]: carried })
}

export function carriedBy(args: unknown): Carried | undefined {
  if (!isArgs(args)) return undefined
  const rulesIn = (value: unknown): Carried | undefined => (value as { [RULES]?: Carried })?.[RULES]
  return rulesIn(args) ?? rulesIn(args.where) ?? rulesIn(args.data)
}

/** The handlers with all the rules of both. */
export function stricter(own: Handlers | undefined, carried: Handlers): Handlers {
  if (own && covers(own, carried)) return own
  if (!own || covers(carried, own)) return carried
  throw new ExpressionifyError(
    'unsupported-operation',
    'An extension sent the call of one restricted client through a client with other rules.',
    'Apply restrict() only to the client that you call.',
  )
}

/** A write that an extension answers by itself has been made by then, or is none. */
export function mustPassRules(carried: Carried | undefined, operation: string): carried is Carried {
  return !!carried && !!operationIn(CALLS, operation)?.reads
}

/** Withholds the result of a read that did not pass the rules, such as one from a cache. */
export async function unlessBypassed(
  carried: Carried,
  sent: PromiseLike<unknown>,
): Promise<unknown> {
  const result = await sent
  if (carried.isApplied) return result
  throw new ExpressionifyError(
    'unsupported-operation',
    'Another extension answered this call in a way that restrict() could not apply its rules to.',
    'Have it call query(args) or pass its arguments on, and extend a replica with expressionify(). Do not cache the results of a restricted client.',
  )
}
