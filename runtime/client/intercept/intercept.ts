import { restored } from '../call/other-extensions.js'
import { CALLS, operationIn } from '../operations.js'
import { SETTINGS_KEY } from '../private/config.js'
import { internalsOf, type Hook, type Internals } from '../private/fields.js'
import { carryOut, HANDLERS, pathOf, type Handlers } from './handlers.js'
import { preparingMethods } from './methods.js'
import { familyOf, type NotedRequest } from './requests.js'

/**
 * Extends a client so that it, and each client made from it, has our handlers. A query hook would
 * not do: it can come neither before all others nor after them.
 */
export function intercept(
  client: object,
  name: string,
  handlersFor: (extended: object) => Handlers,
): object {
  const { _originalClient: base } = internalsOf(client)
  const { $extends } = base
  const family = familyOf(base)

  const install = (extended: Internals, parent = extended._appliedParent): Internals => {
    const handlers = handlersFor(extended)
    Object.defineProperty(extended, HANDLERS, { value: handlers })
    extended._engine = family.engine
    extended.$extends = function (next) {
      return typeof next === 'function' ? next(this) : install($extends.call(this, next))
    }

    const list = extended._extensions
    const { getAllQueryCallbacks, getAllModelExtensions } = list
    list.getAllQueryCallbacks = (model, operation) =>
      preparingHooks(handlers, operation, getAllQueryCallbacks.call(list, model, operation))
    list.getAllModelExtensions = (model) => ({
      ...preparingMethods(
        family,
        extended,
        handlers,
        model,
        getAllModelExtensions.call(list, model),
      ),
      [SETTINGS_KEY]: handlers.settings,
    })
    handlers.guard?.protect(handlers, extended, () =>
      install($extends.call(parent, { name }), parent._appliedParent),
    )
    return extended
  }
  return install($extends.call(client, { name }))
}

/** What one hook adds is translated before the next sees it, and after the last. */
function preparingHooks(handlers: Handlers, operation: string, hooks: Hook[]): Hook[] {
  if (hooks.length === 0 || !operationIn(CALLS, operation)) return hooks
  const last: Hook = ({ args, query }) => query(args)
  return [...hooks, last].map((hook) => (call) => {
    const { model = '', dataPath, ours }: NotedRequest = call.__internalParams
    const args = restored(call.args, ours?.prepared?.spare)
    const prepared = handlers.prepare({
      model,
      operation,
      args,
      next: 'hook',
      path: pathOf(dataPath),
    })
    return carryOut(prepared, args, (sent) =>
      hook({ ...call, args: ours?.carried ? ours.carried.onto(sent) : sent }),
    )
  })
}
