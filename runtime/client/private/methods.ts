import type { Args } from '../arguments/objects.js'
import { carryingFunction, carryingKept, recovered } from '../arguments/other-extensions.js'
import { isOperation, isRead } from '../arguments/walk.js'
import type { Call, Handlers, Plan } from '../call.js'
import { carriedBy, carrying, unlessBypassed, startCarrying } from './carried.js'
import { requestOf, type Internals, type Lazy, type Request, type Send } from './fields.js'
import { watchFamily } from './last-step.js'

type Method = (...args: unknown[]) => unknown

export function carryOut({ args, settle }: Plan, send: Send): PromiseLike<unknown> {
  return settle ? settle(send(args)) : send(args)
}

export function finderOf(client: Internals, transaction: Request['transaction']): Call['findMany'] {
  if (transaction?.kind === 'batch') return undefined
  return (model, args) => client._request(requestOf(model, 'findMany', args, transaction))
}

/** The methods that other extensions give a model, each made to get translated arguments. */
export function plannedMethods(
  base: Internals,
  extended: Internals,
  handlers: Handlers,
  model: string,
  given: Args | undefined,
): Args {
  const methods = { ...given }
  for (const [name, method] of Object.entries(methods)) {
    if (typeof method !== 'function') continue
    recoverPredicates(base)
    watchFamily(base, handlers)
    methods[name] = isOperation(name)
      ? override(extended, handlers, model, name, method as Method)
      : new Proxy(method as Method, { apply: (...call) => applyNamed(handlers, ...call) })
  }
  return methods
}

function override(
  extended: Internals,
  handlers: Handlers,
  model: string,
  operation: string,
  method: Method,
): Method {
  return function (this: { $parent?: Internals }, args, ...rest) {
    const { plan } = handlers
    const call = { model, operation, args, shared: true, path: [] }
    const carried = carriedBy(args as Args) ?? startCarrying(handlers)
    const mustApply = !!carried && isRead(operation)
    const send = (sent: unknown, { kept }: Plan): Lazy =>
      method.call(this, carrying(carryingKept(sent, kept), carried), ...rest) as Lazy
    let planned: Plan | undefined
    try {
      planned = plan(call)
    } catch {
      // Thrown again below, as a rejection.
    }
    if (planned && !planned.settle && !mustApply) return send(planned.args, planned)
    planned?.release?.()
    // A delegate's parent is in the same interactive transaction as the delegate.
    return (this.$parent ?? extended)._createPrismaPromise((transaction) => {
      const final = plan({ ...call, findMany: finderOf(extended, transaction) })
      return carryOut(final, (sent) => {
        const lazy = send(sent, final)
        const result = (transaction && lazy.requestTransaction?.(transaction)) || lazy
        return mustApply ? unlessBypassed(carried, result) : result
      })
    })
  }
}

/** The arguments of a method with a name of its own are unknown, but it may spread `where`. */
function applyNamed(handlers: Handlers, method: Method, self: unknown, args: unknown[]): unknown {
  const { where, data } = (args[0] ?? {}) as Args
  if (typeof where === 'function')
    args[0] = { ...(args[0] as Args), where: carryingFunction(where) }
  if (where || data) args[0] = carrying(args[0], startCarrying(handlers))
  return Reflect.apply(method, self, args)
}

const recovering = new WeakSet<Internals>()

/**
 * Another extension's method may send its query through a client from before ours. All clients of
 * one family share the base's `_request`, where a query without a trace of a predicate is left alone.
 */
export function recoverPredicates(base: Internals): void {
  if (recovering.has(base)) return
  recovering.add(base)
  const { _request } = base
  base._request = function (request) {
    try {
      const args = recovered(request.args)
      const carried = request.carried ?? carriedBy(args)
      if (args !== request.args || carried !== request.carried) {
        request = { ...request, args: args!, carried }
      }
    } catch (error) {
      return Promise.reject(error)
    }
    return _request.call(this, request)
  }
}
