// All that differs between databases. No code outside this folder asks which one it writes for.
// A member that gives a value gives SQL that needs no parentheses, unless it is a condition.

import type { ExpressionifyError, Origin } from '../../../ir/error.js'
import type { Comparison, DynamicType, Literal, ValueType } from '../../../ir/filter.js'
import type { Reach } from '../../../ir/filters/scope.js'
import type { Provider } from '../../../ir/model.js'
import type { Characters } from '../../../ir/pattern/characters.js'
import type { Pattern } from '../../../ir/pattern/parse.js'
import type { NativeType, Quirk } from '../../../schema/native/native-type.js'
import type { Range } from '../../../schema/ranges.js'
import type { Sql } from '../fragment.js'

export interface Dialect extends Statements, Planning, Numbers, Texts, Patterns, Dates, Json {}

/** The part of a `Context` that a dialect may use. */
export interface Writing {
  readonly dialect: Dialect
  readonly aliases: { count: number }
  /** Set where the SQL may be run by a bare driver as well as by Prisma's adapters. */
  readonly anyDriver: boolean
  /** Set where the forms that are faster, and nest more deeply, must not be used. */
  savesNesting: boolean
  /** The user's code that is being written as SQL, for errors. */
  origin: Origin | undefined
}

export type Wrap = (value: Sql) => Sql

interface Statements {
  readonly provider: Provider
  readonly maxValues: number
  /** Where a connection names none: the namespace that Prisma puts before each table. */
  readonly defaultNamespace?: string
  readonly quote: (name: string) => string
  readonly placeholder: (position: number) => string
  /** Must mean the same under every setting of the server. */
  readonly textLiteral: (text: string) => string
  /** For a positive number that is no safe integer. */
  readonly doubleLiteral: (value: number) => string
  /** Bound values take their types from their places, and a boolean is no number. */
  readonly hasStrictTypes?: true
  readonly sortsNullsLast?: true
  /** Where an enum is sorted by the order of its values and compared as text: its position. */
  readonly enumPosition?: (column: Sql, values: Sql) => Sql
  /** A derived table of one row. Absent where a derived table cannot read the outer row. */
  readonly oneRow?: (columns: Sql) => Sql
  /** Ends a derived table so that it is worked out by itself, and not merged into its query. */
  readonly fence: Sql
  readonly inList: (context: Writing, value: Sql, list: BoundList) => Sql
  readonly nestsTooDeeply?: (fragment: Sql) => boolean
  /** Our error for a driver's, where only the server can tell that SQL is beyond it. */
  readonly explain?: (error: unknown) => ExpressionifyError | undefined
  /** For a native type with a quirk: how to come nearer to what the client reads, and how to write. */
  readonly readAs?: (column: Sql, type: NativeType) => Sql | undefined
  readonly storingNative?: (type: NativeType) => Storing | undefined
  /** A condition that fails the statement once a row reaches it, with the label in its message. */
  readonly raise: (label: Sql) => Sql
  /** Where there is no `oneRow`: a value if it passes a test, with its subqueries run only once. */
  readonly testOnce?: (context: Writing, value: Sql, test: Wrap) => Sql
  /** Where an assignment sees those to its left: what to put before an UPDATE to stop that. */
  readonly simultaneously?: string
  /** Where a write may see its own changes: how our SQL in it names the table that is written. */
  readonly writtenTable?: (name: string) => string
  /** What such a write has in place of WHERE, so that it reads every row before it changes any. */
  readonly whereBeforeWriting?: (name: string, isReadByValues: boolean) => string
}

/** A long list that is bound as one value. The three `int` types are those of a bare column. */
export interface BoundList {
  readonly type: 'text' | 'uuid' | 'int16' | 'int32' | 'int64' | 'bigint' | 'decimal' | 'double'
  readonly values: readonly Literal[]
  readonly negated: boolean
}

/** How a value, in the form that computations use, goes into a column. */
export interface Storing {
  /** True where the column can hold it. Absent if it always can. */
  readonly fits?: Wrap | undefined
  readonly stored: Wrap
}

/** How the database runs subqueries and totals. `totals/forms.ts` explains sets and look-ups. */
interface Planning {
  readonly prefersSet: (facts: SetFacts) => boolean
  /** Whether a set is tested in its own HAVING, or as a derived table under IN or under EXISTS. */
  readonly setForm: 'having' | 'in' | 'exists'
  /** The column `v` of the row of `table` whose keys are the parent's, or NULL. */
  readonly lookUp: (table: Sql, alias: Sql, keys: readonly Sql[], parent: readonly Sql[]) => Sql
  /** A look-up is one value with keys of text. It has a limited size, and can beat an index. */
  readonly looksUpByText?: true
  /** Where grouping all rows through an index is slow: a hint against that, or against any use. */
  readonly withoutIndex?: (onlyForGrouping: boolean) => Sql
  /** What can change the order in which a sum meets its rows. */
  readonly reordersRows: 'never' | 'inJoins' | 'inJoinsAndGroups'
  /** The database's own sum, a bound on how far it is from JavaScript's, and when it is exact. */
  readonly roughSum?: (term: Sql) => { near: Sql; error: Sql; isExact?: Sql }
  /** Where SUM makes up for rounding: a sum that does not. `fetch` runs an aggregate on the rows. */
  readonly sumInTurn?: (context: Writing, term: Sql, isWhole: boolean, fetch: Wrap) => Sql
  /** An aggregate of terms that are 1, 2 or NULL. It is 1 or 2 only if all agree, and 0 for none. */
  readonly agreement: Wrap
  /** The joins that the database makes of IN and EXISTS are slow, or cannot read a Json array of the row. */
  readonly joinsSubqueriesBadly?: true
  readonly neverJoinsExists?: true
  /** The database copies a join in parentheses into a table of its own. */
  readonly copiesNestedJoins?: true
  /** Within a derived table, a relation filter is run for each row, and never as one set. */
  readonly plansDerivedTablesBadly?: true
  /** What a subquery in HAVING refuses to read, or reads from the wrong group. */
  readonly hiddenInHaving: readonly ('totals' | 'keys')[]
  /** The ORDER BY of a subquery cannot read the outer row. */
  readonly ordersOnlyByOwnRow?: true
  /** The database takes no OFFSET from a driver that binds every number as a double. */
  readonly needsIntegerOffset?: true
  /** The database works out the left side of BETWEEN twice. */
  readonly splitsBetween?: true
}

/** What is known of a test of one relation's totals. */
interface SetFacts {
  readonly reach: Reach
  /** A subquery for each row would read the whole related table. */
  readonly isQuadratic: boolean
  readonly skipsIndex: boolean
  /** A sum depends on the order of its terms. */
  readonly mayRound: boolean
  /** A subquery for each row could stop at the first few children. */
  readonly stopsEarly: boolean
  /** Only AND stands above the test. */
  readonly isRequired: boolean
  /** Whether the parent's key is on the row itself, can be compared as text, and is too long to index. */
  readonly key: { readonly isOwn: boolean; readonly isTextual: boolean; readonly isLong: boolean }
}

export type Rounding = 'floor' | 'ceil' | 'round' | 'trunc'

export interface Numbers {
  readonly toDouble: Wrap
  readonly toInt64: Wrap
  /** An integer in the widest exact type that there is. */
  readonly widened: Wrap
  /** A whole double as such an integer, with all its digits. A small one fits 64 bits. */
  readonly toBigInt: (context: Writing, value: Sql, isSmall: boolean) => Sql
  /** A bigint or a decimal, bound as text, which no driver rounds. Absent if no type holds it. */
  readonly exactValue: (digits: string, isInt64: boolean) => Sql | undefined
  /** Where a double beside an exact number would round it: the decimal that JavaScript prints. */
  readonly shortestDecimal?: Wrap
  readonly least: 'min' | 'LEAST'
  readonly greatest: 'max' | 'GREATEST'
  readonly rounded: (context: Writing, rounding: Rounding, value: Sql, range: Range) => Sql
  /** `%` on doubles, which is exact. No divisor below is zero. */
  readonly remainder: (context: Writing, a: Sql, b: Sql, areSmall: boolean) => Sql
  readonly bigintQuotient: (a: Sql, b: Sql) => Sql
  readonly bigintRemainder: (a: Sql, b: Sql) => Sql
  readonly zeroDivisor: 'fails' | 'failsInWrites' | 'givesNull'
  /** A double that grows too large becomes an infinity, and is no error. */
  readonly overflowsToInfinity?: true
  /** Where bigints have 64 bits: fails on an overflow, unless it is only compared with such a one. */
  readonly checkOverflow?: (context: Writing, value: Sql, isOnlyCompared: boolean) => Sql
  /** A cast costs each row a step, and an integer beside a double needs none. */
  readonly savesCasts?: true
  /** Each value has a type of its own, and integers that overflow become doubles. */
  readonly hasDynamicTypes?: true
  /** Where arithmetic on small integers is worth keeping in integers: their floored quotient. */
  readonly integerQuotient?: (a: Sql, b: Sql) => Sql
  /** Rounding is much shorter for a number that is known to be positive and small. */
  readonly roundsByRange?: true
  /** A total is rounded to the decimals that its terms seem to have, and -0 is grouped apart from 0. */
  readonly groupsDoublesLoosely?: true
  readonly sumsToMinusZero?: true
  /** Absent where a decimal is stored as a double. */
  readonly decimals?: {
    readonly maxScale: number
    readonly ofTotal: Wrap
    readonly round: (value: Sql, places: Sql) => Sql
    /** Rounds to the significant digits of a `Prisma.Decimal`. */
    readonly toPrecision: Wrap
  }
  /** Drops the fraction of a number that is within the range of a column, in either direction. */
  readonly wholePart: Wrap
  readonly fitsFloat: (type: NativeType) => Wrap | undefined
  readonly storingDecimal: (column: DecimalColumn, from: ValueType) => Storing
}

/** `limits` is absent for a column that takes any number of digits. */
interface DecimalColumn {
  readonly quirk: Quirk | undefined
  readonly limits?: { min: Sql; max: Sql; wholeDigits: number; scale: number } | undefined
}

export interface Texts {
  readonly typedText: Wrap
  /** Text in a collation that all functions accept, and in which they match nothing but itself. */
  readonly asText: Wrap
  readonly integerToText: Wrap
  /** A form of `asText` that is equal only for equal strings. */
  readonly identity: Wrap
  /** The form in which text is searched exactly, and in which a literal meets an `identity`. */
  readonly asBytes: Wrap
  /** A form that sorts by UTF-16 units, in which U+E000 to U+FFFF come after all pairs, and back. */
  readonly unitOrder: Wrap
  readonly ofUnitOrder: Wrap
  readonly inDefaultCollation: Wrap
  /** A form by which only equal strings are grouped, and back. */
  readonly groupKey: Wrap
  readonly ofGroupKey: Wrap
  /** Text or an exact number as a column of a result, which no driver rounds or takes for bytes. */
  readonly asResult: (value: Sql, isDecimal: boolean) => Sql
  /** Where collations ignore spaces at the end of a text: how many there are. */
  readonly trailingSpaces?: Wrap
  /** The items of a bound list cannot take a column's collation, nor use its index. */
  readonly listsLoseCollation?: true
  /** LIKE is exact on `asText`, or on a bare column it finds at least the exact matches by index. */
  readonly like?: 'exact' | 'narrows'
  readonly concat: (parts: readonly Sql[]) => Sql
  readonly characterLength: Wrap
  readonly byteLength: Wrap
  /** The number of UTF-16 units, as an integer. */
  readonly unitLength: (context: Writing, text: Sql) => Sql
  /** Counts characters from 1, and is 0 if the part is not found. */
  readonly position: (text: Sql, part: Sql) => Sql
  /** A bound number as `substr` takes it. */
  readonly toPosition: Wrap
  readonly lastCharacters: (text: Sql, count: number) => Sql
  readonly startsWith: (text: Sql, part: Sql) => Sql
  readonly endsWith: (text: Sql, part: Sql) => Sql
  /** Slices by UTF-16 units. Half of a pair becomes U+FFFD. `cut` takes the items of each unit. */
  readonly slice: (context: Writing, text: Sql, cut: (text: Sql, perUnit?: number) => Sql) => Sql
  /** What `split` gives at an index, which counts from the end if it is negative. */
  readonly piece: (context: Writing, text: Sql, separator: string, index: number) => Sql
  /** The number of separators, by a way that names the text only once. */
  readonly countSeparators?: (text: Sql, separator: Sql) => Sql
  /** Puts a part in the place of some characters, and does nothing at position 0. */
  readonly overwrite?: (text: Sql, position: Sql, length: Sql, part: Sql) => Sql
  readonly trim: (context: Writing, text: Sql, name: TrimName) => Sql
  /** `trim` above is so slow that it pays to take plain spaces off with the database's own first. */
  readonly trimsSlowly?: true
  /** Whether a text holds only ASCII from the space to the tilde. */
  readonly isPrintable: Wrap
  /** Whether each character is one UTF-16 unit. */
  readonly hasNoPairs: Wrap
  /** Whether the first or last character is visible ASCII. */
  readonly isVisibleAt: (text: Sql, end: 'first' | 'last') => Sql
  /** `lower` and `upper` change letters beyond ASCII too, by tables that are not JavaScript's. */
  readonly casesBeyondAscii?: true
  /** How many calls of `replace` may stand inside one another. */
  readonly maxReplacements: number
  readonly mapCharacters: (text: Sql, alias: Sql, change: (one: Sql, at: Sql) => Sql) => Sql
  /** Whether `before` ends in a cased letter and `after` starts with none. See `CaseData`. */
  readonly endsWord: (context: Writing, before: Sql, after: Sql) => Sql
}

export type TrimName = 'trim' | 'ltrim' | 'rtrim'

export type Search = (context: Writing, text: Sql) => Sql

export interface Patterns {
  /** Throws `Unreadable` for a pattern that is beyond the database. */
  readonly search: (pattern: Pattern) => Search
  /** Puts the `FILLER` before each character that takes two UTF-16 units. */
  readonly withFillers: Wrap
  readonly replaceClass: (context: Writing, text: Sql, replacing: ClassReplacing) => Sql
}

/** To put text in the place of each character of a class, or of each run of them. */
export interface ClassReplacing {
  readonly characters: Characters
  readonly byRuns: boolean
  readonly replacement: string
  /** Set where the text is known to be printable ASCII. */
  readonly isPrintable: boolean
}

export type DatePart =
  'time' | 'year' | 'month' | 'day' | 'weekday' | 'hours' | 'minutes' | 'seconds' | 'milliseconds'

export interface DateColumn {
  readonly stored: Sql
  readonly quirk: Quirk | undefined
  readonly isTimeOfDay: boolean
  /** Whether two of its values are equal just where their `Date`s are. */
  readonly storesMilliseconds: boolean
}

export interface Dates {
  /** Each part of a timestamp, as `getTime` and the `getUTC…` methods give it. It may be an integer. */
  readonly dateParts: Record<DatePart, Wrap>
  /** So many characters of `toISOString()`. */
  readonly isoText: (timestamp: Sql, length: 7 | 10 | 16 | 24) => Sql
  /** Applies `read` to a column as a timestamp in UTC. `isTime` says that it reads the `time`. */
  readonly readDate: (context: Writing, column: DateColumn, read: Wrap, isTime: boolean) => Sql
  /** The milliseconds between two columns in one step. `apart` subtracts their times instead. */
  readonly elapsed: (from: DateColumn, to: DateColumn, apart: () => Sql, cast: Wrap) => Sql
  /** Each form in which a column may hold the date. */
  readonly storedDates: (context: Writing, date: Date, quirk: Quirk | undefined) => Sql[]
  /** Where there are several forms: a comparison with them that an index can serve. */
  readonly compareDateForms?: (column: Sql, operator: Comparison, forms: Sql[]) => Sql
  /** A `time` as a column stores it. */
  readonly storeTime: (time: Sql, quirk: Quirk | undefined) => Sql
}

type JsonPath = readonly (string | number)[]

interface Json {
  /** The Json at a path, or NULL. `spell` gives a path's text, such as `$.a[0]`. */
  readonly jsonAt: (document: Sql, path: JsonPath, spell: (path: JsonPath) => string) => Sql
  readonly noJson: Sql
  readonly jsonTypeOf: Wrap
  /** What `jsonTypeOf` gives for each type, as a list for IN. */
  readonly jsonTypes: Partial<Record<DynamicType, Sql>>
  readonly unwrapJson: Record<'string' | 'number' | 'boolean', Wrap>
  /** Where a Json document such as `1.5` is stored as a number: that number, or else `unwrapped`. */
  readonly bareNumber?: (document: Sql, unwrapped: Sql) => Sql
  /** A table of an array's items, a column of it that is never null, and an item's Json. */
  readonly jsonItems: (array: Sql, alias: Sql) => { from: Sql; anchor: Sql; item: Sql }
}
