import type { Args } from './arguments/objects.js'

// What `private/` hands to the rest of the client, and gets back. Nothing here is Prisma's own.

/** A call of a model's method, on its way to the database or to another extension. */
export interface Call {
  readonly model: string
  readonly operation: string
  readonly args: unknown
  /** Whether another extension is going to see the arguments. */
  readonly shared: boolean
  /** The fluent API's path into the result. */
  readonly path: readonly string[]
  /** Whether the arguments come from another extension's query hook. */
  readonly inHook?: boolean
  /** After the last hook: the `kept` of the caller's plan. */
  readonly kept?: unknown
  /** Sends a further query in the same transaction. A batch cannot take one. */
  readonly findMany?: ((model: string, args: Args) => Promise<unknown>) | undefined
}

export interface Plan {
  readonly args: unknown
  /** Set where `send` would have nothing to do, unless the call is restricted. */
  readonly isFinal?: boolean
  /** A filter that the hooks must not lose. */
  readonly kept?: unknown
  /** Makes the caller's result from the query's. */
  readonly settle?: ((sent: PromiseLike<unknown>) => Promise<unknown>) | undefined
  /** Whether `_count: true` has become an object, which Prisma must not fold into a number. */
  readonly spellsCount?: boolean
  /** For a plan that is not carried out. */
  readonly release?: (() => void) | undefined
}

/** A call that every extension has seen, as Prisma is about to turn it into statements. */
export interface Outgoing {
  /** Empty for a raw query. */
  readonly model: string
  readonly operation: string
  readonly args: Args
  /** Whether it is known to hold a translated function. Otherwise it may. */
  readonly isTranslated: boolean
  /** Hands the call to Prisma, with these arguments. */
  send(args: Args): Promise<unknown>
  /** Runs in the caller's interactive transaction, or in a new one. Absent in a batch. */
  readonly inTransaction: Transact | undefined
  /** The same, and undoes the work if it fails, even if the caller goes on to commit. */
  readonly atomically?: TransactAtomically | undefined
  /** For further calls, in the caller's transaction if there is one. Absent in a batch. */
  readonly beside?: Transaction | undefined
}

type Transact = <T>(work: (tx: Transaction) => Promise<T>) => Promise<T>

/** `hasWritten` tells of statements that took effect within a call that then failed. */
type TransactAtomically = <T>(
  work: (tx: Transaction) => Promise<T>,
  hasWritten?: () => boolean,
) => Promise<T>

export interface Transaction {
  /** Sends the call that gives the caller's result. */
  send(args: Args, operation?: string): Promise<unknown>
  /** A call of our own, which no extension sees. */
  run(model: string, operation: string, args: Args): Promise<unknown>
  /** The same for a raw query. Only in a transaction. */
  runSql(sql: string, values: unknown[]): Promise<unknown>
}

/** What one extended client does with its calls. */
export interface Handlers {
  plan(call: Call): Plan
  send(outgoing: Outgoing): Promise<unknown>
  /** Left on each delegate, for `toWhere` and the like. */
  readonly settings: object
  /** One for each `restrict()`. With any, `send` gets every call. */
  readonly policies: readonly object[]
  /** With any policies: what the client would do without them. */
  readonly unrestricted?: Handlers | undefined
}
