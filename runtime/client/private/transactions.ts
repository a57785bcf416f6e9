import { isArgs } from '../arguments/objects.js'
import { isRead } from '../arguments/walk.js'
import type { Internals, Request } from './fields.js'

type Opened = NonNullable<Request['transaction']>

/** Prisma gives the transactions that it starts for one call no time limit either. */
const NO_LIMITS = { maxWait: 2 ** 31 - 1, timeout: 2 ** 31 - 1 }

/** Runs `work` in a new interactive transaction. */
export function inNewTransaction<T>(
  client: Internals,
  work: (opened: Opened) => Promise<T>,
  // Accelerate, which takes no adapter, sets limits of its own.
  options: object | undefined = client._engineConfig?.adapter && NO_LIMITS,
): Promise<T> {
  const start = (tx: Internals): Promise<T> =>
    tx._createPrismaPromise((it) => work(it!)) as Promise<T>
  return client.$transaction(start, options)
}

/** By default MySQL shows a transaction the rows as they were, even one whose change it has waited for. */
export function optionsForChecks({ _engineConfig: config }: Internals): object | undefined {
  if (config?.activeProvider !== 'mysql' || config.transactionOptions?.isolationLevel)
    return undefined
  return { ...(config.adapter && NO_LIMITS), isolationLevel: 'ReadCommitted' }
}

/**
 * Runs `work` within the caller's transaction, and undoes it if it fails, since the caller may catch
 * the error and commit. Without savepoints, the whole transaction goes if anything was written.
 */
export async function undoingOnError<T>(
  { _engine: engine, _createItxClient: createClient }: Internals,
  opened: Opened,
  work: () => Promise<T>,
  hasWritten: () => boolean,
): Promise<T> {
  // The releases that nest transactions also tell each scope's client from the others.
  const nests = createClient.length > 1
  const savepoint =
    nests &&
    (await engine
      .transaction('start', {}, { ...NO_LIMITS, newTxId: opened.id })
      .catch(() => undefined))
  try {
    const result = await work()
    if (savepoint) await engine.transaction('commit', {}, savepoint)
    return result
  } catch (error) {
    // A transaction that cannot be rolled back has already ended.
    if (savepoint || hasWritten())
      await engine.transaction('rollback', {}, savepoint || opened).catch(() => {})
    throw error
  }
}

/** By transaction: the end of the last write that has begun. */
const lastWrites = new Map<unknown, Promise<void>>()

/** Keeps the calls of one transaction out of each other's savepoints. */
export function inTurn<T>({ id }: Opened, operation: string, send: () => Promise<T>): Promise<T> {
  const sent = lastWrites.get(id)?.then(send) ?? send()
  if (isRead(operation)) return sent
  const forget = (): void => void (lastWrites.get(id) === done && lastWrites.delete(id))
  const done: Promise<void> = sent.then(forget, forget)
  lastWrites.set(id, done)
  return sent
}

/** A checked write takes several queries, so a batch that may hold one runs as an interactive transaction. */
export function runBatchesInteractively(extended: Internals): void {
  const { _transactionWithArray: runBatch } = extended._originalClient
  extended._transactionWithArray = function (batch) {
    const { promises, options } = batch
    const isOneStatement = ({ spec }: (typeof promises)[number]): boolean =>
      !!spec && isRead(spec.action) && !hasCursor(spec.args)
    const isValid = promises.every((it) => typeof it?.requestTransaction === 'function')
    if (!isValid || promises.every(isOneStatement)) return runBatch.call(this, batch)
    return inNewTransaction(
      this,
      async (opened) => {
        const results: unknown[] = []
        for (const promise of promises) results.push(await promise.requestTransaction(opened))
        return results
      },
      options ?? {},
    )
  }
}

/** A cursor's row is looked up first, also in a relation. */
function hasCursor(args: unknown): boolean {
  if (!isArgs(args)) return false
  return !!args.cursor || Object.values(args.select ?? args.include ?? {}).some(hasCursor)
}
