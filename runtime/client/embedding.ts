import type { AnyFunction } from '../ir/attachment.js'
import type { Condition } from '../ir/condition.js'
import type { Filter, Row, Scalar } from '../ir/filter.js'
import type { Model } from '../ir/model.js'
import type { Target, TextMode } from '../targets/prisma/target.js'
import type { SqlOnly } from '../normalize/cases/context.js'
import type { Scope } from '../ir/filters/scope.js'
import type { Update } from '../ir/update.js'
import type { View } from '../ir/view.js'
import { adapterOf } from './private/config.js'
import type { WriteCall } from './call/pending.js'
import type { Site } from './call/site.js'

type PrismaObject = Record<string, unknown>

/** `withSql` leaves its `Embedder` on the adapter under this key, for every build to find. */
export const EMBEDDER = Symbol.for('prisma-expressionify.embedder.1')

/** What only a client with `withSql` needs, so that an app without it does not bundle the code. */
export interface Embedder {
  /** The translations that `normalize` has only where SQL can run. */
  readonly sqlOnly: SqlOnly
  /** See `sql-steps.ts`, whose types depend on these. */
  readonly steps: unknown
  /** Starts on a query, given its arguments. Nothing is held until `embed` or `orderBy`. */
  open(args?: PrismaObject): Embedding
  readonly group: Target['groupForSql']
  /** The SQL that `embed` would add, for `explain`. Throws what `embed` would throw. */
  show(filter: Filter, row: Row, text: TextMode): { sql: string; values: unknown[] }
  /** What a column's condition stands for, if it is a marker that `embed` gave. */
  markedBy(condition: unknown): Marked | undefined
  /** The kind of marker that a column's condition is, if it is one. */
  roleOf(condition: unknown): MarkerRole | undefined
  /** The call, with the SQL of its totals written for what else narrows its rows. */
  fitToScope(call: Site, embedding: () => Embedding): Site
  /** A marker in the form that it needs in a relation that Prisma loads by a join. */
  forJoin(marker: PrismaObject, filter: Filter, row: Row): PrismaObject
}

/**
 * 'test' stands for a filter, and 'totals' for one that counts or sums a relation. The other two are
 * true for every row: 'sortedTotals' brings sort keys or fields that total a relation, and 'filler' any others.
 */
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
  /** Without it, nulls go where the database puts them. */
  readonly nulls?: 'first' | 'last' | undefined
}

export type OrderEntry = { readonly plain: PrismaObject } | ComputedOrder

export interface Cursor {
  readonly where: PrismaObject
  /** Whether `take` is negative. */
  readonly isBackwards: boolean
  readonly view: View
}

/** The part of a client's settings that its computed fields need. */
export interface FieldSettings {
  readonly text: TextMode
  readonly view: View
  readonly sql: SqlOnly | undefined
  /** Absent where there are no computed fields. It expands anew, as captured values may change. */
  readonly computed: ((model: Model, name: string) => Condition | undefined) | undefined
  fieldsOf(model: Model): Record<string, AnyFunction> | undefined
  /** Makes the client's own `Prisma.Decimal`. */
  decimal(digits: string): unknown
}

/** A call that Prisma can take in place of one with totals or groups of computed fields. */
export interface Totalling {
  readonly args: PrismaObject
  readonly finish: (result: unknown) => unknown
}

/** The SQL of one query. Its functions need no `this`. Every use ends in `settle` or `release`. */
export interface Embedding {
  /** A `where` object for `row` that stands for the filter. It belongs in a positive position. */
  readonly embed: (filter: Filter, row: Row, text: TextMode) => PrismaObject
  /**
   * An `orderBy`, from its entries in order. The returned `where` must be joined by `AND` to the
   * `where` beside it, and takes the place of the cursor.
   */
  readonly orderBy: (
    model: Model,
    entries: readonly OrderEntry[],
    text: TextMode,
    cursor?: Cursor,
  ) => { orderBy: PrismaObject[]; where: PrismaObject }
  /** For a `count`, an `aggregate` or a `groupBy` whose functions have been translated. */
  readonly totals: (
    settings: FieldSettings,
    model: Model,
    operation: string,
    args: PrismaObject,
  ) => Totalling
  /**
   * For the computed columns of an update whose other columns are in `data`. Prisma must be given
   * the `dummy` in their place, and `where` joined by `AND` to the update's own.
   */
  readonly assign: (
    update: Update,
    data: PrismaObject,
    text: TextMode,
    call: WriteCall,
  ) => { where: PrismaObject; dummy: [name: string, value: unknown] }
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
