import type { Field, Model } from './model.js'
import type { ExpressionifyError, Origin } from './error.js'
import type { View } from './view.js'

/**
 * A condition with JavaScript's quirks removed. Every filter is true or false for every row, never
 * unknown, and negation stands only on leaves. So a target may treat SQL's NULL as false.
 */
export type Filter = (Constant | Junction | Leaf | Exists | Refused) & { readonly daily?: Daily }

export type DayGetter = `get${'' | 'UTC'}${'Month' | 'Date' | 'Day'}`

/** A test of what a `DayGetter` gives. */
export type DayTest = (part: number) => boolean

/** On a test of a date's month or day: how to run it. Only `solveCalendar` reads this. */
export interface Daily {
  readonly column: Column
  readonly getter: DayGetter
  readonly test: DayTest
  readonly negated: boolean
}

/** Stands only at the top of a filter, or as the whole `where` of an `Exists` or an aggregate. */
export interface Constant {
  readonly kind: 'constant'
  readonly value: boolean
}

/** Has at least two parts, none of its own kind. Parts may be shared. */
export interface Junction {
  readonly kind: 'and' | 'or'
  readonly parts: readonly Filter[]
}

export type Leaf = NullTest | TypeTest | Test

/** The root row, which has id 0, or one item of a list. */
export interface Row {
  readonly id: number
  /** Absent for an item of a scalar list, and for a document without a schema. */
  readonly model: Model | undefined
  /** Set for a row such as the latest post, only while normalizing. No target meets one. */
  readonly pick?: Pick
}

/** The first of a relation's rows that pass `where`. That and `order` read each of them as `row`. */
export interface Pick {
  readonly list: Column
  readonly row: Row
  readonly where: Filter
  readonly order: readonly OrderKey[]
  readonly origin: Origin | undefined
  /** Whether a count is that of the rows to pick from. Absent where no count can be run. */
  readonly isCountedBy?: ((count: Aggregate, pick: Pick) => boolean) | undefined
}

/** The key is never null. */
export interface OrderKey {
  readonly key: Scalar
  readonly descending: boolean
}

/** What a Json value, or a field of a document without a schema, can hold. */
export type DynamicType =
  'undefined' | 'null' | 'boolean' | 'number' | 'bigint' | 'string' | 'date' | 'array' | 'object'

export type ValueType =
  'boolean' | 'number' | 'bigint' | 'decimal' | 'string' | 'enum' | 'date' | 'bytes'

/**
 * A value read from a row, perhaps through to-one relations. It counts as null where one of those
 * relations is missing.
 */
export interface Column {
  readonly kind: 'column'
  /** The same for two columns that read the same place. */
  readonly key: string
  readonly row: Row
  /** To-one relations, then the field itself. Empty when the row has no model. */
  readonly fields: readonly Field[]
  /**
   * Present on a dynamic value: the keys below a Json field, or below a document's root. A number
   * is an array index. A dynamic column with a `ValueType`, or with 'list', counts as null where it
   * holds anything of another type.
   */
  readonly path: readonly (string | number)[] | undefined
  readonly type: ValueType | 'row' | 'list' | 'dynamic'
  readonly nullable: boolean
  /** Says which relations among `fields` may lead to a hidden row. */
  readonly view?: View
  /** For an item of a scalar list, which has no `fields`: the list's own field. */
  readonly itemOf?: Field | undefined
  /** The to-one relation or dynamic value through which this one is reached. */
  readonly parent: Column | undefined
  /** A bit for each state that it can be in. See `states.ts`. */
  readonly states: bigint
}

/** `column` is a nullable field or a to-one relation, and is never dynamic. */
export interface NullTest {
  readonly kind: 'null'
  readonly column: Column
  readonly negated: boolean
}

/**
 * Whether a dynamic value has one of some types. A Json field that is NULL in the database, or
 * whose row is missing, has the type 'null'. A key that is not there has the type 'undefined'.
 */
export interface TypeTest {
  readonly kind: 'type'
  readonly column: Column
  readonly types: readonly DynamicType[]
  /** Every other type that the value can have: the types of the negated test. */
  readonly others: readonly DynamicType[]
  readonly origin: Origin | undefined
}

export type Comparison = 'eq' | 'ne' | 'lt' | 'lte' | 'gt' | 'gte'

/** A decimal is its digits without an exponent, and an enum value is its name in the client. */
export type Literal = boolean | number | bigint | string | Date

/**
 * A test of `left`, which is never a `Value`. Where `left` or `right` is itself a column and is
 * null, the result is `orNull`, negated or not. Both sides have the same type, except that numbers,
 * bigints and decimals may meet, and so may enums and strings. A literal beside a column always
 * fits the column: it is no fraction for an integer, no stranger to an enum, and is in range.
 */
export type Test = {
  readonly left: Scalar
  readonly orNull: boolean
  readonly origin: Origin | undefined
} & (
  | { readonly kind: 'compare'; readonly operator: Comparison; readonly right: Scalar }
  // Two or more values. Only a list of thousands may repeat one.
  | { readonly kind: 'in'; readonly values: readonly Literal[]; readonly negated: boolean }
  // `right` is plain text, without wildcards. As a literal it is never empty.
  | {
      readonly kind: 'text'
      readonly operator: 'contains' | 'startsWith' | 'endsWith'
      readonly right: Scalar
      readonly negated: boolean
    }
)

export type TestOf<Kind extends Test['kind']> = Extract<Test, { kind: Kind }>

/**
 * Whether a list has an item for which `where` holds. The list is a to-many relation, a scalar list
 * or a dynamic array, and counts as empty where it is null. `where` reads the item as `row`, and
 * reads outer rows only where that could not be moved out.
 */
export interface Exists {
  readonly kind: 'exists'
  readonly list: Column
  readonly row: Row
  readonly where: Filter
  readonly negated: boolean
  readonly origin: Origin | undefined
}

/** Stands for what cannot be translated. `normalize` throws rather than return one. */
export interface Refused {
  readonly kind: 'refused'
  readonly error: () => ExpressionifyError
}

export interface Value {
  readonly kind: 'value'
  readonly type: ValueType
  readonly value: Literal
}

/**
 * Numbers are doubles and always finite; bigints are exact. Null inputs and zero divisors are ruled
 * out by other parts of the filter, but a database may evaluate those later: such a row may give
 * any value or NULL, and must not raise an error.
 */
export type Operation =
  // On two numbers or two bigints. Bigint division truncates. A remainder has the dividend's sign.
  | 'add'
  | 'subtract'
  | 'multiply'
  | 'divide'
  | 'remainder'
  // On numbers, as in `Math`. `min` and `max` take two.
  | 'abs'
  | 'floor'
  | 'ceil'
  | 'round'
  | 'trunc'
  | 'min'
  | 'max'
  | 'sqrt'
  // Two to the power of a whole number, which is at most 1023.
  | 'powerOfTwo'
  // A product that may stop at 1e300 in size. Only the SQL target makes it.
  | 'cappedMultiply'
  // On decimals. The first three round half away from zero, to `DECIMAL_DIGITS` significant digits.
  | 'decimalAdd'
  | 'decimalSubtract'
  | 'decimalMultiply'
  | 'decimalNegate'
  | 'decimalRound'
  // From a whole number of at most 2^54.
  | 'toDecimal'
  // From a bigint or a decimal to the nearest double.
  | 'toNumber'
  // From a whole number.
  | 'toBigInt'
  // From an enum (its name in the client), a bigint, or a whole number of at most 2^54.
  | 'toText'
  // On strings, as JavaScript's methods. Lengths and positions count UTF-16 units.
  | 'concat'
  | 'length'
  | 'lower'
  | 'upper'
  | 'trim'
  | 'trimStart'
  | 'trimEnd'
  // The text, then one or two whole `Value`s, which may be negative.
  | 'slice'
  // The text, then a `Value` that is plain text and not empty. `piece` is what `split` gives at a
  // further `Value`, an index that counts from the end if negative. `after` follows the first find.
  | 'piece'
  | 'after'
  | 'occurrences'
  // The same, then a `Value` to put in its place.
  | 'replaceAll'
  | 'replaceFirst'
  | 'replaceStart'
  | 'replaceEnd'
  // The text, the source and the flags of a class that `classOf` takes, and the text to put in.
  | 'replaceEach'
  | 'replaceRuns'
  // To a boolean: the text, then the source and the flags of a pattern that `readPattern` takes.
  | 'matches'
  // From a date to a number, as `getTime` and the `getUTC…` methods. Months and weekdays start at 0.
  | 'time'
  | 'year'
  | 'month'
  | 'day'
  | 'weekday'
  | 'hours'
  | 'minutes'
  | 'seconds'
  | 'milliseconds'
  // From a date column to text, as `toISOString`.
  | 'isoText'
  // Some value of its arguments, which only `normalize/sql-only.ts` can state. No target writes it.
  | 'needsSql'

export interface Computed {
  readonly kind: 'computed'
  readonly type: ValueType
  readonly operation: Operation
  readonly args: readonly Scalar[]
}

/** The value of the first arm whose filter holds. */
export interface Cases {
  readonly kind: 'cases'
  readonly type: ValueType
  readonly arms: readonly { readonly when: Filter; readonly value: Scalar }[]
  readonly otherwise: Scalar
}

/** The sum of `value`, or without it the count, over the items for which `where` holds. Never null. */
export interface Aggregate {
  readonly kind: 'aggregate'
  /** A number, a bigint or a decimal, unless there is an `order`. */
  readonly type: ValueType
  readonly list: Column
  readonly row: Row
  readonly where: Filter
  readonly value: Scalar | undefined
  /** Set, for documents only, to ask for the index of the first such item instead, or -1. */
  readonly first?: true
  /** Set to ask for another summary of `value` than its sum. It is 0 for no items. */
  readonly summary?: Summary | undefined
  /** Set to ask for the `value` of the first item in this order. For no items a number is 0. */
  readonly order?: readonly OrderKey[] | undefined
}

/** The smallest value, the largest, or the number of different ones. */
export type Summary = 'min' | 'max' | 'distinct'

export type Scalar = Column | Value | Computed | Cases | Aggregate

/** The Json or schemaless store has no types to offer, so the target says what a field can hold. */
export interface DocumentShape {
  /** `path` runs from the root. The items of an array are at its path followed by `*`. */
  typesAt(path: readonly string[]): readonly DynamicType[]
}
