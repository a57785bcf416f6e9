import type { Args } from '../arguments/objects.js'
import type { Handlers, Outgoing, Transaction } from '../call.js'
import { requestOf, type Internals, type Request } from './fields.js'

type Execute = Internals['_executeRequest']

interface Family {
  /** Prisma's own method. */
  readonly execute: Execute
  /** Whether other extensions see calls, and so may send them on through any client. */
  isShared: boolean
}

const families = new WeakMap<Internals, Family>()
const translated = new WeakSet<Args>()

/** Prisma gives the transactions that it starts for one call no time limit either. */
const NO_LIMITS = { maxWait: 2 ** 31 - 1, timeout: 2 ** 31 - 1 }

function familyOf(base: Internals): Family {
  let family = families.get(base)
  if (!family) families.set(base, (family = { execute: base._executeRequest, isShared: false }))
  return family
}

export function markTranslated(args: Args): void {
  translated.add(args)
}

/** From now on, the clients from before ours take the last step too. */
export function watchFamily(base: Internals, handlers: Handlers): void {
  const family = familyOf(base)
  if (family.isShared) return
  family.isShared = true
  base._executeRequest = lastStep(base, handlers)
}

/** An `_executeRequest` that hands a call that may hold a predicate to `handlers.send`. */
export function lastStep(base: Internals, { send }: Handlers): Execute {
  const family = familyOf(base)
  return function (this: Internals, request) {
    const { model, action: operation, args, transaction } = request
    const isTranslated = !!args && translated.has(args)
    if (!model || !args || !(isTranslated || family.isShared)) {
      return family.execute.call(this, request)
    }
    const execute = (next: Request): Promise<unknown> => family.execute.call(this, next)
    const within = (transaction: Request['transaction']): Transaction => ({
      send: (args) => execute({ ...request, args, transaction }),
      run: (...call) => execute(requestOf(...call, transaction)),
    })
    const inTransaction: Outgoing['inTransaction'] = (work) =>
      transaction
        ? work(within(transaction))
        : base.$transaction(
            (tx) => tx._createPrismaPromise((opened) => work(within(opened))) as Promise<never>,
            // Accelerate, which takes no adapter, sets limits of its own.
            base._engineConfig?.adapter && NO_LIMITS,
          )
    try {
      return send({
        model,
        operation,
        args,
        isTranslated,
        send: (sent) => execute(sent === args ? request : { ...request, args: sent }),
        inTransaction: transaction?.kind === 'batch' ? undefined : inTransaction,
      })
    } catch (error) {
      return Promise.reject(error)
    }
  }
}
