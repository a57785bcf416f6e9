import type { Column, Comparison, Scalar, TestOf } from '../../../ir/filter.js'
import { isStorable } from '../../../schema/storable.js'
import { bindText, textValue, type Context } from '../context.js'
import { bind, NEVER, not, OPERATORS, sql, type Sql } from '../fragment.js'
import { fieldOf, stored } from '../tables/rows.js'
import { canEqual, compareCollated, isCollated, isUuid } from '../types/collation.js'
import { isPlain } from '../types/column.js'
import { holds } from '../types/pieces.js'
import { storedValue } from '../types/values.js'
import { matchedAgainst, scalar } from './scalar.js'
import { equalsQuickly, like } from './text-shortcuts.js'

/** Below these, the order of UTF-8 bytes is that of UTF-16 units. */
const HIGH_UNIT = /[\ud800-\uffff]/

/** The answer to a test that no text passes. */
export function noMatch(context: Context, text: Scalar, negated: boolean): Sql {
  return negated ? sql`${scalar(context, text)} IS NOT NULL` : NEVER
}

export function compareText(
  context: Context,
  left: Scalar,
  operator: Comparison,
  right: Scalar,
): Sql {
  const isEquality = operator === 'eq' || operator === 'ne'
  const literal = right.kind === 'value' ? (right.value as string) : undefined
  if (literal !== undefined && isEquality && !canEqual(context, left, literal)) {
    return noMatch(context, left, operator === 'ne')
  }
  if (isCollated(context, left) && (literal !== undefined || isCollated(context, right))) {
    const other =
      literal === undefined ? stored(context, right as Column) : bindText(context, literal)
    return compareCollated(context, stored(context, left), operator, other)
  }
  if (literal !== undefined && isEquality)
    return equalsLiteral(context, left, operator === 'ne', literal)
  const { identity, unitOrder } = context.dialect
  const isByBytes = isEquality || (literal !== undefined && !HIGH_UNIT.test(literal))
  const [a, b] = [left, right].map((side) =>
    (isByBytes ? identity : unitOrder)(scalar(context, side)),
  )
  return sql`${a!} ${OPERATORS[operator]} ${b!}`
}

function equalsLiteral(context: Context, left: Scalar, negated: boolean, literal: string): Sql {
  const sign = negated ? '<>' : '='
  if (left.kind === 'column' && (fieldOf(left)?.kind === 'enum' || isUuid(left))) {
    return sql`${stored(context, left)} ${sign} ${storedValue(context, left, literal)}`
  }
  const { identity, asBytes } = context.dialect
  const exact = equalsQuickly(context, left, negated, literal, () => {
    const text = identity(matchedAgainst(context, left, literal))
    return sql`${text} ${sign} ${asBytes(textValue(context, literal))}`
  })
  // Equal strings are equal in every collation, so the column's own test lets its index narrow.
  if (negated || !isPlain(left)) return exact
  return sql`(${stored(context, left)} = ${bind(literal)} AND ${exact})`
}

export function search(context: Context, { left, operator, right, negated }: TestOf<'text'>): Sql {
  const found = (text: Sql): Sql =>
    sql`${not(negated)}(${holds(context, operator, text, scalar(context, right))})`
  if (right.kind !== 'value') return found(scalar(context, left))
  const literal = right.value as string
  const hasNul = literal.includes('\0')
  if (hasNul && !isStorable(context.dialect.provider, '\0')) return noMatch(context, left, negated)
  // SQLite would end the pattern at a NUL, and takes none above 50,000 bytes.
  if (isCollated(context, left) && !hasNul && literal.length < 10_000) {
    const pattern = like(context, operator !== 'startsWith', literal, operator !== 'endsWith')
    return sql`${stored(context, left)} ${not(negated)}${pattern}`
  }
  const isInner = operator === 'contains' && literal === literal.trim()
  return found(matchedAgainst(context, isInner ? untrimmed(left) : left, literal))
}

/** What has no space at its ends is found in a text just if it is found after a trim. */
function untrimmed(text: Scalar): Scalar {
  if (text.kind !== 'computed') return text
  if (text.operation.startsWith('trim')) return untrimmed(text.args[0]!)
  const isCased = text.operation === 'lower' || text.operation === 'upper'
  return isCased ? { ...text, args: [untrimmed(text.args[0]!)] } : text
}
