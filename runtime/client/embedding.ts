import type { Filter, Row, Scalar } from '../ir/filter.js'
import type { Model } from '../ir/model.js'
import type { TextMode } from '../targets/prisma/target.js'
import type { Scope } from '../ir/scope.js'
import { adapterOf } from './private/config.js'

type PrismaObject = Record<string, unknown>

/** `withSql` leaves its `Embedder` on the adapter under this key, for every build to find. */
export const EMBEDDER = Symbol.for('prisma-expressionify.embedder.1')

export interface Embedder {
  /** Starts on a query, given its arguments. Nothing is held until `embed` or `orderBy`. */
  open(args?: PrismaObject): Embedding
  /** The SQL that `embed` would add, for `explain`. Throws what `embed` would throw. */
  show(filter: Filter, row: Row, text: TextMode): { sql: string; values: unknown[] }
  /** What a column's condition stands for, if it is a marker that `embed` gave. */
  markedBy(condition: unknown): Marked | undefined
  /** The kind of marker that a column's condition is, if it is one. */
  roleOf(condition: unknown): MarkerRole | undefined
}

/** A test, with totals or without. Or always true: for sort keys with totals, or for anything else. */
export type MarkerRole = 'totals' | 'test' | 'sortedTotals' | 'filler'

export interface Marked {
  readonly filter: Filter
  readonly row: Row
}

/** A sort key that Prisma cannot state. */
export interface ComputedOrder {
  readonly value: Scalar
  readonly nullWhen: Filter
  readonly direction: 'asc' | 'desc'
}

/** The SQL of one query. Its functions need no `this`. Every use ends in `settle` or `release`. */
export interface Embedding {
  /** A `where` object for `row` that stands for the filter. It belongs in a positive position. */
  readonly embed: (filter: Filter, row: Row, text: TextMode) => PrismaObject
  /**
   * The top-level `orderBy` of a `findMany` or `findFirst` without a cursor, from its entries in
   * order. The returned `where` must be joined to the query's own top-level `where` by `AND`.
   */
  readonly orderBy: (
    model: Model,
    entries: readonly ({ readonly plain: PrismaObject } | ComputedOrder)[],
    text: TextMode,
  ) => { orderBy: PrismaObject[]; where: PrismaObject }
  /**
   * A condition that is always true, for the top-level `where` of a read. Prisma is sure to send
   * that one, so `settle` fails if no wrapped adapter has seen any of the query's SQL.
   */
  readonly probe: (model: Model) => PrismaObject | undefined
  /**
   * A new condition in place of a marker's that has totals, written for what is known of its
   * statement. `isRequired` says that only AND stands above it.
   */
  readonly refit: (
    condition: unknown,
    scope: Pick<Scope, 'reach' | 'narrowing'>,
    isRequired: boolean,
  ) => unknown
  /** A marker's condition again, for SQL in which only the visible related rows count. */
  readonly hideRows: (condition: unknown, visible: NonNullable<Scope['visible']>) => unknown
  /** Waits for the query, then releases. */
  readonly settle: <Result>(query: PromiseLike<Result>) => Promise<Result>
  /** For a query that is not going to be sent. */
  readonly release: () => void
}

/** The embedder of a Prisma client (extended, or in a transaction) that was given `withSql`. */
export function embedderOf(client: object | undefined): Embedder | undefined {
  return adapterOf(client)?.[EMBEDDER] as Embedder | undefined
}
