// Every native type that Prisma has, by provider. A test holds the names equal to Prisma's own.

import type { Provider, ScalarType } from '../../ir/model.js'
import { ALL_DATES, dates, DAY, ticks, YEAR_0, YEAR_1, YEAR_10000 } from './dates.js'
import { decimals, DOUBLE_DECIMALS, scaled, scaledNumbers, UNLIMITED_DECIMALS } from './decimals.js'
import type { Domain, Limits, NativeType } from './native-type.js'
import {
  bigints,
  DOUBLES,
  INT64,
  integers,
  ROUNDED_SINGLES,
  SHORTEST_SINGLES,
  YEARS,
} from './numbers.js'

/** A type, or how to make it from the attribute's arguments and the field's type in Prisma. */
export type Entry = NativeType | ((args: readonly number[], type: ScalarType) => NativeType)

interface ProviderTypes {
  /** By the name in `@db.Name`. */
  readonly named: Readonly<Record<string, Entry>>
  /** For a field without an attribute. What is left out is `PLAIN`. */
  readonly defaults: Readonly<
    Record<'Int' | 'BigInt' | 'Float' | 'Decimal' | 'DateTime', NativeType> & {
      String?: NativeType
    }
  >
}

/** There is nothing more to know than the field's type in Prisma says. */
export const PLAIN: NativeType = {}

const signed = (bits: number): NativeType => ({
  domain: integers(-(2 ** (bits - 1)), 2 ** (bits - 1) - 1),
})
const unsigned = (bits: number): NativeType => ({ domain: integers(0, 2 ** bits - 1) })
const decimal = (precision: number, scale: number): NativeType => ({
  domain: decimals(precision, scale),
})

/** `digits` is how many a second's fraction has. */
const clock = (domain: Domain, digits: number, limits?: Limits): NativeType => ({
  domain: { ...domain, finer: digits > 3 },
  limits: { step: 10 ** Math.max(0, 3 - digits), ...limits },
})
const timeOfDay = (digits: number): NativeType =>
  clock(UP_TO_MIDNIGHT, digits, { times: [0, DAY - 1] })

const varying: Entry = ([characters]) => (characters ? { limits: { characters } } : PLAIN)
const upToBytes = (bits: number): NativeType => ({ limits: { bytes: 2 ** bits - 1 } })

const padded: Entry = ([width = 1]) => ({
  quirk: 'padded',
  width,
  form: new RegExp(`^.{${width}}$`, 'su'),
})

const BIGINT: NativeType = { domain: INT64 }
/** An `Int` of 64 bits, of which the client reads those that a double holds. */
const WIDE_INT = signed(54)
const DOUBLE: NativeType = { domain: DOUBLES }
const UUID: NativeType = { quirk: 'identifier', form: /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/ }
const INCOMPARABLE: NativeType = { noEquality: true, unordered: true }
const XML: NativeType = { ...INCOMPARABLE, quirk: 'opaque' }

const FROM_YEAR_1 = dates(YEAR_1, YEAR_10000)
const DAYS_FROM_YEAR_1: NativeType = {
  domain: dates(YEAR_1, YEAR_10000, DAY),
  limits: { step: DAY },
}
/** A time that is rounded up to midnight is stored as 24:00. */
const UP_TO_MIDNIGHT = dates(0, DAY + 1)

const POSTGRESQL_AND_COCKROACHDB = {
  Oid: { ...unsigned(32), quirk: 'oid' },
  Decimal: ([precision, scale = 0]) =>
    precision === undefined ? { domain: UNLIMITED_DECIMALS } : decimal(precision, scale),
  Char: padded,
  Uuid: UUID,
  Inet: { quirk: 'address', unordered: true },
  Bit: { quirk: 'opaque' },
  VarBit: { quirk: 'opaque' },
  Date: DAYS_FROM_YEAR_1,
  Timestamp: ([digits = 6]) => clock(FROM_YEAR_1, digits),
  Timestamptz: ([digits = 6]) => ({ ...clock(FROM_YEAR_1, digits), quirk: 'instant' }),
  Time: ([digits = 6]) => ({ ...timeOfDay(digits), quirk: 'timeOfDay' }),
  Timetz: ([digits = 6]) => ({
    ...timeOfDay(digits),
    quirk: 'timeWithOffset',
    unordered: true,
  }),
  JsonB: PLAIN,
} satisfies ProviderTypes['named']

const postgresql: ProviderTypes = {
  named: {
    ...POSTGRESQL_AND_COCKROACHDB,
    SmallInt: signed(16),
    Integer: signed(32),
    BigInt: BIGINT,
    Real: { domain: SHORTEST_SINGLES, quirk: 'single' },
    DoublePrecision: DOUBLE,
    Money: { domain: scaled(INT64, 2), quirk: 'money' },
    Text: PLAIN,
    VarChar: varying,
    Citext: { quirk: 'caseless' },
    Xml: XML,
    Boolean: PLAIN,
    ByteA: PLAIN,
    Json: INCOMPARABLE,
  },
  defaults: {
    Int: signed(32),
    BigInt: BIGINT,
    Float: DOUBLE,
    Decimal: decimal(65, 30),
    DateTime: { domain: FROM_YEAR_1 },
  },
}

const cockroachdb: ProviderTypes = {
  named: {
    ...POSTGRESQL_AND_COCKROACHDB,
    Int2: signed(16),
    Int4: signed(32),
    Int8: BIGINT,
    Float4: { domain: SHORTEST_SINGLES, quirk: 'single' },
    Float8: DOUBLE,
    String: varying,
    // A longer text beside it would be cut to its first character.
    CatalogSingleChar: { quirk: 'identifier', form: /^.?$/su },
    Bool: PLAIN,
    Bytes: PLAIN,
  },
  defaults: postgresql.defaults,
}

const FROM_YEAR_0 = { ...postgresql.defaults, DateTime: { domain: ALL_DATES } }

const mysql: ProviderTypes = {
  named: {
    TinyInt: signed(8),
    SmallInt: signed(16),
    MediumInt: signed(24),
    Int: signed(32),
    BigInt: BIGINT,
    UnsignedTinyInt: unsigned(8),
    UnsignedSmallInt: unsigned(16),
    UnsignedMediumInt: unsigned(24),
    UnsignedInt: unsigned(32),
    UnsignedBigInt: { domain: bigints(0n, 2n ** 64n - 1n) },
    Year: { domain: YEARS },
    // The client and the database both widen it to a double, so 0.1 is 0.10000000149 to each.
    Float: { ...DOUBLE, limits: { single: true } },
    Double: DOUBLE,
    Decimal: ([precision = 10, scale = 0]) => decimal(precision, scale),
    // Read without its padding.
    Char: ([characters = 1]) => ({ limits: { characters, dropsSpaces: true } }),
    VarChar: varying,
    TinyText: upToBytes(8),
    Text: upToBytes(16),
    MediumText: upToBytes(24),
    LongText: PLAIN,
    Date: { domain: dates(YEAR_0, YEAR_10000, DAY), limits: { step: DAY } },
    DateTime: ([digits = 0]) => clock(ALL_DATES, digits),
    Timestamp: ([digits = 0]) => clock(ALL_DATES, digits, { times: [1000, 2 ** 31 * 1000 - 1] }),
    Time: ([digits = 0]) => ({ ...timeOfDay(digits), quirk: 'timeOfDay' }),
    Bit: PLAIN,
    Binary: PLAIN,
    VarBinary: PLAIN,
    TinyBlob: PLAIN,
    Blob: PLAIN,
    MediumBlob: PLAIN,
    LongBlob: PLAIN,
    Json: PLAIN,
  },
  defaults: { ...FROM_YEAR_0, String: { limits: { characters: 191 } } },
}

const SQLSERVER_REAL: NativeType = { domain: ROUNDED_SINGLES, quirk: 'single' }

const sqlserver: ProviderTypes = {
  named: {
    Bit: unsigned(1),
    TinyInt: unsigned(8),
    SmallInt: signed(16),
    Int: signed(32),
    BigInt: BIGINT,
    Real: SQLSERVER_REAL,
    Float: ([bits = 53]) => (bits > 24 ? DOUBLE : SQLSERVER_REAL),
    SmallMoney: { domain: scaledNumbers(integers(-(2 ** 31), 2 ** 31 - 1), 4) },
    Money: { domain: scaledNumbers(INT64, 4) },
    Decimal: ([precision = 18, scale = 0]) => decimal(precision, scale),
    Char: padded,
    // Its width counts UTF-16 units.
    NChar: ([width = 1]) => ({ quirk: 'padded', width, form: new RegExp(`^.{${width}}$`, 's') }),
    VarChar: PLAIN,
    NVarChar: PLAIN,
    Text: INCOMPARABLE,
    NText: INCOMPARABLE,
    Xml: XML,
    // Sorted by its last group first.
    UniqueIdentifier: { ...UUID, unordered: true },
    Date: DAYS_FROM_YEAR_1,
    SmallDateTime: { domain: dates(Date.UTC(1900, 0), Date.UTC(2079, 5, 7), 60_000) },
    DateTime: { domain: ticks(Date.UTC(1753, 0), YEAR_10000) },
    DateTime2: clock(FROM_YEAR_1, 7),
    DateTimeOffset: clock(FROM_YEAR_1, 7),
    Time: { ...clock(dates(0, DAY), 7), quirk: 'timeOfDay' },
    Binary: PLAIN,
    VarBinary: PLAIN,
    Image: PLAIN,
  },
  defaults: { ...postgresql.defaults, Decimal: decimal(32, 16), DateTime: clock(FROM_YEAR_1, 7) },
}

const mongodb: ProviderTypes = {
  named: {
    Int: signed(32),
    Long: (_, type) => (type === 'BigInt' ? BIGINT : WIDE_INT),
    Double: DOUBLE,
    String: PLAIN,
    ObjectId: { quirk: 'identifier', form: /^[\da-f]{24}$/ },
    Date: { domain: ALL_DATES },
    Timestamp: { domain: dates(0, 2 ** 32 * 1000, 1000), quirk: 'bsonTimestamp' },
    Bool: PLAIN,
    BinData: PLAIN,
    Json: PLAIN,
  },
  defaults: { ...FROM_YEAR_0, Int: WIDE_INT },
}

const sqlite: ProviderTypes = {
  named: {},
  defaults: { ...FROM_YEAR_0, Int: WIDE_INT, Decimal: { domain: DOUBLE_DECIMALS } },
}

export const NATIVE_TYPES: Record<Provider, ProviderTypes> = {
  postgresql,
  cockroachdb,
  mysql,
  sqlserver,
  mongodb,
  sqlite,
}
