import { charge } from '../../../ir/budget.js'
import { ExpressionifyError } from '../../../ir/error.js'
import { applyBinary } from '../../../ir/operators.js'
import type { ComparisonOperator } from '../../../ir/tree.js'
import { DECIMAL_DIGITS } from '../../../ir/values.js'
import { digitsOf, parseDecimal } from '../../../schema/native/decimals.js'

export type DecimalOperator = '+' | '-' | '*' | '/'

/** The methods of `Decimal` that calculate with one argument. */
export const DECIMAL_OPERATORS = new Map<string, DecimalOperator>([
  ['plus', '+'],
  ['add', '+'],
  ['minus', '-'],
  ['sub', '-'],
  ['times', '*'],
  ['mul', '*'],
  ['dividedBy', '/'],
  ['div', '/'],
])

/** The methods of `Decimal` that compare it with their argument. */
export const DECIMAL_COMPARISONS = new Map<string, ComparisonOperator>([
  ['equals', '==='],
  ['eq', '==='],
  ['greaterThan', '>'],
  ['gt', '>'],
  ['greaterThanOrEqualTo', '>='],
  ['gte', '>='],
  ['lessThan', '<'],
  ['lt', '<'],
  ['lessThanOrEqualTo', '<='],
  ['lte', '<='],
])

/** The rounding mode that `Decimal` uses by default. */
export const HALF_UP = 4

/** Digits are held without an exponent, and a chain of products could multiply their number. */
const MAX_LENGTH = 4000

/** What `Prisma.Decimal` gives for two decimals. Each is digits, 'NaN' or an infinity. */
export function calculateDigits(operator: DecimalOperator, left: string, right: string): string {
  const length = left.length + right.length
  if (length > MAX_LENGTH) {
    const problem = `This calculates with Decimals of more than ${MAX_LENGTH} digits.`
    throw new ExpressionifyError('too-complex', problem, 'Use values that are closer to 1.')
  }
  charge(4 + length / 8)
  const [a, b] = [parseDecimal(left), parseDecimal(right)]
  // Signs alone settle a zero, an infinity and NaN, as they do for numbers.
  const bySigns = applyBinary(operator, signOf(left), signOf(right)) as number
  if (!Number.isFinite(bySigns)) return `${bySigns}`
  const [digits, scale] = a && b ? exactly(operator, a, b) : [0n, 0]
  if (digits === 0n) return Object.is(bySigns, -0) ? '-0' : '0'
  return rounded(digits, scale)
}

export function negatedDigits(text: string): string {
  return text === 'NaN' ? text : text.startsWith('-') ? text.slice(1) : `-${text}`
}

/** What `toDecimalPlaces` gives. */
export function roundedDigits(text: string, places: number): string {
  const [digits, scale] = parseDecimal(text) ?? [0n, 0]
  if (scale <= places) return text
  charge(4 + text.length / 8)
  const result = rounded(digits, scale, scale - places)
  return signOf(result) === 0 ? (text.startsWith('-') ? '-0' : '0') : result
}

/** One divided by a decimal, if that has an end, as for 4 and 100. */
export function exactReciprocal(text: string): string | undefined {
  const reciprocal = calculateDigits('/', '1', text)
  const [a, b] = [parseDecimal(text), parseDecimal(reciprocal)]
  return a && b && a[0] * b[0] === ten(a[1] + b[1]) ? reciprocal : undefined
}

function signOf(text: string): number {
  if (/^(NaN|-?Infinity)$/.test(text)) return Number(text)
  return (text.startsWith('-') ? -1 : 1) * Number(/^[^e]*[1-9]/i.test(text))
}

type Scaled = [digits: bigint, scale: number]

const ten = (power: number): bigint => 10n ** BigInt(power)

/** -1, 0 or 1, as the first is below, at or above the second. */
export function compareScaled(a: Scaled, b: Scaled): number {
  return Math.sign(Number(exactly('-', a, b)[0]))
}

/** A quotient is cut off some digits past those that decide how it is rounded. */
function exactly(operator: DecimalOperator, [a, scaleA]: Scaled, [b, scaleB]: Scaled): Scaled {
  if (operator === '*') return [a * b, scaleA + scaleB]
  if (operator === '/') {
    const extra = DECIMAL_DIGITS + 1 + `${b}`.length
    return [(a * ten(scaleB + extra)) / b, scaleA + extra]
  }
  return [a * ten(scaleB) + (operator === '+' ? b : -b) * ten(scaleA), scaleA + scaleB]
}

/** Drops the last digits, by default those that a `Decimal` does not keep. A half goes away from zero. */
function rounded(digits: bigint, scale: number, dropped?: number): string {
  const size = digits < 0n ? -digits : digits
  const unit = ten(dropped ?? Math.max(0, `${size}`.length - DECIMAL_DIGITS))
  return digitsOf(((size + unit / 2n) / unit) * (digits < 0n ? -unit : unit), scale)
}
