import type { DecimalLike } from '../ir/values.js'
import { parseDecimal } from '../schema/domain.js'

/** Each method that compares with its argument, by the results of `cmp` for which it holds. */
const COMPARISONS = {
  'eq equals': [0],
  'gt greaterThan': [1],
  'gte greaterThanOrEqualTo': [0, 1],
  'lt lessThan': [-1],
  'lte lessThanOrEqualTo': [-1, 0],
}

function compare(text: string, other: string): number {
  const [a, b] = [parseDecimal(text), parseDecimal(other)]
  if (!b && !/^(NaN|-?Infinity)$/.test(other)) throw new TypeError(`${other} is not a decimal`)
  if (!a || !b)
    return text === other && text !== 'NaN' ? 0 : Math.sign(a ? -other : b ? +text : +text - +other)
  return Math.sign(Number(a[0] * 10n ** BigInt(b[1]) - b[0] * 10n ** BigInt(a[1])))
}

/** A stand-in for `Prisma.Decimal`, with the methods that a condition may call. */
export function decimal(digits: string): DecimalLike {
  const [, minus, whole = '', fraction = ''] = /(-?)(\d*)\.?(\d*)/.exec(digits) as string[]
  const all = whole + fraction
  const first = all.search(/[1-9]/)
  const e = first < 0 ? 0 : whole.length - 1 - first
  const significant = all.replace(/^0+|0+$/g, '')
  // Prisma's Decimal copies an argument from `s`, `e` and `d`: words of 7 digits around the point.
  const words = ('0'.repeat(6 - (((e % 7) + 7) % 7)) + (significant || 0)).match(/.{1,7}/g)
  const scientific = `${minus}${significant.replace(/^.(?=.)/, '$&.')}e${e < 0 ? '' : '+'}${e}`
  const toString = (): string => (e < -6 || e > 20 ? scientific : digits)
  const cmp = (other: unknown): number => compare(digits, `${other}`)
  const isNeg = (): boolean => !!minus
  const isPos = (): boolean => cmp(0) >= 0
  const result: DecimalLike & Record<PropertyKey, unknown> = {
    [Symbol.toStringTag]: 'Decimal',
    toStringTag: '[object Decimal]',
    s: digits === 'NaN' ? NaN : minus ? -1 : 1,
    e: whole ? e : NaN,
    d: whole ? words?.map((word) => +word.padEnd(7, '0')) : null,
    toFixed: () => digits,
    toNumber: () => +digits,
    toString,
    valueOf: toString,
    cmp,
    comparedTo: cmp,
    isZero: () => cmp(0) === 0,
    isNeg,
    isNegative: isNeg,
    isPos,
    isPositive: isPos,
  }
  for (const [names, results] of Object.entries(COMPARISONS)) {
    for (const name of names.split(' ')) result[name] = (to: unknown) => results.includes(cmp(to))
  }
  return result
}
