import type { Transaction, TransactionAction, TransactionOptions } from '../private/fields.js'
import type { Turns } from './turns.js'

/** What the clients that come from one `new PrismaClient()` share. `intercept/` makes it. */
export interface Database {
  readonly provider: string
  /** Prisma's defaults, or the client's own. */
  readonly options: TransactionOptions
  /** Without a driver adapter, Accelerate or Prisma's own engine keeps the time of a transaction. */
  readonly hasAdapter: boolean
  readonly canRollBack: boolean
  /** Whether Prisma has nested transactions. Its adapter may still lack them. */
  readonly nests: boolean
  /** On SQLite, where some adapters have one connection, and any call joins the open transaction. */
  readonly queues: Queues | undefined
  /** Absent until `connect` has succeeded once. */
  connection: Connection | undefined
  connect(): Promise<Connection>
  /** Prisma's own, which takes no turn. */
  transaction(action: TransactionAction, given: object, headers?: object): Promise<unknown>
  /** A raw query that takes no turn, and that no extension sees. */
  sendSql(transaction: Transaction, sql: string, values?: unknown[]): Promise<unknown>
}

export interface Queues {
  /** The user's transactions share a turn here, and a write of ours outside them takes it alone. */
  readonly transactions: Turns
  /** Calls outside those share a turn here, and a transaction of ours takes it alone. */
  readonly calls: Turns
  /** During a write of ours each call goes alone, since Prisma may open a transaction for it. */
  isWriting?: boolean
}

/** What the driver adapter says about its connection. */
export interface Connection {
  readonly maxBindValues?: number | undefined
  readonly schemaName?: string | undefined
}

/** The longest time that `setTimeout` takes. */
export const NO_LIMIT = 2 ** 31 - 1

export function codeOf(error: unknown): unknown {
  return (error as { code?: unknown } | undefined)?.code
}

/** Whether a raw query has lost a deadlock or a write conflict. For a model's call that is P2034. */
export function isConflictOfSql(error: unknown): boolean {
  return codeOf(error) === 'P2010' && /Code: `(1213|1020|40P01|40001)`/.test(String(error))
}
