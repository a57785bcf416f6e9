import type { Args } from '../arguments/objects.js'
import type { Handlers } from '../call.js'
import { SETTINGS_KEY } from './config.js'
import { internalsOf, type Hook, type Internals } from './fields.js'
import { lastStep, markTranslated, watchFamily } from './last-step.js'
import { carryOut, finderOf, isOperation, plannedMethods } from './methods.js'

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

  const install = (extended: Internals): Internals => {
    const handlers = handlersOf(extended)
    extended.$extends = function (next) {
      return typeof next === 'function' ? next(this) : install($extends.call(this, next))
    }
    extended._executeRequest = lastStep(base, handlers)
    planRequests(base, extended, handlers)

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
    if (shared) watchFamily(base, handlers)
    const findMany = finderOf(this, request.transaction)
    const planned = handlers.plan({ model, operation, args, shared, path, findMany })
    if (planned.args === args) return base._request.call(this, request)
    markTranslated(planned.args as Args)
    // A spread that adds a key takes several microseconds, and only hooks need this one.
    const marked = shared ? { ...request, kept: planned.kept } : request
    return carryOut(planned, (sent) =>
      base._request.call(this, { ...marked, args: sent as Args }),
    ) as Promise<unknown>
  }

  list.getAllQueryCallbacks = (name, operation) => {
    const hooks = getAllQueryCallbacks.call(list, name, operation)
    if (hooks.length === 0 || !isOperation(operation)) return hooks
    const last: Hook = ({ args, query }) => query(args)
    return [...hooks, last].map((hook) => (call) => {
      const { model = '', dataPath: path, kept } = call.__internalParams
      const stage = hook === last ? { shared: false, kept } : { shared: true }
      const given = { model, operation, args: call.args, path, inHook: true, ...stage }
      return carryOut(handlers.plan(given), (args) => hook({ ...call, args: args as Args }))
    })
  }
}
