import { applyBinary } from '../../../ir/operators.js'
import type { DecimalLike } from '../../../ir/values.js'
import { parseDecimal } from '../../../schema/native/decimals.js'
import {
  calculateDigits,
  compareScaled,
  DECIMAL_COMPARISONS,
  DECIMAL_OPERATORS,
  HALF_UP,
  negatedDigits,
  roundedDigits,
} from './digits.js'

function digitsOf(value: unknown): string {
  const text = `${value}`
  if (parseDecimal(text) || /^(NaN|-?Infinity)$/.test(text)) return text
  throw new TypeError(`${text} is not a decimal`)
}

function compare(text: string, other: string): number {
  const [a, b] = [parseDecimal(text), parseDecimal(other)]
  if (!a || !b)
    return text === other && text !== 'NaN' ? 0 : Math.sign(a ? -other : b ? +text : +text - +other)
  return compareScaled(a, b)
}

/** A class, so that a list of thousands shares one set of methods. */
class StoredDecimal implements DecimalLike {
  // Prisma's Decimal copies an argument from these: the sign, the exponent, and words of 7 digits.
  readonly s: number
  readonly e: number
  readonly d: number[] | null | undefined
  readonly #digits: string
  readonly #text: string

  constructor(digits: string) {
    const [, minus, whole = '', fraction = ''] = /(-?)(\d*)\.?(\d*)/.exec(digits) as string[]
    const all = whole + fraction
    const first = all.search(/[1-9]/)
    const e = first < 0 ? 0 : whole.length - 1 - first
    const significant = all.replace(/^0+|0+$/g, '')
    const words = ('0'.repeat(6 - (((e % 7) + 7) % 7)) + (significant || 0)).match(/.{1,7}/g)
    this.s = digits === 'NaN' ? NaN : minus ? -1 : 1
    this.e = whole ? e : NaN
    this.d = whole ? words?.map((word) => +word.padEnd(7, '0')) : null
    this.#digits = digits
    this.#text =
      e < -6 || e > 20
        ? `${minus}${significant.replace(/^.(?=.)/, '$&.')}e${e < 0 ? '' : '+'}${e}`
        : digits
  }

  toFixed(): string {
    return this.#digits
  }

  toNumber(): number {
    return +this.#digits
  }

  toString(): string {
    return this.#text
  }

  cmp(other: unknown): number {
    return compare(this.#digits, digitsOf(other))
  }

  isZero(): boolean {
    return this.cmp(0) === 0
  }

  isNeg(): boolean {
    return this.s < 0
  }

  isPos(): boolean {
    return this.s > 0
  }

  neg(): StoredDecimal {
    return new StoredDecimal(negatedDigits(this.#digits))
  }

  abs(): StoredDecimal {
    return this.isNeg() ? this.neg() : this
  }

  toDP(places: unknown, mode: unknown = HALF_UP): StoredDecimal {
    if (places === undefined) return this
    if (!Number.isInteger(places) || (places as number) < 0 || mode !== HALF_UP) {
      throw new TypeError('A stored decimal rounds only half up, to a whole number of places')
    }
    return new StoredDecimal(roundedDigits(this.#digits, places as number))
  }

  round(): StoredDecimal {
    return this.toDP(0)
  }
}

const { prototype } = StoredDecimal
Object.assign(prototype, {
  [Symbol.toStringTag]: 'Decimal',
  toStringTag: '[object Decimal]',
  valueOf: prototype.toString,
  comparedTo: prototype.cmp,
  isNegative: prototype.isNeg,
  isPositive: prototype.isPos,
  negated: prototype.neg,
  absoluteValue: prototype.abs,
  toDecimalPlaces: prototype.toDP,
})
for (const [name, operator] of DECIMAL_OPERATORS) {
  const calculate = function (this: StoredDecimal, other: unknown): StoredDecimal {
    return new StoredDecimal(calculateDigits(operator, this.toFixed(), digitsOf(other)))
  }
  Object.assign(prototype, { [name]: calculate })
}
for (const [name, operator] of DECIMAL_COMPARISONS) {
  const holds = function (this: StoredDecimal, other: unknown): boolean {
    return applyBinary(operator, this.cmp(other), 0) as boolean
  }
  Object.assign(prototype, { [name]: holds })
}

/** Acts as a `Prisma.Decimal`, with only the methods that a condition may call. */
export function decimal(digits: string): DecimalLike {
  return new StoredDecimal(digits)
}
