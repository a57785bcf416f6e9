import type { Column, Filter, Junction, Row } from '../../ir/filter.js'
import type { Model } from '../../ir/model.js'
import type { Origin } from '../../ir/error.js'
import type { Dialect } from './dialect.js'

export type Where = Record<string, unknown>

/** Whether letter case, accents and text order follow the column's collation, or JavaScript. */
export type TextMode = 'collation' | 'exact'

export interface Target {
  readonly model: Model
  readonly text: TextMode
  /** Gives `db.model.fields[field]`. */
  readonly reference?: ((model: Model, field: string) => unknown) | undefined
  /** Receives what `explain` writes its notes from. */
  readonly remarks?: Remark[] | undefined
  /**
   * States, as a `where` of `row`, what Prisma cannot. Nothing is merged into the result, and it
   * is never negated. It is dropped if a larger part around it has to be embedded too.
   */
  readonly embed?: ((filter: Filter, row: Row, text: TextMode) => Where) | undefined
  /**
   * Comes with `embed`. Gives a junction's parts, with those joined that share their work as SQL.
   * If that is all of them, it gives the reason for a `Beyond`. It must hold nothing of one query.
   */
  readonly groupForSql?: ((junction: Junction) => readonly Filter[] | string) | undefined
  /**
   * Set where an odd number of `NOT` and `isNot` stand above the result, however far. Prisma then
   * turns the type checks of its Json operators around.
   */
  readonly reversed?: boolean | undefined
  /** How much of the dialect's `capacity` is taken, in a statement that holds several filters. */
  readonly statement?: { bound: number } | undefined
  /** Set by the cache, which lets nothing look at the values, and counts them itself on each call. */
  readonly uncounted?: boolean | undefined
}

/** A column whose collation has a say, or a part that went to `embed`. */
export type Remark =
  { readonly collated: Column } | { readonly embedded: Filter; readonly cause: Beyond }

/** A `where` that nothing else refers to, so it may be changed in place, or a known answer. */
export type Part = Where | boolean

/** The state of one translation. */
export interface Build {
  readonly target: Target
  readonly dialect: Dialect
  /** How much of the dialect's `capacity` is taken. */
  spent: number
  /** What one condition takes of it at the present depth. */
  price: number
  /** How many parts have gone to `embed`. */
  embedded: number
}

/** Unwinds to a part that can be embedded. It is no `Error`, as it needs no stack trace. */
export class Beyond {
  /** Completes "Prisma's where cannot …". */
  readonly reason: string
  /** The filter as a whole is too much, so embedding one part does not help. */
  readonly whole: boolean
  origin: Origin | undefined

  constructor(reason: string, whole: boolean) {
    this.reason = reason
    this.whole = whole
  }
}

export function beyond(reason: string, whole = false): never {
  throw new Beyond(reason, whole)
}

/** A value in the client's JSON protocol, for what otherwise takes a class of Prisma's. */
export function tagged($type: 'Enum' | 'FieldRef' | 'Decimal' | 'Json', value: unknown): unknown {
  return { $type, value, toJSON: () => ({ $type, value }) }
}
