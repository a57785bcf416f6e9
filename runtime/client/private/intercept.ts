import type { Condition } from '../../ir/condition.js'
import type { Model, Schema } from '../../ir/model.js'
import { readSchema } from '../../schema/read-schema.js'
import type { Target, TextMode } from '../../targets/prisma/target.js'
import { ExpressionifyError } from '../../ir/error.js'
import { carryingFunction, carryingKept, recovered } from '../arguments/other-extensions.js'

// All that reads Prisma's private fields is in this file. They are the same in 6.19 and 7.10.

interface Client {
  readonly _engineConfig?: { readonly inlineSchema?: string; readonly adapter?: Adapter }
}

interface Adapter {
  /** The pg adapter's. */
  readonly options?: { readonly schema?: string }
  readonly [key: symbol]: unknown
}

interface Delegate {
  readonly $name?: string
  readonly $parent?: object
  readonly fields: Record<string, unknown>
  readonly [SETTINGS_KEY]?: Settings
}

/** The extension puts its settings on every delegate under this key. Prisma copies no symbols. */
export const SETTINGS_KEY = '$expressionify'

export interface Settings {
  readonly text?: TextMode | undefined
  readonly schema?: string | undefined
  readonly computed?: ((model: Model, name: string) => Condition | undefined) | undefined
}

/** All that a translation needs to know about a model. */
export interface Source extends Pick<Target, 'model' | 'text' | 'reference'> {
  readonly computed: Settings['computed']
  /** Absent for a model from `readSchema`. */
  readonly client: object | undefined
}

const schemas = new WeakMap<object, Map<string, Schema>>()

/** The schema of a client, or the given text in its place. It is read once for each client. */
export function schemaOf(client: object, text?: string): Schema {
  const config = (client as Client)._engineConfig
  text ??= config?.inlineSchema
  if (!text) {
    throw new ExpressionifyError(
      'invalid-argument',
      'This Prisma client does not carry its schema.',
      'Pass the text of schema.prisma: expressionify({ schema }), or readSchema(text).model(name).',
    )
  }
  const known = schemas.get(config ?? client) ?? new Map<string, Schema>()
  schemas.set(config ?? client, known)
  if (!known.has(text)) known.set(text, readSchema(text))
  return known.get(text)!
}

export function adapterOf(client: object | undefined): Adapter | undefined {
  return (client as Client | undefined)?._engineConfig?.adapter
}

export function referencesOf(client: object): Target['reference'] {
  return (model, field) => (client as Record<string, Delegate>)[model.name]?.fields[field]
}

const sources = new WeakMap<object, Source>()

/** Takes a delegate such as `db.user`, or a model from `readSchema`. */
export function sourceOf(given: unknown, caller: string): Source {
  let source = sources.get(given as object)
  if (source) return source
  const { $name, $parent: client, [SETTINGS_KEY]: settings } = (given ?? {}) as Delegate
  const model =
    client && typeof $name === 'string'
      ? schemaOf(client, settings?.schema).model($name)
      : (given as Model | undefined)
  if (!(model?.fields instanceof Map)) {
    throw new ExpressionifyError(
      'invalid-argument',
      `${caller}() takes a model first.`,
      "Pass a delegate such as db.user, or readSchema(text).model('User').",
    )
  }
  source = {
    model,
    text: settings?.text ?? 'collation',
    computed: settings?.computed,
    reference: client && referencesOf(client),
    client,
  }
  sources.set(given as object, source)
  return source
}

type Args = Record<string, unknown>
type Send = (args: unknown) => PromiseLike<unknown>

interface Request {
  readonly model?: string
  readonly action: string
  readonly jsModelName?: string
  readonly args?: Args
  readonly dataPath: readonly string[]
  readonly transaction?: { readonly kind: string }
  /** Ours: what `Plan.kept` held before the first hook. */
  readonly kept?: unknown
}

type Hook = (call: { args: Args; query: Send; __internalParams: Request }) => PromiseLike<unknown>
type Lazy = PromiseLike<unknown> & { requestTransaction?(batch: unknown): PromiseLike<unknown> }

interface Internals {
  $extends(extension: unknown): Internals
  _request(request: Request): Promise<unknown>
  _createPrismaPromise(start: (transaction?: Request['transaction']) => unknown): unknown
  readonly _originalClient: Internals
  readonly _globalOmit?: Record<string, Args>
  readonly _extensions: {
    isEmpty(): boolean
    getAllQueryCallbacks(model: string, operation: string): Hook[]
    getAllModelExtensions(model: string): Args | undefined
    getAllComputedFields(model: string): Record<string, { needs: string[] }> | undefined
  }
}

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
  /** A filter that the hooks must not lose. */
  readonly kept?: unknown
  /** Makes the caller's result from the query's. */
  readonly settle?: ((sent: PromiseLike<unknown>) => Promise<unknown>) | undefined
  /** For a plan that is not carried out. */
  readonly release?: (() => void) | undefined
}

const OPERATION =
  /^(find(Unique|First)(OrThrow)?|findMany|(create|update|delete)(Many)?|\w+ManyAndReturn|upsert|count|aggregate|groupBy)$/

const lowerFirst = (name: string) => name.charAt(0).toLowerCase() + name.slice(1)

/** The arguments of a method with a name of its own are unknown, but it may spread `where`. */
function applyWithWhereObject(method: Function, self: unknown, args: unknown[]): unknown {
  const { where } = (args[0] ?? {}) as Args
  if (typeof where === 'function')
    args[0] = { ...(args[0] as Args), where: carryingFunction(where) }
  return Reflect.apply(method, self, args)
}

const guarded = new WeakSet<Internals>()

/**
 * Another extension's method may send its query through a client from before ours. All clients of
 * one family share the base's `_request`, where a query without a trace of a predicate is left alone.
 */
function guard(base: Internals): void {
  if (guarded.has(base)) return
  guarded.add(base)
  const { _request } = base
  base._request = function (request) {
    try {
      const args = recovered(request.args)
      if (args !== request.args) request = { ...request, args: args! }
    } catch (error) {
      return Promise.reject(error)
    }
    return _request.call(this, request)
  }
}

export function omittedOf(client: object, model: string): Args | undefined {
  return (client as Internals)._globalOmit?.[lowerFirst(model)]
}

export function resultFieldsOf(client: object, model: string): Record<string, { needs: string[] }> {
  return (client as Internals)._extensions.getAllComputedFields(model) ?? {}
}

/**
 * Extends a client so that it, and each client made from it, plans a call's arguments before any
 * other extension sees them and after each has. A query hook could do neither, and would make
 * Prisma copy the arguments of every call.
 */
export function intercept(
  client: object,
  extension: object,
  plannerOf: (extended: object) => (call: Call) => Plan,
): object {
  const { _originalClient: base, _extensions: before } = (client ?? {}) as Partial<Internals>
  const used = [
    base?._request,
    base?._createPrismaPromise,
    before?.isEmpty,
    before?.getAllQueryCallbacks,
    before?.getAllModelExtensions,
    before?.getAllComputedFields,
  ]
  if (!base || !before || used.some((method) => typeof method !== 'function')) {
    throw new ExpressionifyError(
      'unsupported-version',
      'This is not a Prisma client whose internals this release knows.',
      'Use Prisma 6.19 or 7, or upgrade prisma-expressionify.',
    )
  }
  const first = install(base.$extends.call(client, extension))
  // Otherwise Prisma visits every row of every result, in search of computed fields.
  if (before.isEmpty()) first._extensions.isEmpty = () => true
  return first

  function install(extended: Internals): Internals {
    const plan = plannerOf(extended)
    const list = extended._extensions
    const { getAllQueryCallbacks, getAllModelExtensions } = list
    const family = base as Internals
    const { $extends } = family
    const carryOut = ({ args, settle }: Plan, send: Send) =>
      settle ? settle(send(args)) : send(args)
    const finder = (owner: Internals, transaction: Request['transaction']): Call['findMany'] =>
      transaction?.kind === 'batch'
        ? undefined
        : (model, args) => {
            const names = { model, jsModelName: lowerFirst(model), clientMethod: 'findMany' }
            return owner._request({ ...names, action: 'findMany', args, dataPath: [], transaction })
          }

    extended.$extends = function (next) {
      return typeof next === 'function' ? next(this) : install($extends.call(this, next))
    }

    extended._request = function (request) {
      const { model, action: operation, jsModelName = '', args, dataPath: path } = request
      if (!model) return family._request.call(this, request)
      const shared =
        !list.isEmpty() && getAllQueryCallbacks.call(list, jsModelName, operation).length > 0
      const findMany = finder(this, request.transaction)
      const planned = plan({ model, operation, args, shared, path, findMany })
      if (planned.args === args) return family._request.call(this, request)
      // A spread that adds a key takes several microseconds, and only hooks need this one.
      const marked = shared ? { ...request, kept: planned.kept } : request
      return carryOut(planned, (sent) =>
        family._request.call(this, { ...marked, args: sent as Args }),
      ) as Promise<unknown>
    }

    list.getAllQueryCallbacks = (name, operation) => {
      const hooks = getAllQueryCallbacks.call(list, name, operation)
      if (hooks.length === 0 || !OPERATION.test(operation)) return hooks
      const last: Hook = ({ args, query }) => query(args)
      return [...hooks, last].map((hook) => (call) => {
        const { model = '', dataPath: path, kept } = call.__internalParams
        const stage = hook === last ? { shared: false, kept } : { shared: true }
        const planned = plan({ model, operation, args: call.args, path, inHook: true, ...stage })
        return carryOut(planned, (args) => hook({ ...call, args: args as Args }))
      })
    }

    list.getAllModelExtensions = (model) => {
      const methods = { ...getAllModelExtensions.call(list, model) }
      for (const [operation, method] of Object.entries(methods)) {
        if (typeof method !== 'function') continue
        guard(family)
        if (!OPERATION.test(operation)) {
          methods[operation] = new Proxy(method, { apply: applyWithWhereObject })
          continue
        }
        methods[operation] = function (
          this: { $parent?: Internals },
          args: unknown,
          ...rest: unknown[]
        ) {
          const call = { model, operation, args, shared: true, path: [] }
          const send = (sent: unknown, { kept }: Plan): Lazy =>
            method.call(this, carryingKept(sent, kept), ...rest)
          let planned: Plan | undefined
          try {
            planned = plan(call)
          } catch {
            // Thrown again below, as a rejection.
          }
          if (planned && !planned.settle) return send(planned.args, planned)
          planned?.release?.()
          // A delegate's parent is in the same interactive transaction as the delegate.
          return (this.$parent ?? extended)._createPrismaPromise((transaction) => {
            const final = plan({ ...call, findMany: finder(extended, transaction) })
            return carryOut(final, (sent) => {
              const lazy = send(sent, final)
              return (
                (transaction?.kind === 'batch' && lazy.requestTransaction?.(transaction)) || lazy
              )
            })
          })
        }
      }
      return methods
    }
    return extended
  }
}
