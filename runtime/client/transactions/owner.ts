import type { Transaction, TransactionAction, TransactionOptions } from '../private/fields.js'
import { codeOf, isConflictOfSql, NO_LIMIT, type Database } from './database.js'
import { createTurns, during, type Turns } from './turns.js'

// Each interactive transaction of the user's has one owner. Its calls, its nested transactions, its
// end and its timeout all take their turn there, so none can come into the middle of another.
//
// When a transaction can no longer be all or nothing, the owner rolls it back whole. From then on
// Prisma itself refuses everything in it, also the commit.

export interface Owner {
  readonly database: Database
  readonly transaction: Transaction
  readonly turns: Turns
  /** The transaction and those nested in it. None for one that a client from before ours began. */
  scopes: number
  /** The turns that are taken or waited for. */
  users: number
  /** On PostgreSQL: whether a statement has failed, which may have aborted the transaction. */
  hasFailed?: boolean
  /** The open nested transactions, by depth, in which a call of an outer one has written. */
  readonly entered: Set<number>
  /** Why it is to be rolled back before anything more is sent. */
  reason?: string
  rolledBack?: Promise<void>
  /** What is to be done once it has ended. */
  readonly cleanUps: (() => void)[]
}

const owners = new Map<unknown, Owner>()

const CLOSED = 'P2028'

export function hasOwner({ id }: Transaction): boolean {
  return owners.has(id)
}

/** Has a transaction rolled back before anything more is sent. Says whether it has an owner. */
export function giveUp({ id }: Transaction, reason: string): boolean {
  const owner = owners.get(id)
  if (owner) owner.reason ??= reason
  return !!owner
}

function ownerOf(database: Database, transaction: Transaction): Owner {
  let owner = owners.get(transaction.id)
  if (!owner) {
    owner = {
      database,
      transaction,
      turns: createTurns(),
      scopes: 0,
      users: 0,
      entered: new Set(),
      cleanUps: [],
    }
    owners.set(transaction.id, owner)
  }
  return owner
}

/** With `isShared`, beside others of its kind. Prisma makes one statement of several `findUnique`. */
export async function inTurn<T>(
  database: Database,
  transaction: Transaction,
  work: (owner: Owner) => Promise<T>,
  isShared = false,
): Promise<T> {
  const owner = ownerOf(database, transaction)
  owner.users++
  try {
    return await during(isShared ? owner.turns.together() : owner.turns.alone(), () => work(owner))
  } finally {
    if (--owner.users === 0 && owner.scopes === 0) {
      owners.delete(transaction.id)
      cleanUp(owner)
    }
  }
}

function cleanUp({ cleanUps }: Owner): void {
  for (const each of cleanUps.splice(0)) each()
}

/** Takes what `$transaction` asks of Prisma's engine. */
export async function userTransaction(
  database: Database,
  action: TransactionAction,
  headers: object,
  given: TransactionOptions & Partial<Transaction>,
): Promise<unknown> {
  const id = action === 'start' ? given.newTxId : given.id
  if (id === undefined) return begin(database, headers, given)
  const send = (): Promise<unknown> => database.transaction(action, given, headers)
  const transaction = owners.get(id)?.transaction
  if (!transaction) return send()
  if (action !== 'start')
    return inTurn(database, transaction, (owner) => endScope(owner, action, given.depth!, send))
  for (;;) {
    const opened = await inTurn(database, transaction, (owner) => nest(owner, send))
    if (opened) return opened
  }
}

/** Gives nothing if other calls have come meanwhile. They were made outside, so they go first. */
async function nest(owner: Owner, start: () => Promise<unknown>): Promise<object | undefined> {
  const opened = (await request(owner, start)) as object
  owner.scopes++
  if (owner.users === 1) return { ...opened, depth: owner.scopes }
  const release = (): Promise<unknown> => owner.database.transaction('commit', owner.transaction)
  await endScope(owner, 'commit', owner.scopes, release)
  return undefined
}

/** Prisma would end the innermost scope, whichever that is by now. */
async function endScope(
  owner: Owner,
  action: TransactionAction,
  depth: number,
  end: () => Promise<unknown>,
): Promise<void> {
  if (depth !== owner.scopes)
    await abandon(owner, 'it and a nested transaction did not end in order')
  if (action === 'commit' && owner.hasFailed) await requireNotAborted(owner)
  if (owner.entered.delete(depth) && action === 'rollback') {
    const reason = 'the rollback of a nested transaction would also undo a write made outside it'
    await abandon(owner, `${reason}. While one is open, use only its client`)
  }
  try {
    await request(owner, end)
  } catch (error) {
    // Prisma has forgotten the savepoint, and would take the next one out for it.
    if (depth > 1) await abandon(owner, 'a nested transaction could not end')
    throw error
  } finally {
    owner.scopes = Math.min(owner.scopes, depth - 1)
  }
}

/** Prisma's timer would roll back in the middle of a call, whose later statements are then committed. */
async function begin(
  database: Database,
  headers: object,
  given: TransactionOptions,
): Promise<unknown> {
  const { timeout = 0 } = given
  const keepsTime = database.hasAdapter && timeout > 0
  const leave = await database.queues?.transactions.together()
  const options = keepsTime ? { ...given, timeout: NO_LIMIT } : given
  const opened = await database.transaction('start', options, headers).catch((error: unknown) => {
    leave?.()
    throw error
  })
  const owner = ownerOf(database, { kind: 'itx', ...(opened as { id: unknown }) })
  owner.scopes = 1
  if (leave) owner.cleanUps.push(leave)
  if (keepsTime) {
    const expire = (): void => {
      owner.reason ??= `it is an expired transaction. The timeout for this transaction was ${timeout} ms`
      void inTurn(database, owner.transaction, () => abandon(owner, ''))
    }
    const timer = setTimeout(expire, timeout)
    timer.unref?.()
    owner.cleanUps.push(() => clearTimeout(timer))
  }
  return { ...(opened as object), depth: 1 }
}

/** Notes that a call has written, and will say so. `transaction` is that of the client it was made on. */
export function noteSuccess(owner: Owner, { depth = 0 }: Transaction): void {
  for (let inner = depth + 1; inner <= owner.scopes; inner++) owner.entered.add(inner)
}

/** Hands one request to Prisma, within a turn. */
export async function request<T>(owner: Owner, send: () => Promise<T>): Promise<T> {
  if (owner.reason) await abandon(owner, '')
  try {
    return await send()
  } catch (error) {
    if (owner.rolledBack && codeOf(error) === CLOSED) {
      ;(error as Error).message += ` It was rolled back because ${owner.reason}.`
    } else if (await hasEnded(owner, error)) await abandon(owner, 'the database ended it')
    throw error
  }
}

/** Undoes `work` if it fails, since the caller may catch the error and commit. */
export async function undoingOnError<T>(
  owner: Owner,
  work: () => Promise<T>,
  hasWritten: () => boolean,
): Promise<T> {
  const end = (action: TransactionAction): Promise<unknown> =>
    request(owner, () => owner.database.transaction(action, owner.transaction))
  const isSaved = await request(owner, () => savepoint(owner))
  let result: T
  try {
    result = await work()
  } catch (error) {
    const isUndone = isSaved ? await succeeds(end('rollback')) : !hasWritten()
    if (!isUndone)
      await abandon(owner, 'a write in it failed half way, and could not be undone alone')
    throw error
  }
  if (!isSaved) return result
  await end('commit').catch(async (error: unknown) => {
    await abandon(owner, 'a savepoint could not be released')
    throw error
  })
  return result
}

/** Says whether there is one. Where the transaction's end takes no turn, it would take ours for its own. */
async function savepoint({ database, transaction, scopes, hasFailed }: Owner): Promise<boolean> {
  if (!database.nests || scopes === 0) return false
  try {
    const options = { maxWait: NO_LIMIT, timeout: NO_LIMIT, newTxId: transaction.id }
    await database.transaction('start', options)
    return true
  } catch (error) {
    // In an aborted transaction, the call's own statement gives the better error.
    if (hasFailed || /Nested transactions are not supported/.test(String(error))) return false
    throw error
  }
}

/** Rolls the whole transaction back, once. */
function abandon(owner: Owner, reason: string): Promise<void> {
  owner.reason ??= reason
  return (owner.rolledBack ??= rollBack(owner))
}

async function rollBack(owner: Owner): Promise<void> {
  // Each request takes one savepoint out, even if it fails. In the end Prisma knows no transaction.
  for (let code: unknown, left = 100; code !== CLOSED && left > 0; left--) {
    code = await owner.database.transaction('rollback', owner.transaction).catch(codeOf)
  }
  cleanUp(owner)
}

/**
 * Whether an error has made the database roll back, as a deadlock does on MySQL. Each later
 * statement would then be committed by itself.
 */
async function hasEnded(owner: Owner, error: unknown): Promise<boolean> {
  const { database, transaction } = owner
  const code = codeOf(error)
  const isPrismas =
    /^P20(1[478]|2[589])$/.test(String(code)) || /Validation/.test(String((error as Error)?.name))
  if (isPrismas || owner.reason || !database.canRollBack) return false
  switch (database.provider) {
    case 'sqlite':
      return database.sendSql(transaction, 'BEGIN').then(
        () => true,
        (refusal) => !/within a transaction/.test(String(refusal)),
      )
    case 'mysql': {
      if (code === 'P2034' || isConflictOfSql(error)) return true
      // Outside a transaction, a savepoint is gone at once.
      const release = (isSaved: boolean): unknown =>
        isSaved && database.transaction('commit', transaction)
      return !(await succeeds(savepoint(owner).then(release)))
    }
    default:
      owner.hasFailed = true
      return code === 'P2034' && database.provider === 'sqlserver'
  }
}

/** PostgreSQL takes the COMMIT of an aborted transaction for a ROLLBACK, and reports success. */
async function requireNotAborted(owner: Owner): Promise<void> {
  const { database, transaction } = owner
  if (!/postgres|cockroach/.test(database.provider)) return
  if (await succeeds(database.sendSql(transaction, 'SELECT 1'))) return
  await abandon(
    owner,
    'a statement in it failed. To go on after such an error, catch it around a nested transaction',
  )
}

function succeeds(sent: Promise<unknown>): Promise<boolean> {
  return sent.then(
    () => true,
    () => false,
  )
}
