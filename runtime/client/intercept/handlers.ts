import type { Model } from '../../ir/model.js'
import type { Args } from '../call/objects.js'
import type { Site } from '../call/site.js'
import type { ResultFields } from '../private/fields.js'
import type { Route } from '../transactions/session.js'

/** What one of our clients does with its calls. `client.ts` has the steps. */
export interface Handlers {
  /** Before another extension or Prisma sees a call. Nothing, if the call can stay as it is. */
  prepare(incoming: Incoming): Prepared | undefined
  /** After every extension has seen it. Nothing, if it is not our concern. */
  send(outgoing: Outgoing): Promise<unknown> | undefined
  /** Whether a batch that holds this call must run as an interactive transaction. */
  needsOwnQueries(model: string, operation: string, args: unknown): boolean
  /** Left on each delegate, for `toWhere` and the like. */
  readonly settings: object
  /** One for each `restrict()`. */
  readonly policies: readonly { readonly allowRaw: boolean }[]
  /** With any policies: what the client would do without them. */
  readonly unrestricted?: Handlers | undefined
  /** Extends another client with what this one has and it lacks. */
  extendAlike(client: object): object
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

export function handlersOf(client: unknown): Handlers | undefined {
  return (client as { [HANDLERS]?: Handlers } | undefined)?.[HANDLERS]
}

/** Whether `handlers` have all the rules of `other`. */
export function covers(handlers: Handlers | undefined, other: Handlers): boolean {
  return other.policies.every((policy) => handlers?.policies.includes(policy))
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
