import { charge } from '../../ir/budget.js'
import type { Condition, Term } from '../../ir/condition.js'
import type { Origin } from '../../ir/error.js'
import type { DocumentShape, Pick, Refused, Scalar } from '../../ir/filter.js'
import { tooComplex } from '../../ir/filters/logic.js'
import type { Model } from '../../ir/model.js'
import type { DecimalLike } from '../../ir/values.js'
import { STORED, type View } from '../../ir/view.js'
import type { DatabaseValue, Evaluation, List, Operand, Pieces } from './operand.js'

/** How deep terms may nest, and how many may be visited. */
const MAX_DEPTH = 600
const MAX_WORK = 1_000_000

/** What `sql-only.ts` holds. Where it is absent, the caller gives a `needsSql` value or refusal. */
export interface SqlOnly {
  countDistinct(this: void, list: List, origin: Origin | undefined): Scalar | Refused
  decimal(this: void, digits: string): DecimalLike
  readonly isCountedBy: Pick['isCountedBy']
  replace(this: void, call: TextCall): Evaluation
  piecesByClass(
    this: void,
    text: DatabaseValue,
    pattern: Operand | undefined,
  ): Omit<Pieces, 'limit'> | undefined
  withoutEmpty(this: void, pieces: Pieces, origin: Origin | undefined): Evaluation | undefined
}

export interface TextCall {
  readonly self: DatabaseValue
  readonly name: string
  readonly args: readonly Operand[]
  readonly origin: Origin | undefined
}

export interface Options {
  readonly view: View
  readonly sql: SqlOnly | undefined
  /** Asks for the rows on which the condition is false. A row that throws is in neither set. */
  readonly negated?: boolean | undefined
  readonly computed?: ((model: Model, name: string) => Condition | undefined) | undefined
}

/** The state of one normalization. */
export interface Context {
  readonly view: View
  readonly computed: Options['computed']
  readonly sql: Options['sql']
  readonly shape: DocumentShape | undefined
  /** The last id that was given to an item of a list. */
  rows: number
  /** Whether a month or a day has been read. */
  readsDays: boolean
  /** Whether a row has been picked from a list, such as the latest. */
  picksRows: boolean
  depth: number
  work: number
}

export function createContext(options?: Options, shape?: DocumentShape): Context {
  const { view = STORED, computed, sql } = options ?? {}
  return {
    view,
    computed,
    sql,
    shape,
    rows: 0,
    readsDays: false,
    picksRows: false,
    depth: 0,
    work: 0,
  }
}

export function descend(context: Context, term: Term): void {
  charge(4)
  if (++context.depth > MAX_DEPTH || ++context.work > MAX_WORK) throw tooComplex(term.origin)
}

export function spend(context: Context, work: number, term: Term): void {
  if ((context.work += work) > MAX_WORK) throw tooComplex(term.origin)
}
