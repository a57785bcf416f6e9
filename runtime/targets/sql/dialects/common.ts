// Spellings that several dialects have in common.

import { join, sql, type Sql } from '../fragment.js'

export const asItIs = (value: Sql): Sql => value

export const quoted = (mark: string, text: string): string =>
  mark + (text.includes(mark) ? text.replaceAll(mark, mark + mark) : text) + mark

export function hexLiteral(text: string): string {
  const bytes = Array.from(new TextEncoder().encode(text), (it) => it.toString(16).padStart(2, '0'))
  return `x'${bytes.join('')}'`
}

export const fitsInt64 = (value: bigint): boolean => BigInt.asIntN(64, value) === value

export const isInt64Text = (digits: string): boolean =>
  !digits.includes('.') && fitsInt64(BigInt(digits))

export const withBars = (parts: readonly Sql[]): Sql => sql`(${join(parts, ' || ')})`

/** `Math.round`. Adding a half at once would round 0.49999999999999994 up, and odd numbers above 2^52. */
export const roundHalfUp = (x: Sql): Sql =>
  sql`floor(${x} + 0.4999999999999999e0 + 1.1102230246251565e-16)`

/** Puts some bytes before each character of UTF-8 that takes two UTF-16 units, those from U+100000 first. */
export function beforeWide(text: Sql, hex: 'FE' | 'F48FBFBF'): Sql {
  const leads = ['F4', 'F3', 'F2', 'F1', 'F0'] as const
  return leads.reduce((inner, lead) => sql`replace(${inner}, x'${lead}', x'${hex}${lead}')`, text)
}

export const hasVisibleCode = (text: Sql, end: 'first' | 'last'): Sql =>
  sql`ascii(${end === 'first' ? text : sql`right(${text}, 1)`}) BETWEEN 33 AND 126`
