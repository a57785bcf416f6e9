import type { Literal } from '../../ir/filter.js'

/** What we know about one type of column, on one provider. */
export interface NativeType {
  /** For numbers and dates: every value that the client can read from it. */
  readonly domain?: Domain
  /** For text, where not every string will do: the form of all that the client can read from it. */
  readonly form?: RegExp
  /** The number of characters to which a 'padded' column is filled. */
  readonly width?: number
  /** Absent where the database compares the column as JavaScript compares what the client reads. */
  readonly quirk?: Quirk
  /** Set where the database has no order for it, or another than that of what the client reads. */
  readonly unordered?: true
  /** Set where the database has no `=` for it. */
  readonly noEquality?: true
  /** Where less can be written than `domain` and `form` allow. */
  readonly limits?: Limits
}

/** What a database would round or cut in a write, or else refuse. */
export interface Limits {
  readonly characters?: number
  /** In UTF-8. */
  readonly bytes?: number
  /** Set where spaces at the end of a text are lost. */
  readonly dropsSpaces?: true
  /** Set where a number is rounded to single precision. */
  readonly single?: true
  /** The milliseconds from one date that can be stored to the next. */
  readonly step?: number
  /** The first and the last time. */
  readonly times?: readonly [number, number]
}

export type Quirk =
  // Parsed from text, so that any other text is an error. It has no patterns and no collation.
  | 'identifier'
  // Letter case is ignored, whatever the collation.
  | 'caseless'
  // Read with its padding, and compared without.
  | 'padded'
  // Read as text, but not compared as text.
  | 'opaque'
  // As 'opaque', and a cast to text adds a netmask that the client does not see.
  | 'address'
  // Single precision. The client reads 0.1 where the database computes with 0.10000000149.
  | 'single'
  // Has no operator in common with other decimals.
  | 'money'
  // Takes a negative integer beside it for a large positive one.
  | 'oid'
  // Read as a time on 1 January 1970.
  | 'timeOfDay'
  // As 'timeOfDay'. The client drops the offset, and the database compares with it.
  | 'timeWithOffset'
  // An instant, which the database shows, and compares with other dates, in the connection's zone.
  | 'instant'
  // In MongoDB, where it is greater than every date.
  | 'bsonTimestamp'

/** The values that a column or a calculation can have, numbered in order, so that a search can halve the range. */
export interface Domain {
  readonly min: bigint
  readonly max: bigint
  /** The value at an index, as a filter's `Literal`. */
  literalAt(index: bigint): Literal
  /** The index of a value that is close to a finite number. It may be out of range. */
  readonly indexNear?: (value: number) => bigint
  /** Whether a number or bigint is one of the values, and can be compared as it is. */
  has(value: number | bigint): boolean
  /** For decimals with a fixed number of digits after the point: that number. */
  readonly scale?: number
  /** Set where the database holds fractions of a millisecond, which the client drops. */
  readonly finer?: boolean
  /**
   * Set where there are too many values to number. Every other index is then an edge, and those
   * between stand for all the values from one edge to the next. Only an edge will do as a bound.
   */
  readonly isEdge?: (index: bigint) => boolean
}
