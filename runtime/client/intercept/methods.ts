import type { Args } from '../call/objects.js'
import { restored, withSpare } from '../call/other-extensions.js'
import { CALLS, operationIn } from '../operations.js'
import type { Internals, Lazy } from '../private/fields.js'
import {
  carriedBy,
  carryOut,
  mustPassRules,
  type Handlers,
  type Incoming,
  type Prepared,
} from './handlers.js'
import { finderOf, type Family } from './requests.js'

type Method = (...args: unknown[]) => unknown

/** The methods that other extensions give a model, each made to get translated arguments. */
export function preparingMethods(
  family: Family,
  extended: Internals,
  handlers: Handlers,
  model: string,
  given: Args | undefined,
): Args {
  const methods = { ...given }
  for (const [name, method] of Object.entries(methods)) {
    if (typeof method !== 'function') continue
    family.forwarded ??= handlers.unrestricted ?? handlers
    methods[name] = operationIn(CALLS, name)
      ? override(extended, handlers, model, name, method as Method)
      : new Proxy(method as Method, { apply: (...call) => applyNamed(handlers, ...call) })
  }
  return methods
}

/** For a method that takes the place of one of Prisma's. */
function override(
  extended: Internals,
  handlers: Handlers,
  model: string,
  operation: string,
  method: Method,
): Method {
  return function (this: { $parent?: Internals }, given, ...rest) {
    const carried = carriedBy(given) ?? handlers.guard?.carry(handlers)
    const prepare = (findMany?: Incoming['findMany']): Prepared | undefined =>
      handlers.prepare({
        model,
        operation,
        args: restored(given),
        next: 'extension',
        path: [],
        findMany,
      })
    const send = (args: unknown, prepared: Prepared | undefined): Lazy => {
      const sent = withSpare(args, prepared?.spare)
      return method.call(this, carried ? carried.onto(sent) : sent, ...rest) as Lazy
    }

    // What the method returns may have more to it, such as the fluent API. It is handed on if it can be.
    if (!mustPassRules(carried, operation)) {
      const prepared = attempted(prepare)
      if (prepared !== 'failed' && !prepared?.settle) return send(prepared?.args ?? given, prepared)
      if (prepared !== 'failed') prepared.release()
    }
    // A delegate's parent is in the same interactive transaction as the delegate.
    return (this.$parent ?? extended)._createPrismaPromise((transaction) => {
      const prepared = prepare(finderOf(extended, transaction))
      return carryOut(prepared, given, (args) => {
        const lazy = send(args, prepared)
        const result = (transaction && lazy.requestTransaction?.(transaction)) || lazy
        return mustPassRules(carried, operation) ? carried.unlessBypassed(result) : result
      })
    })
  }
}

/** The error is thrown again later, as a rejection. */
function attempted<T>(work: () => T): T | 'failed' {
  try {
    return work()
  } catch {
    return 'failed'
  }
}

/** The arguments of a method with a name of its own are unknown, but it may spread `where`. */
function applyNamed(handlers: Handlers, method: Method, self: unknown, args: unknown[]): unknown {
  const { where, data } = (args[0] ?? {}) as Args
  if (typeof where === 'function') args[0] = withSpare(args[0], where)
  const { guard } = handlers
  if (guard && (where || data)) args[0] = guard.carry(handlers).onto(args[0])
  const result = Reflect.apply(method, self, args)
  return guard ? guard.handedOut(handlers, result) : result
}
