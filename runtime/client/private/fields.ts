import type { Args } from '../arguments/objects.js'
import { requireKnownVersion, unknownClient } from './version.js'
import type { Carried } from './carried.js'

// The private fields of a Prisma client that we rely on. They are the same in 6.10, 6.19 and 7.10.

export interface Internals {
  $extends(extension: unknown): Internals
  $transaction<T>(work: (tx: Internals) => Promise<T>, options?: object): Promise<T>
  $queryRawUnsafe(sql: string, ...values: unknown[]): Lazy
  /** Takes each call before any query hook does. */
  _request(request: Request): Promise<unknown>
  /** Takes each call after every query hook has. */
  _executeRequest(request: Request): Promise<unknown>
  _createPrismaPromise(start: (transaction?: Request['transaction']) => unknown): unknown
  _createItxClient(...scope: unknown[]): Internals
  _transactionWithArray(batch: { promises: Lazy[]; options?: object }): Promise<unknown>
  readonly _engine: {
    transaction(action: string, headers: object, options: object): Promise<object | undefined>
  }
  /** The client that this one extends, which users reach as `$parent`. */
  readonly _appliedParent: Internals
  readonly _originalClient: Internals
  readonly _extensions: Extensions
  readonly _engineConfig?: {
    readonly inlineSchema?: string
    readonly adapter?: Adapter
    readonly activeProvider?: string
    readonly transactionOptions?: { readonly isolationLevel?: string }
    readonly previewFeatures?: readonly string[]
    /** Absent where Prisma 6 runs on its Rust engine. */
    readonly compilerWasm?: object
  }
  readonly _requestHandler: { unpack(response: Args, path: string[]): unknown }
  readonly _globalOmit?: Record<string, Args>
}

export interface Extensions {
  readonly head?: ExtensionNode
  isEmpty(): boolean
  getAllQueryCallbacks(model: string, operation: string): Hook[]
  getAllModelExtensions(model: string): Args | undefined
  getAllComputedFields(model: string): Record<string, { needs: string[] }> | undefined
}

export interface ExtensionNode {
  readonly extension: { readonly result?: Record<string, Args | undefined> }
  readonly previous?: ExtensionNode
}

export interface Adapter {
  readonly adapterName?: string
  /** The pg adapter's. */
  readonly options?: { readonly schema?: string }
  readonly [key: symbol]: unknown
}

export interface Request {
  readonly model?: string
  readonly action: string
  readonly jsModelName?: string
  readonly clientMethod?: string
  readonly args?: Args
  readonly dataPath: readonly string[]
  /** Gives a result the form that the caller's own arguments asked for. */
  readonly unpacker?: ((result: unknown) => unknown) | undefined
  readonly transaction?: { readonly kind: string; readonly id?: unknown } | undefined
  /** Ours: what `Plan.kept` held before the first hook. */
  readonly kept?: unknown
  /** Ours: the rules of the restricted client on which the call began. */
  readonly carried?: Carried | undefined
}

/** What a model's method returns. Nothing is sent until it is awaited or given a transaction. */
export interface Lazy extends PromiseLike<unknown> {
  readonly spec?: { readonly action: string; readonly args?: Args }
  requestTransaction(transaction: Request['transaction']): PromiseLike<unknown>
}

export type Send = (args: unknown) => PromiseLike<unknown>
export type Hook = (call: {
  args: Args
  query: Send
  __internalParams: Request
}) => PromiseLike<unknown>

export const lowerFirst = (name: string): string => name.charAt(0).toLowerCase() + name.slice(1)

/** A request as a delegate would make it. */
export function requestOf(
  model: string,
  action: string,
  args: Args,
  transaction: Request['transaction'],
): Request {
  const jsModelName = lowerFirst(model)
  return { model, jsModelName, action, clientMethod: action, args, dataPath: [], transaction }
}

/** Refuses a client that lacks any of them, since a predicate could be lost on its way. */
export function internalsOf(client: unknown): Internals {
  requireKnownVersion(client)
  const { _originalClient: base, _extensions: list } = (client ?? {}) as Partial<Internals>
  const methods = [
    base?._request,
    base?._executeRequest,
    base?._createPrismaPromise,
    base?._createItxClient,
    base?._transactionWithArray,
    list?.isEmpty,
    list?.getAllQueryCallbacks,
    list?.getAllModelExtensions,
    list?.getAllComputedFields,
  ]
  const isKnown =
    methods.every((method) => typeof method === 'function') &&
    (list!.isEmpty() || typeof list!.head?.extension === 'object')
  if (isKnown) return client as Internals
  throw unknownClient(client)
}
