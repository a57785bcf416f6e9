import type { Args } from '../arguments/objects.js'
import { isRead } from '../arguments/walk.js'
import type { Handlers, Outgoing, Transaction } from '../call.js'
import { stricter } from './carried.js'
import { requestOf, type Internals, type Request } from './fields.js'
import { inNewTransaction, inTurn, optionsForChecks, undoingOnError } from './transactions.js'

type Execute = Internals['_executeRequest']

interface Family {
  /** Prisma's own method. */
  readonly execute: Execute
  /** Whether other extensions see calls, and so may send them on through any client. */
  isShared: boolean
}

const families = new WeakMap<Internals, Family>()
const translated = new WeakSet<Args>()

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
  base._executeRequest = lastStep(base, handlers.unrestricted ?? handlers)
}

/** An `_executeRequest` that hands a call that may hold a predicate, or is restricted, to `send`. */
export function lastStep(base: Internals, own: Handlers): Execute {
  const family = familyOf(base)
  return function (this: Internals, request) {
    const { model = '', action: operation, args = {}, transaction, carried } = request
    const isTranslated = translated.has(args)
    const isRestricted = !!carried || own.policies.length > 0
    if (!isRestricted && !(model && (isTranslated || family.isShared))) {
      return family.execute.call(this, request)
    }
    const execute = (next: Request): Promise<unknown> => family.execute.call(this, next)
    const send = (): Promise<unknown> => {
      try {
        const handlers = carried ? stricter(own, carried.handlers) : own
        if (carried) carried.isApplied = true
        const sent = (given: Args): Promise<unknown> =>
          execute(given === args ? request : { ...request, args: given })
        const ways = transaction?.kind === 'batch' ? undefined : waysOf(base, request, execute)
        // Spelt out, as a spread that adds keys takes several microseconds.
        return handlers.send({
          model,
          operation,
          args,
          isTranslated,
          send: sent,
          inTransaction: ways?.inTransaction,
          atomically: ways?.atomically,
          beside: ways?.beside,
        })
      } catch (error) {
        return Promise.reject(error)
      }
    }
    return isRestricted && transaction?.kind === 'itx'
      ? inTurn(transaction, operation, send)
      : send()
  }
}

/** The ways to make further calls for a request that is in no batch. */
function waysOf(
  base: Internals,
  request: Request,
  execute: (next: Request) => Promise<unknown>,
): Pick<Outgoing, 'inTransaction' | 'atomically' | 'beside'> {
  const { transaction: callers } = request
  let hasWritten = false
  const within = (transaction: Request['transaction']): Transaction => ({
    send: (args, action = request.action) => execute({ ...request, action, args, transaction }),
    async run(model, operation, args) {
      const result = await execute(requestOf(model, operation, args, transaction))
      hasWritten ||= !isRead(operation)
      return result
    },
    runSql: async (sql, values) =>
      base.$queryRawUnsafe(sql, ...values).requestTransaction(transaction),
  })
  const beside = within(callers)
  const inTransaction: Outgoing['inTransaction'] = (work) =>
    callers ? work(beside) : inNewTransaction(base, (opened) => work(within(opened)))
  const atomically: Outgoing['atomically'] = (work, hasWrittenPart) =>
    callers
      ? undoingOnError(
          base,
          callers,
          () => work(beside),
          () => hasWritten || !!hasWrittenPart?.(),
        )
      : inNewTransaction(base, (opened) => work(within(opened)), optionsForChecks(base))
  return { beside, inTransaction, atomically }
}
