import { OTHER_COLUMNS } from '../calls/draw/columns.js'
import * as pools from '../values.js'

// What each column can hold, from the databases' manuals. It shares nothing with `runtime/schema`.

const DAY = 86_400_000
const signed = (bits) => [-(2 ** (bits - 1)), 2 ** (bits - 1) - 1]
const INTEGERS = {
  TinyInt: signed(8),
  SmallInt: signed(16),
  MediumInt: signed(24),
  UnsignedInt: [0, 2 ** 32 - 1],
  UnsignedSmallInt: [0, 65_535],
}

function digitsOf(column, provider) {
  if (column.native === 'Money') return [19, 2]
  const [, precision, scale] = /\((\d+), (\d+)\)/.exec(column.native) ?? []
  return precision ? [+precision, +scale] : provider !== 'sqlite' && [65, 30]
}

/** PostgreSQL prints a float in the fewest digits that give it back. */
function isShortestSingle(value) {
  const forms = [1, 2, 3, 4, 5, 6, 7, 8, 9].map((digits) => +Math.fround(value).toPrecision(digits))
  return forms.find((form) => Math.fround(form) === Math.fround(value)) === value
}

const HOLDS = {
  Boolean: (value) => typeof value === 'boolean',
  Kind: (value) => ['NOTE', 'PAGE', 'LINK'].includes(value),
  Int(value, { native }, { provider }) {
    const [min, max] = INTEGERS[native] ?? signed(provider === 'sqlite' ? 54 : 32)
    return Number.isSafeInteger(value) && value >= min && value <= max
  },
  BigInt(value, { native }) {
    if (typeof value !== 'bigint' && !Number.isSafeInteger(value)) return false
    return (native ? BigInt.asUintN : BigInt.asIntN)(64, BigInt(value)) === BigInt(value)
  },
  Float(value, { native }) {
    if (!Number.isFinite(value)) return false
    if (native === 'Real') return isShortestSingle(value)
    return native !== 'Float' || Math.fround(value) === value
  },
  Decimal(value, column, { provider, Decimal }) {
    if (typeof value !== 'number' && !Decimal.isDecimal(value)) return false
    const decimal = new Decimal(value)
    const digits = digitsOf(column, provider)
    if (!decimal.isFinite()) return false
    if (!digits) return decimal.eq(decimal.toNumber())
    const limit = column.native === 'Money' ? '92233720368547758.08' : `1e${digits[0] - digits[1]}`
    return decimal.decimalPlaces() <= digits[1] && decimal.abs().lt(limit)
  },
  String(value, { native }, { provider }) {
    if (typeof value !== 'string') return false
    if (native === 'TinyText') return Buffer.byteLength(value) <= 255
    const length = [...value].length
    const size = Number(/\d+/.exec(native)?.[0] ?? (provider === 'mysql' && !native ? 191 : 60_000))
    if (!native?.startsWith('Char')) return length <= size
    return provider === 'mysql' ? length <= size && !value.endsWith(' ') : length === size
  },
  DateTime(value, { native }, { provider }) {
    if (!(value instanceof Date)) return false
    const year = value.getUTCFullYear()
    const step = native === 'Date' ? DAY : native?.endsWith('(0)') ? 1000 : 1
    const isStamp = provider === 'mysql' && native?.startsWith('Timestamp')
    const isInRange = isStamp ? value >= 1000 && value < 2 ** 31 * 1000 : year >= 1 && year <= 9999
    return isInRange && value % step === 0
  },
}

export function holds(column, value, database) {
  return value === null ? !!column.optional : HOLDS[column.type](value, column, database)
}

const POOLS = {
  Int: pools.WIDE_INTS,
  BigInt: [...pools.BIGS, 2n ** 63n - 2n],
  Float: pools.FLOATS,
  Decimal: pools.DECIMALS.map(Number),
  String: [...pools.textsFor({ exact: true, slices: true }), 'abc ', 'four', 'a'.repeat(19)],
  DateTime: pools.DATES.map((iso) => new Date(iso)),
}

/** The columns that a wide schema adds, so that there are two of each type to copy and swap. */
const MORE_COLUMNS = [
  {
    name: 'stock',
    type: 'Int',
    natives: { mysql: ['UnsignedSmallInt'], postgresql: ['SmallInt'] },
  },
  {
    name: 'code',
    type: 'String',
    natives: { mysql: ['Char(4)', 'VarChar(3)'], postgresql: ['Char(4)', 'VarChar(3)'] },
  },
  { name: 'seen', type: 'Boolean', optional: true, values: [true, false] },
  { name: 'was', type: 'Kind', optional: true, values: ['NOTE', 'PAGE', 'LINK'] },
  {
    name: 'due',
    type: 'DateTime',
    natives: { mysql: ['DateTime(0)'], postgresql: ['Timestamp(0)', 'Timestamptz(6)'] },
  },
  { name: 'weight', type: 'Float' },
  {
    name: 'cost',
    type: 'Decimal',
    optional: true,
    natives: { mysql: ['Decimal(5, 1)'], postgresql: ['Decimal(5, 1)'] },
  },
  { name: 'huge', type: 'BigInt', optional: true },
]

/** Gives each model of a drawn schema every column, some of them with a native type. */
export function widen(g, schema, more = MORE_COLUMNS) {
  for (const model of schema.models) {
    const missing = OTHER_COLUMNS.filter(
      ({ name }) => !model.columns.some((it) => it.name === name),
    )
    for (const column of [...missing, ...more]) {
      model.columns.push({
        ...column,
        native: column.natives?.[schema.provider]?.[g.pick([-1, -1, 0, 1, 2])],
      })
    }
  }
}

/** Has rows drawn from the grammar's awkward values, as far as each column holds them. */
export function useAwkwardValues(schema, database) {
  for (const column of schema.models.flatMap(({ columns }) => columns)) {
    column.values =
      POOLS[column.type]?.filter((value) => holds(column, value, database)) ?? column.values
  }
}
