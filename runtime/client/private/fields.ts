import { requireKnownVersion, unknownClient } from './version.js'

// Every private name of Prisma's that we use, with the reason. They are the same in 6.10, 6.19 and
// 7.10. Only this folder and `intercept/` may use them, and only `intercept/` overwrites any.

type Args = Record<string, unknown>

export interface Internals {
  /** Overwritten on our clients, so that a client made from one is ours too. */
  $extends(extension: unknown): Internals
  $queryRawUnsafe(sql: string, ...values: unknown[]): Lazy
  /** Overwritten on the base client. Nothing else sees a call before the query hooks do. */
  _request(request: Request): Promise<unknown>
  /** Overwritten on the base client. Nothing else sees a call after them, on whichever client. */
  _executeRequest(request: Request): Promise<unknown>
  /** Makes a call that waits for its transaction, and tells which one a client is in. */
  _createPrismaPromise(start: (transaction?: Transaction) => unknown): unknown
  /** It takes a scope in the releases that have nested transactions, which nothing else tells. */
  _createItxClient(...scope: unknown[]): Internals
  /** Our clients get one in its place, whose transactions end only after our work in them. */
  _engine: Engine
  /** `$parent`. Overwritten on a restricted client, where it must not lead round the rules. */
  readonly _appliedParent: Internals
  /** The base client, from which all extended ones inherit. */
  readonly _originalClient: Internals
  readonly _extensions: Extensions
  /** Has the schema's text, which nothing public gives with its nullability and native types. */
  readonly _engineConfig?: {
    readonly inlineSchema?: string
    readonly adapter?: Adapter
    readonly activeProvider?: string
    readonly transactionOptions?: TransactionOptions
    readonly previewFeatures?: readonly string[]
    /** Absent where Prisma 6 runs on its Rust engine. */
    readonly compilerWasm?: object
  }
  /** Makes a `Decimal` of the client's own class, which we cannot import. */
  readonly _requestHandler: { unpack(response: Args, path: string[]): unknown }
  /** The `omit` option, which decides what a row holds. */
  readonly _globalOmit?: Record<string, Args>
}

export interface Engine {
  /** With `newTxId`, Prisma 7 makes a savepoint. An end applies to the innermost, whoever made it. */
  transaction(action: TransactionAction, headers: object, given: object): Promise<unknown>
  /** Overwritten on SQLite, where a call may otherwise fall into a transaction of ours. */
  request(query: unknown, options: { interactiveTransaction?: unknown }): Promise<unknown>
  requestBatch(queries: unknown, options: { transaction?: { kind: string } }): Promise<unknown>
  start(): Promise<void>
  /** Overwritten where we had to connect a second time, to close that connection too. */
  stop(): Promise<void>
}

export type TransactionAction = 'start' | 'commit' | 'rollback'

export interface TransactionOptions {
  readonly maxWait?: number | undefined
  readonly timeout?: number | undefined
  readonly isolationLevel?: string | undefined
  readonly newTxId?: unknown
}

/** Our clients each have a list of their own, in which the first three are overwritten. */
export interface Extensions {
  /** So that a predicate which one hook adds is translated before the next can spread it. */
  getAllQueryCallbacks(model: string, operation: string): Hook[]
  /** So that another extension's method gets translated arguments, which carry the rules. */
  getAllModelExtensions(model: string): Args | undefined
  /** So that a restricted client hands out no other. */
  getAllClientExtensions(): Args | undefined
  /** The fields of result extensions, which a selection may name and which add to it. */
  getAllComputedFields(model: string): ResultFields | undefined
  /** Tells in one pass which columns a result extension replaces. */
  readonly head?: ExtensionNode
}

export type ResultFields = Record<string, { needs: string[] }>

export interface ExtensionNode {
  readonly extension: { readonly result?: Record<string, Args | undefined> }
  readonly previous?: ExtensionNode
}

export interface Adapter {
  readonly adapterName?: string
  /** The pg adapter's. */
  readonly options?: { readonly schema?: string }
  /** Overwritten, to learn what the connection says about itself. */
  connect(): Promise<AdapterConnection>
  readonly [key: symbol]: unknown
}

export interface AdapterConnection {
  getConnectionInfo?(): { maxBindValues?: number; schemaName?: string }
  dispose(): Promise<void>
}

export interface Transaction extends TransactionOptions {
  readonly kind: 'itx' | 'batch'
  readonly id: unknown
  /** Ours: 1 for an outermost transaction that has an owner, and more for a nested one. */
  readonly depth?: number
  /** Ours: set for a raw query of our own, whose sender already has the turn. */
  readonly hasTurn?: true
  /** In a batch: what the call waits for. We put our own there, as a batch has no place for a further query. */
  readonly lock?: PromiseLike<void>
  readonly index?: number
  /** Ours: set by a call whose batch must run as an interactive transaction. */
  isInteractive?: true
}

export interface Request {
  readonly model?: string | undefined
  readonly action: string
  readonly jsModelName?: string | undefined
  readonly clientMethod?: string | undefined
  readonly callsite?: unknown
  readonly args?: unknown
  /** The fluent API's way into the result, such as 'select', 'author', 'select', 'posts'. */
  readonly dataPath: readonly string[]
  /** Gives a result the form that the caller's own arguments asked for. */
  readonly unpacker?: ((result: unknown) => unknown) | undefined
  readonly transaction?: Transaction | undefined
}

/** What a model's method returns. Nothing is sent until it is awaited or given a transaction. */
export interface Lazy extends PromiseLike<unknown> {
  requestTransaction(transaction: Transaction | undefined): PromiseLike<unknown>
}

export type Hook = (call: {
  args: unknown
  query: (args: unknown) => PromiseLike<unknown>
  /** The request, on which our notes travel from hook to hook. */
  __internalParams: Request
}) => PromiseLike<unknown>

export const lowerFirst = (name: string): string => name.charAt(0).toLowerCase() + name.slice(1)

/** Refuses a client that lacks any of them, since a predicate could be lost on its way. */
export function internalsOf(client: unknown): Internals {
  requireKnownVersion(client)
  const { _originalClient: base, _extensions: list } = (client ?? {}) as Partial<Internals>
  const methods = [
    base?._request,
    base?._executeRequest,
    base?._createPrismaPromise,
    base?._createItxClient,
    base?._engine?.transaction,
    list?.getAllQueryCallbacks,
    list?.getAllModelExtensions,
    list?.getAllClientExtensions,
    list?.getAllComputedFields,
  ]
  const isKnown =
    methods.every((method) => typeof method === 'function') &&
    (list === base!._extensions || typeof list!.head?.extension === 'object')
  if (isKnown) return client as Internals
  throw unknownClient(client)
}
