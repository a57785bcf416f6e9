import type { ScalarField } from '../ir/model.js'
import type { Column, Literal, Scalar } from '../ir/filter.js'
import { fieldOf } from '../ir/states.js'

/** The values that a source can hold, numbered in order, so that a search can halve the range. */
export interface Domain {
  readonly min: bigint
  readonly max: bigint
  /** As a filter holds it. */
  literalAt(index: bigint): Literal
  /** Whether a number or bigint is one of the values, and can be compared as it is. */
  has(value: number | bigint): boolean
  /** Set where the database holds fractions of a millisecond, which the client drops. */
  readonly finer?: boolean
}

function integers(min: bigint, max: bigint, convert: (index: bigint) => Literal, step = 1): Domain {
  const [low, high] = [Number(min) * step, Number(max) * step]
  return {
    min,
    max,
    literalAt: convert,
    has: (value) =>
      convert === BigInt
        ? typeof value === 'bigint' && value >= min && value <= max
        : typeof value === 'number' && value >= low && value <= high && value % step === 0,
  }
}

function sized(bits: number, unsigned: boolean, convert: (index: bigint) => Literal): Domain {
  const size = 1n << BigInt(bits)
  return unsigned ? integers(0n, size - 1n, convert) : integers(-size / 2n, size / 2n - 1n, convert)
}

const BYTES = new DataView(new ArrayBuffer(8))

// A positive double's bits, read as an integer, keep its order.
const DOUBLES: Domain = {
  min: -0x7fefffffffffffffn,
  max: 0x7fefffffffffffffn,
  literalAt(index) {
    BYTES.setBigInt64(0, index < 0n ? -index : index)
    return index < 0n ? -BYTES.getFloat64(0) : BYTES.getFloat64(0)
  },
  has: (value) => Number.isFinite(value),
}

const COUNTS = sized(31, true, Number)
export const DAY = 86_400_000

/** The years 0000 to 9999, which are all that Prisma reads and writes. */
function dates(step: number, first = -62_167_219_200_000, end = 253_402_300_800_000): Domain {
  const toDate = (index: bigint): Date => new Date(Number(index) * step)
  return integers(BigInt(first / step), BigInt(end / step - 1), toDate, step)
}

const DATES = dates(1)

/** `coefficient / 10^scale` as digits. */
function digitsOf(coefficient: bigint, scale: number): string {
  const digits = `${coefficient < 0n ? -coefficient : coefficient}`.padStart(scale + 1, '0')
  const point = digits.length - scale
  const text = `${digits.slice(0, point)}.${digits.slice(point)}`.replace(/\.?0*$/, '')
  return (coefficient < 0n ? '-' : '') + text
}

/** A decimal's text as `[coefficient, scale]`, with a scale of zero or more. */
export function parseDecimal(text: string): [bigint, number] | undefined {
  const parts = /^([+-]?)(?=\.?\d)(\d*)\.?(\d*)(?:e([+-]?\d{1,3}))?$/i.exec(text)
  if (!parts) return undefined
  const [, sign = '', whole = '', fraction = '', exponent = '0'] = parts
  const scale = fraction.length - Number(exponent)
  return [BigInt(sign + whole + fraction + '0'.repeat(Math.max(0, -scale))), Math.max(0, scale)]
}

function decimals(field: ScalarField, provider: string | undefined): Domain {
  const plain = (value: Literal): string =>
    digitsOf(...(parseDecimal(`${value}`) as [bigint, number]))
  // SQLite stores a decimal as a double.
  if (provider === 'sqlite') {
    return { ...DOUBLES, literalAt: (index) => plain(DOUBLES.literalAt(index)), has: () => false }
  }
  const { name, args = [] } = field.native ?? {}
  const [precision = 65, scale = args.length ? 0 : 30] =
    name === 'Money' ? [19, 2] : args.map(Number)
  const max = 10n ** BigInt(precision) - 1n
  return { min: -max, max, literalAt: (index) => digitsOf(index, scale), has: () => false }
}

const BITS: Record<string, number> = { Tiny: 8, Small: 16, Medium: 24 }

function fieldDomain(field: ScalarField, provider: string | undefined): Domain {
  const { name = '', args = [] } = field.native ?? {}
  const unsigned = /^(Unsigned|Oid)/.test(name)
  switch (field.type) {
    case 'Int': {
      // SQLite's integers are all 64 bits wide, and the client reads those that a double holds.
      const bits =
        provider === 'sqlite' ? 54 : (BITS[/Tiny|Small|Medium/.exec(name)?.[0] ?? ''] ?? 32)
      return sized(bits, unsigned, Number)
    }
    case 'BigInt':
      return sized(64, unsigned, BigInt)
    case 'Decimal':
      return decimals(field, provider)
    case 'DateTime': {
      if (name === 'Date') return dates(DAY)
      const finer = Number(args[0] ?? (name && provider !== 'mysql' ? 6 : 0)) > 3
      return { ...(/^Time(tz)?$/.test(name) ? dates(1, 0, DAY) : DATES), finer }
    }
    default:
      return DOUBLES
  }
}

const domains = new WeakMap<ScalarField, Domain>()

/** A source that is not a column is a count or a length. */
export function domainOf(source: Scalar): Domain {
  if (source.kind !== 'column') return COUNTS
  const field = fieldOf(source) as ScalarField | undefined
  if (!field && source.type === 'bigint') return sized(64, false, BigInt)
  if (!field) return source.type === 'date' ? DATES : DOUBLES
  let domain = domains.get(field)
  if (!domain) domains.set(field, (domain = fieldDomain(field, source.row.model?.schema.provider)))
  return domain
}

export const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/

/** Whether a text or enum column can hold a string. */
export function canHoldText(column: Column, text: string): boolean {
  const field = fieldOf(column)
  if (field?.kind === 'enum') return field.enum.values.has(text)
  return field?.kind !== 'scalar' || field.native?.name !== 'Uuid' || UUID.test(text)
}
