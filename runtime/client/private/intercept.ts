import type { Args } from '../arguments/objects.js'
import { isOperation, isRead } from '../arguments/walk.js'
import type { Handlers } from '../call.js'
import { carriedBy, carrying, startCarrying, unlessBypassed } from './carried.js'
import { SETTINGS_KEY } from './config.js'
import { internalsOf, type Hook, type Internals } from './fields.js'
import { lastStep, markTranslated, watchFamily } from './last-step.js'
import { carryOut, finderOf, plannedMethods, recoverPredicates } from './methods.js'
import { runBatchesInteractively } from './transactions.js'

/**
 * Extends a client so that it, and each client made from it, plans a call's arguments before any
 * other extension sees them and after each has. A query hook could do neither, and would make
 * Prisma copy the arguments of every call.
 */
export function intercept(
  client: object,
  name: string,
  handlersOf: (extended: object) => Handlers,
): object {
  const { _originalClient: base, _extensions: before } = internalsOf(client)
  const { $extends } = base

  const install = (extended: Internals, parent = extended._appliedParent): Internals => {
    const handlers = handlersOf(extended)
    extended.$extends = function (next) {
      return typeof next === 'function' ? next(this) : install($extends.call(this, next))
    }
    extended._executeRequest = lastStep(base, handlers)
    planRequests(base, extended, handlers)
    if (handlers.policies.length > 0) {
      runBatchesInteractively(extended)
      // Other extensions reach the method that they override through `$parent`.
      let copy: Internals | undefined
      const get = (): Internals =>
        (copy ??= install($extends.call(parent, { name }), parent._appliedParent))
      Object.defineProperty(extended, '_appliedParent', { get, configurable: true })
    }

    const list = extended._extensions
    const { getAllModelExtensions } = list
    list.getAllModelExtensions = (model) => ({
      ...plannedMethods(base, extended, handlers, model, getAllModelExtensions.call(list, model)),
      [SETTINGS_KEY]: handlers.settings,
    })
    return extended
  }

  const first = install($extends.call(client, { name }))
  // Otherwise Prisma visits every row of every result, in search of computed fields.
  if (before.isEmpty()) first._extensions.isEmpty = () => true
  return first
}

function planRequests(base: Internals, extended: Internals, handlers: Handlers): void {
  const list = extended._extensions
  const { getAllQueryCallbacks } = list

  extended._request = function (request) {
    const { model, action: operation, jsModelName = '', args, dataPath: path } = request
    if (!model) return base._request.call(this, request)
    const shared =
      !list.isEmpty() && getAllQueryCallbacks.call(list, jsModelName, operation).length > 0
    const carried = carriedBy(args) ?? (shared ? startCarrying(handlers) : undefined)
    if (shared) watchFamily(base, handlers)
    if (carried) recoverPredicates(base)
    const findMany = finderOf(this, request.transaction)
    const planned = handlers.plan({ model, operation, args, shared, path, findMany })
    if (planned.args === args && !carried) return base._request.call(this, request)
    if (planned.isFinal && !carried && handlers.policies.length === 0) {
      return base._request.call(this, { ...request, args: planned.args as Args })
    }
    if (planned.args !== args) markTranslated(planned.args as Args)
    // A spread that adds a key takes several microseconds, and only hooks need these.
    let marked = shared || carried ? { ...request, kept: planned.kept, carried } : request
    if (planned.spellsCount) marked = { ...marked, unpacker: undefined }
    return carryOut(planned, (sent) => {
      const result = base._request.call(this, { ...marked, args: sent as Args })
      return carried && isRead(operation) ? unlessBypassed(carried, result) : result
    }) as Promise<unknown>
  }

  list.getAllQueryCallbacks = (name, operation) => {
    const hooks = getAllQueryCallbacks.call(list, name, operation)
    if (hooks.length === 0 || !isOperation(operation)) return hooks
    const last: Hook = ({ args, query }) => query(args)
    return [...hooks, last].map((hook) => (call) => {
      const { model = '', dataPath: path, kept, carried } = call.__internalParams
      const stage = hook === last ? { shared: false, kept } : { shared: true }
      const given = { model, operation, args: call.args, path, inHook: true, ...stage }
      return carryOut(handlers.plan(given), (args) =>
        hook({ ...call, args: carrying(args, carried) as Args }),
      )
    })
  }
}
