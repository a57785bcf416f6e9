import type { Domain } from './native-type.js'
import { DOUBLES, nearestWhole } from './numbers.js'

/** `coefficient / 10^scale` as digits. */
export function digitsOf(coefficient: bigint, scale: number): string {
  const digits = `${coefficient < 0n ? -coefficient : coefficient}`.padStart(scale + 1, '0')
  const point = digits.length - scale
  let end = digits.length
  while (end > point && digits[end - 1] === '0') end--
  const fraction = end > point ? `.${digits.slice(point, end)}` : ''
  return (coefficient < 0n ? '-' : '') + digits.slice(0, point) + fraction
}

/** A decimal's text as `[coefficient, scale]`, with a scale of zero or more. */
export function parseDecimal(text: string): [bigint, number] | undefined {
  const parts = /^([+-]?)(?=\.?\d)(\d*)\.?(\d*)(?:e([+-]?\d{1,3}))?$/i.exec(text)
  if (!parts) return undefined
  const [, sign = '', whole = '', fraction = '', exponent = '0'] = parts
  const scale = fraction.length - Number(exponent)
  return [BigInt(sign + whole + fraction + '0'.repeat(Math.max(0, -scale))), Math.max(0, scale)]
}

/** The digits of a number or a decimal, without an exponent. Absent if it is not finite. */
export function plainDigits(value: number | string): string | undefined {
  const parsed = parseDecimal(`${value}`)
  return parsed && digitsOf(...parsed)
}

type Range = Pick<Domain, 'min' | 'max'>

/** The multiples of `10^-scale` whose digits, without the point, lie in a range. */
export function scaled({ min, max }: Range, scale: number): Domain {
  const indexNear = (value: number): bigint => {
    const index = value * 10 ** scale
    return Number.isFinite(index) ? nearestWhole(index) : 0n
  }
  return {
    min,
    max,
    scale,
    literalAt: (index) => digitsOf(index, scale),
    indexNear,
    has: () => false,
  }
}

/** As `scaled`, for a column that the client reads as a number. */
export function scaledNumbers(range: Range, scale: number): Domain {
  const domain = scaled(range, scale)
  const literalAt = (index: bigint): number => Number(domain.literalAt(index))
  const [low, high] = [literalAt(range.min), literalAt(range.max)]
  const has = (value: number | bigint): boolean =>
    typeof value === 'number' && value >= low && value <= high && +value.toFixed(scale) === value
  return { ...domain, literalAt, has }
}

export function decimals(precision: number, scale: number): Domain {
  const max = 10n ** BigInt(precision) - 1n
  return scaled({ min: -max, max }, scale)
}

/** SQLite stores a decimal as a double. */
export const DOUBLE_DECIMALS: Domain = {
  ...DOUBLES,
  literalAt: (index) => plainDigits(DOUBLES.literalAt(index) as number)!,
  has: () => false,
}

/** The decimal halfway from a double that is not negative to the next. `bits` are the double's. */
function halfwayAbove(bits: bigint): string {
  const [exponent, fraction] = [bits >> 52n, bits & (2n ** 52n - 1n)]
  const halves = 2n * (exponent > 0n ? fraction + 2n ** 52n : fraction) + 1n
  const power = (exponent > 0n ? exponent : 1n) - 1076n
  return power < 0n ? digitsOf(halves * 5n ** -power, Number(-power)) : `${halves << power}`
}

/** Twice the bits of Infinity, since each double has two indexes: its own, and the edge after it. */
const BEYOND_DOUBLES = 2n * (DOUBLES.max + 1n)

/**
 * Decimals with any number of digits. A search among them is always for what `toNumber()` gives, so
 * the edges are the decimals at which that rounds the other way.
 */
export const UNLIMITED_DECIMALS: Domain = {
  min: -BEYOND_DOUBLES,
  max: BEYOND_DOUBLES,
  literalAt(index) {
    if (index < 0n) return `-${UNLIMITED_DECIMALS.literalAt(-index)}`
    if (index === BEYOND_DOUBLES) return plainDigits('1e309')!
    return index % 2n === 0n ? DOUBLE_DECIMALS.literalAt(index / 2n) : halfwayAbove(index / 2n)
  },
  has: () => false,
  isEdge: (index) => index % 2n !== 0n,
}
