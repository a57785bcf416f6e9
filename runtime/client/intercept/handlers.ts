import type { Model } from '../../ir/model.js'
import { isArgs, type Args } from '../call/objects.js'
import type { Site } from '../call/site.js'
import { CALLS, operationIn } from '../operations.js'
import type { Internals, ResultFields } from '../private/fields.js'
import type { Route } from '../transactions/session.js'

/** What one of our clients does with its calls. `client.ts` has the steps. */
export interface Handlers {
  /** Before another extension or Prisma sees a call. Nothing, if the call can stay as it is. */
  prepare(incoming: Incoming): Prepared | undefined
  /** After every extension has seen it. Nothing, if it is not our concern. */
  send(outgoing: Outgoing): Promise<unknown> | undefined
  /** Left on each delegate, for `toWhere` and the like. */
  readonly settings: object
  /** One for each `restrict()`. */
  readonly policies: readonly { readonly allowRaw: boolean }[]
  /** Present with any policies. */
  readonly guard?: Guard | undefined
  /** With any policies: what the client would do without them. */
  readonly unrestricted?: Handlers | undefined
}

/** How a restricted client keeps other extensions from leading round its rules. */
export interface Guard {
  carry(handlers: Handlers): Carried
  /** Makes `$parent`, and members such as `$primary`, keep the rules. `parent` gives one that does. */
  protect(handlers: Handlers, client: Internals, parent: () => Internals): void
  /** What another extension's method returns, with the rules if it is a client. */
  handedOut(handlers: Handlers, value: unknown): unknown
}

/**
 * Another extension may send a restricted call on through a client that it holds. So the rules
 * travel with the arguments, under a symbol that a spread copies and that Prisma passes over.
 */
export interface Carried {
  onto(args: unknown): unknown
  /** For the client that sends the call: handlers with both its rules and these. */
  applyWith(own: Handlers | undefined): Handlers
  /** Withholds the result of a read that did not pass the rules, such as one from a cache. */
  unlessBypassed(sent: PromiseLike<unknown>): Promise<unknown>
}

/** A call of a model's method, on its way to the database or to another extension. */
export interface Incoming {
  readonly model: string
  readonly operation: string
  readonly args: unknown
  /** `hook` has come from another extension's query hook, and may go to a further one. */
  readonly next: 'prisma' | 'extension' | 'hook'
  /** The relations that the fluent API follows into the result. */
  readonly path: readonly string[]
  /** Sends a further query in the same transaction. A batch cannot take one. */
  readonly findMany?: ((model: string, args: Args) => Promise<unknown>) | undefined
}

export interface Prepared {
  readonly call: Site
  readonly args: Args
  /** A translated filter, to put back if another extension overwrites it. */
  readonly spare?: unknown
  /** Makes the caller's result from the query's. */
  readonly settle?: ((sent: PromiseLike<unknown>) => Promise<unknown>) | undefined
  /** Whether `_count: true` has become an object, which Prisma must not fold into a number. */
  readonly spellsCount?: boolean
  /** For a call that is not going to be sent. */
  readonly release: () => void
}

/** A call that every extension has seen. */
export interface Outgoing {
  /** Absent for a raw query. */
  readonly model: string | undefined
  readonly operation: string
  readonly args: unknown
  /** The same call in its typed form, if no other extension has seen it since it was prepared. */
  readonly call: Site | undefined
  readonly path: readonly string[]
  readonly route: Route
  /** Those of the client that sends it, which may not be the one on which the call began. */
  resultFields(this: void, model: Model): ResultFields
}

// Both builds of this package, ESM and CommonJS, must find the same things on a client.
export const HANDLERS = Symbol.for('prisma-expressionify.handlers.1')
export const RULES = Symbol.for('prisma-expressionify.rules.1')

export function handlersOf(client: unknown): Handlers | undefined {
  return (client as { [HANDLERS]?: Handlers } | undefined)?.[HANDLERS]
}

export function carriedBy(args: unknown): Carried | undefined {
  if (!isArgs(args)) return undefined
  const rulesIn = (value: unknown): Carried | undefined => (value as { [RULES]?: Carried })?.[RULES]
  return rulesIn(args) ?? rulesIn(args.where) ?? rulesIn(args.data)
}

/** A write that an extension answers by itself has been made by then, or is none. */
export function mustPassRules(carried: Carried | undefined, operation: string): carried is Carried {
  return !!carried && !!operationIn(CALLS, operation)?.reads
}

export function carryOut(
  prepared: Prepared | undefined,
  given: unknown,
  send: (args: unknown) => PromiseLike<unknown>,
): PromiseLike<unknown> {
  if (!prepared) return send(given)
  const sent = send(prepared.args)
  return prepared.settle ? prepared.settle(sent) : sent
}

export function pathOf(dataPath: readonly string[]): string[] {
  return dataPath.filter((_, at) => at % 2 === 1)
}
