import { isMalformed } from '../call/errors.js'
import { restored } from '../call/other-extensions.js'
import { mayHoldFunction } from '../call/traces.js'
import { writeCall } from '../call/write.js'
import { CALLS, operationIn } from '../operations.js'
import { resultFieldsOf } from '../private/config.js'
import {
  lowerFirst,
  type Engine,
  type Internals,
  type Request,
  type Transaction,
} from '../private/fields.js'
import { inBatch } from '../transactions/batch.js'
import type { Database } from '../transactions/database.js'
import { giveUp, hasOwner, inTurn, request as sendInTurn } from '../transactions/owner.js'
import type { Route } from '../transactions/session.js'
import { databaseOf, ownedEngine } from './database.js'
import {
  carriedBy,
  carryOut,
  mustPassRules,
  type Carried,
  handlersOf,
  pathOf,
  type Handlers,
  type Incoming,
  type Prepared,
} from './handlers.js'

// All clients that come from one `new PrismaClient()` inherit two methods from it: the first that
// sees a call, and the last. Ours take their place there, since another extension may send a call
// on through any of those clients. A call with nothing of ours in it passes through unchanged.

export interface Family {
  readonly database: Database
  readonly engine: Engine
  /** For a translated call on a client from before ours. Set once other extensions see our calls. */
  forwarded?: Handlers
}

/** A request with our notes, which Prisma passes on from step to step. */
export interface NotedRequest extends Request {
  readonly ours?: {
    readonly prepared: Prepared | undefined
    /** The rules of the restricted client on which the call began. */
    readonly carried: Carried | undefined
    /** The transaction in which the call began. */
    readonly transaction: Transaction | undefined
  }
}

const FAMILY = Symbol.for('prisma-expressionify.family.1')

const FAILED_BATCH = 'a batch in it failed. To go on after that, use a nested transaction instead'

export function familyOf(base: Internals & { [FAMILY]?: Family }): Family {
  if (base[FAMILY]) return base[FAMILY]
  const { _request: first, _executeRequest: last } = base
  const database = databaseOf(base)
  const family: Family = { database, engine: ownedEngine(base._engine, database) }
  const step = (take: typeof firstStep, next: Internals['_request']): Internals['_request'] =>
    function (this: Internals, request) {
      try {
        return take(family, this, request, (changed) => next.call(this, changed))
      } catch (error) {
        // Prisma would only object to the functions, which the first step was to translate.
        const isOurs = !isMalformed(error) || (take === firstStep && mayHoldFunction(request.args))
        return isOurs
          ? Promise.reject(error)
          : withPrismasError(error, request, (doomed) => last.call(this, doomed))
      }
    }
  const prepare = step(firstStep, first)
  base._request = function (request) {
    const sent = prepare.call(this, request)
    if (request.transaction?.kind !== 'batch') return sent
    // Within a transaction, an extended client drops the batch and sends each call by itself.
    return sent.catch(async (error: unknown) => {
      await this._createPrismaPromise((around) => !!around && giveUp(around, FAILED_BATCH))
      throw error
    })
  }
  const send = step(lastStep, last)
  base._executeRequest = function (request) {
    const { transaction: given } = request
    if (given?.hasTurn) return last.call(this, request)
    if (given?.kind !== 'batch') return send.call(this, request)
    return inBatch(database, given, (transaction) => send.call(this, { ...request, transaction }))
  }
  Object.defineProperty(base, FAMILY, { value: family })
  return family
}

type Next = (request: NotedRequest) => Promise<unknown>

function firstStep(
  family: Family,
  client: Internals,
  request: Request,
  next: Next,
): Promise<unknown> {
  const { model, action: operation, jsModelName = '', dataPath, transaction } = request
  const handlers = handlersOf(client)
  if (!model || !(handlers ?? family.forwarded)) return next(request)
  const args = restored(request.args)
  const isShared =
    !!handlers && client._extensions.getAllQueryCallbacks(jsModelName, operation).length > 0
  if (isShared) family.forwarded ??= handlers.unrestricted ?? handlers
  const carried = carriedBy(args) ?? (isShared ? handlers.guard?.carry(handlers) : undefined)
  const prepared = handlers?.prepare({
    model,
    operation,
    args,
    next: isShared ? 'extension' : 'prisma',
    path: pathOf(dataPath),
    findMany: finderOf(client, transaction),
  })
  if (!prepared && !carried && args === request.args) return next(request)
  return carryOut(prepared, args, (sent) => {
    const notes = { args: sent, ours: { prepared, carried, transaction } }
    const result = next(
      Object.assign({}, request, notes, prepared?.spellsCount && { unpacker: undefined }),
    )
    return mustPassRules(carried, operation) ? carried.unlessBypassed(result) : result
  }) as Promise<unknown>
}

function lastStep(
  family: Family,
  client: Internals,
  request: NotedRequest,
  next: Next,
): Promise<unknown> {
  const { model, action: operation, args, dataPath, transaction, ours } = request
  const { database } = family
  const own = handlersOf(client)
  const handlers = ours?.carried?.applyWith(own) ?? own ?? family.forwarded

  const sent = handlers?.send({
    model,
    operation,
    args,
    call: ours?.prepared?.args === args ? ours?.prepared?.call : undefined,
    path: pathOf(dataPath),
    route: {
      database,
      transaction,
      isMoved: (ours?.transaction ?? transaction)?.id !== transaction?.id,
      send: senderOf(request, next),
    },
    resultFields: ({ name }) => resultFieldsOf(client, name),
  })
  if (sent || transaction?.kind !== 'itx' || !hasOwner(transaction)) return sent ?? next(request)
  const { reads, finds } = operationIn(CALLS, operation) ?? {}
  return inTurn(
    database,
    transaction,
    (owner) => sendInTurn(owner, () => next(request)),
    reads && finds === 'unique',
  )
}

/** A call of the caller's own kind keeps what Prisma and other extensions have put on the request. */
function senderOf(request: NotedRequest, next: Next): Route['send'] {
  return (call, transaction) => {
    const { model, action, clientMethod, callsite, args, dataPath, ours } = request
    const isUnchanged = call === ours?.prepared?.call && args === ours.prepared.args
    if (isUnchanged && !dataPath[0] && transaction === request.transaction) return next(request)
    const isCallers = call.model.name === model && call.operation.name === action
    const base = isCallers
      ? request
      : { model: call.model.name, action: call.operation.name, clientMethod, callsite }
    return next(Object.assign({}, base, { args: writeCall(call), dataPath: [], transaction }))
  }
}

export function finderOf(
  client: Internals,
  transaction: Transaction | undefined,
): Incoming['findMany'] {
  if (transaction?.kind === 'batch') return undefined
  return (model, args) => {
    const method = { action: 'findMany', clientMethod: 'findMany', jsModelName: lowerFirst(model) }
    return client._request({ ...method, model, args, dataPath: [], transaction })
  }
}

/**
 * Programs catch Prisma's validation errors, so invalid arguments keep theirs. Prisma checks a call
 * before it looks up its transaction, and in one that does not exist it can send nothing.
 */
async function withPrismasError(error: unknown, request: Request, execute: Next): Promise<never> {
  const transaction: Transaction = { kind: 'itx', id: 'none' }
  const prismas: unknown = await execute({ ...request, transaction }).catch(
    (thrown: unknown) => thrown,
  )
  throw (prismas as Error | undefined)?.name === 'PrismaClientValidationError' ? prismas : error
}
