import type { Domain } from './native-type.js'

export function nearestWhole(value: number): bigint {
  return BigInt(Math.round(value))
}

/** Whole numbers that the client reads as numbers. */
export function integers(low: number, high: number): Domain {
  return {
    min: BigInt(low),
    max: BigInt(high),
    literalAt: Number,
    indexNear: nearestWhole,
    has: (value) => Number.isInteger(value) && value >= low && value <= high,
  }
}

export function bigints(min: bigint, max: bigint): Domain {
  return {
    min,
    max,
    literalAt: BigInt,
    indexNear: nearestWhole,
    has: (value) => typeof value === 'bigint' && value >= min && value <= max,
  }
}

export const INT64 = bigints(-(2n ** 63n), 2n ** 63n - 1n)

/** MySQL's years are 0, and 1901 to 2155. It would take 24 for 2024. */
export const YEARS: Domain = {
  min: 1900n,
  max: 2155n,
  literalAt: (index) => (index === 1900n ? 0 : Number(index)),
  has: (value) => value === 0 || (Number.isInteger(value) && value > 1900 && value <= 2155),
}

const BYTES = new DataView(new ArrayBuffer(8))

// A positive float's bits, read as an integer, keep its order.
export const DOUBLES: Domain = {
  min: -0x7fefffffffffffffn,
  max: 0x7fefffffffffffffn,
  literalAt(index) {
    BYTES.setBigInt64(0, index < 0n ? -index : index)
    return index < 0n ? -BYTES.getFloat64(0) : BYTES.getFloat64(0)
  },
  indexNear(value) {
    BYTES.setFloat64(0, Math.abs(value))
    return value < 0 ? -BYTES.getBigInt64(0) : BYTES.getBigInt64(0)
  },
  has: (value) => Number.isFinite(value),
}

/** Floats of single precision. `read` gives the number that the client makes of a positive one. */
function singles(read: (single: number) => number): Domain {
  const signed = (single: number): number => (single < 0 ? -read(-single) : single && read(single))
  return {
    min: -0x7f7fffffn,
    max: 0x7f7fffffn,
    literalAt(index) {
      BYTES.setInt32(0, Math.abs(Number(index)))
      return signed(index < 0n ? -BYTES.getFloat32(0) : BYTES.getFloat32(0))
    },
    indexNear(value) {
      BYTES.setFloat32(0, Math.abs(value))
      return BigInt(Math.sign(value) * BYTES.getInt32(0))
    },
    has(value) {
      const single = typeof value === 'number' ? Math.fround(value) : NaN
      return Number.isFinite(single) && signed(single) === value
    },
  }
}

/** PostgreSQL prints the fewest digits that lie nearer to the float than to any other. */
export const SHORTEST_SINGLES = singles((single) => {
  const isClear = (shown: number): boolean =>
    Math.fround(shown * (1 - 2 ** -52)) === single && Math.fround(shown * (1 + 2 ** -52)) === single
  for (let digits = 0; ; digits++) {
    const [mantissa, exponent] = single.toExponential(digits).split('e') as [string, string]
    const whole = Number(mantissa.replace('.', ''))
    // It rounds a tie to the even digit. And above a power of two there is more room than below.
    const isTie = Number(`${whole - 0.5}e${Number(exponent) - digits}`) === single
    const candidates = isTie && whole % 2 === 1 ? [whole - 1, whole] : [whole, whole + 1]
    const shown = candidates.map((it) => Number(`${it}e${Number(exponent) - digits}`)).find(isClear)
    if (shown !== undefined) return shown
  }
})

/** Prisma's adapter for SQL Server rounds to seven digits, or to more where those lose the float. */
export const ROUNDED_SINGLES = singles((single) => {
  const forms = [7, 8, 9].map((digits) => Number(single.toPrecision(digits)))
  return forms.find((shown) => Math.fround(shown) === single) ?? single
})
