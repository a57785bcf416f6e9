import { ExpressionifyError } from '../../ir/error.js'
import { isPlainObject } from '../../ir/values.js'
import type { Args } from '../arguments/objects.js'
import type { Handlers } from '../call.js'

// Another extension may send a restricted call on through a client that it holds. So the rules
// travel with the arguments, under a symbol that a spread copies and that Prisma passes over.

export interface Carried {
  readonly handlers: Handlers
  /** Whether the rules have been applied to any call. */
  isApplied: boolean
}

const RULES = Symbol('rules')

type Carrier = { readonly [RULES]?: Carried } | undefined

export function startCarrying(handlers: Handlers): Carried | undefined {
  return handlers.policies.length > 0 ? { handlers, isApplied: false } : undefined
}

export function carrying(args: unknown, carried: Carried | undefined): unknown {
  if (!carried || (args !== undefined && !isPlainObject(args))) return args
  const copy: Args = { ...args, [RULES]: carried }
  for (const key of ['where', 'data']) {
    if (isPlainObject(copy[key])) copy[key] = { ...copy[key], [RULES]: carried }
  }
  return copy
}

export function carriedBy(args: Args | undefined): Carried | undefined {
  if (!args) return undefined
  return (
    (args as Carrier)?.[RULES] ??
    (args.where as Carrier)?.[RULES] ??
    (args.data as Carrier)?.[RULES]
  )
}

/** The handlers with all the rules of both. */
export function stricter(own: Handlers, carried: Handlers): Handlers {
  const covers = (a: Handlers, b: Handlers): boolean =>
    b.policies.every((it) => a.policies.includes(it))
  if (covers(own, carried)) return own
  if (covers(carried, own)) return carried
  throw new ExpressionifyError(
    'unsupported-operation',
    'An extension sent the call of one restricted client through a client with other rules.',
    'Apply restrict() only to the client that you call.',
  )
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
