import type { Origin } from '../../ir/error.js'
import type {
  Column,
  Comparison,
  DayGetter,
  Filter,
  Literal,
  Refused,
  Row,
  Scalar,
  Summary,
  ValueType,
} from '../../ir/filter.js'
import type { Model } from '../../ir/model.js'

/** What a term can evaluate to. Null is always `KnownValue`, so JavaScript itself says what it does. */
export type Operand = KnownValue | DatabaseValue | Entity | List | Dynamic | Opaque | Refused

/** A plain JavaScript value, the same for all the rows of its case. */
export interface KnownValue {
  readonly kind: 'known'
  readonly value: unknown
}

/** A value that the database holds or can compute. It is never null, NaN or infinite. */
export interface DatabaseValue {
  readonly kind: 'database'
  readonly type: ValueType
  /** A date that is not a column is held as its time. */
  readonly scalar: Scalar | Refused
  /** Set if the value only rises, or only falls, with one source. Comparisons are then solved. */
  readonly monotone?: Monotone | undefined
  /** Set for an integer that is far below 2^53. */
  readonly whole?: boolean
  /** Set if the value follows from the month or the day of one date column. */
  readonly byDay?:
    { readonly column: Column; readonly getter: DayGetter; at(part: number): unknown } | undefined
  /** Set for `date.getDate()` and the like, with `plus` added, which a setter may be given. */
  readonly part?:
    { readonly of: DatabaseValue; readonly getter: string; readonly plus: Operand } | undefined
  /** Set for text that names a day: the number of that day, and of the one that other text names. */
  readonly day?: { readonly number: DatabaseValue; parse(text: string): number }
  /** Set for the digits of an integer. */
  readonly textOf?: DatabaseValue
  /** Set for text whose equality with a value can be stated by plainer tests. */
  readonly equals?: (value: string) => Filter
  /** Set for the result of `indexOf`. */
  readonly position?: Position
  /** Set for a field of a document without a schema, which is taken to have the type it is used as. */
  readonly guessed?: boolean
}

/** The rows for which something is found at all, and those for which it is found at index 0. */
export interface Position {
  readonly found: Filter
  readonly first: Filter
}

/** The place just below a number, or with `isAbove` just above it. */
export interface Crossing {
  readonly at: number
  readonly isAbove: boolean
}

/** A value as a function of one source, which it only rises or only falls with. */
export interface Monotone {
  readonly source: Scalar | Refused
  /** From the source, as a number or bigint, to the value. Absent when they are the same. */
  readonly at?: ((source: never) => unknown) | undefined
  /** Set if `at` takes a decimal as its digits, which a number could round. */
  readonly takesDigits?: boolean
  /** From a crossing of the value to about that of the source. A wrong guess only costs time. */
  readonly guess?: ((goal: Crossing) => Crossing) | undefined
  /** Set when the source is a count or a length. */
  readonly isPositive?: Filter
  /** Set when the source is the largest or smallest item of a list: a bound on it, as a search. */
  readonly exceeds?: (operator: 'gt' | 'gte', literal: Literal) => Filter
  /** Set where the value turns back here and there, as in local time. It replaces the usual search. */
  readonly solve?: (
    operator: Comparison,
    order: (source: number) => number,
    origin: Origin | undefined,
    /** Guesses the source at which the value reaches the goal, or with `isAbove` passes it. */
    guess: (isAbove: boolean) => number,
  ) => Filter | undefined
}

/** A row, or what a to-one relation holds. */
export interface Entity {
  readonly kind: 'entity'
  readonly row: Row
  readonly model: Model
  readonly via: Column | undefined
  /** Fields read so far, where they are the same for every query. */
  readonly cache?: Map<string, Evaluation>
}

/** A to-many relation, a scalar list or a dynamic array. Its items can only be asked about. */
export interface List {
  readonly kind: 'list'
  /** Set for a dynamic array, which can be indexed. */
  readonly holder?: Dynamic
  some(test: (item: Operand) => Filter): Filter
  /** Adds up the cases that `amount` gives, or gives another summary. An item with none is left out. */
  sum(amount: (item: Operand) => readonly Case[], summary?: Summary): Scalar | Refused
  /** Set where each item comes from one row of a relation, so that one of them can be picked. */
  readonly rows?: RelatedRows | undefined
}

export interface RelatedRows {
  readonly column: Column
  newRow(): Entity
  keeps(row: Entity): Filter
  itemFor(row: Entity): Evaluation
  /** Empty unless the list has been sorted. */
  readonly order: readonly Rank[]
}

/** One key of a sort. */
export interface Rank {
  readonly descending: boolean
  valueFor(row: Entity): Evaluation
}

/** An object inside a Json value or a document. */
export interface Dynamic {
  readonly kind: 'dynamic'
  readonly column: Column
  /** For a document without a schema: the keys that lead here, without list indexes. */
  readonly keys: readonly string[] | undefined
}

/** Something that is not nullish, of which nothing more can be asked. */
export interface Opaque {
  readonly kind: 'opaque'
  readonly truthy: Filter
  readonly why: Refused
  /** Set for `_count` and for a Set, which have a few properties. */
  readonly member?: (name: string) => Evaluation
  /** Set for a Set. */
  readonly items?: List
  /** Set for the result of `split`, which does answer a few questions. */
  readonly pieces?: Pieces
}

/** `text.split(separator, limit)`, where the separator is not empty. */
export interface Pieces {
  readonly text: DatabaseValue
  readonly separator: string
  readonly limit: number
  /** Set if no two separators stand side by side. */
  readonly isTight?: boolean
}

/** The rows for which a term has one operand as its value. */
export interface Case {
  readonly when: Filter
  readonly operand: Operand
}

/** Every row has exactly one of the cases, or else `fails`: the term throws for it. */
export interface Evaluation {
  readonly cases: readonly Case[]
  readonly fails: Filter
  /** Set when the cases are those of one dynamic column. */
  readonly holder?: Dynamic
}
