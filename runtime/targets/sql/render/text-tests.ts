import type { Column, Comparison, Scalar, TestOf } from '../../../ir/filter.js'
import { fieldOf, stored } from '../tables/columns.js'
import { bind, NEVER, type Context } from '../template/context.js'
import { OPERATORS } from '../template/operators.js'
import { isPlain } from '../types/column.js'
import { canEqual, collatedEquality, isCollated, isUuid } from '../types/text/collation.js'
import { bindText, identity, unitOrder } from '../types/text/forms.js'
import { SEARCHES } from '../types/text/search.js'
import { matchedAgainst, scalar } from './scalar.js'
import { equalsQuickly } from './text-shortcuts.js'

/** Below these, the order of UTF-8 bytes is that of UTF-16 units. */
const HIGH_UNIT = /[\ud800-\uffff]/

/** The answer to a test that no text passes. */
export function noMatch(context: Context, text: Scalar, negated: boolean): string {
  return negated ? `${scalar(context, text)} IS NOT NULL` : NEVER
}

export function compareText(
  context: Context,
  left: Scalar,
  operator: Comparison,
  right: Scalar,
): string {
  const isEquality = operator === 'eq' || operator === 'ne'
  if (
    isEquality &&
    right.kind === 'value' &&
    isCollated(context, left) &&
    left.type === 'string' &&
    !isUuid(left)
  ) {
    const text = right.value as string
    const negated = operator === 'ne'
    if (!canEqual(context, left, text)) return noMatch(context, left, negated)
    return collatedEquality(context, stored(context, left), negated, bind(context, text))
  }
  const literal = right.kind === 'value' ? (right.value as string) : undefined
  if (isEquality) {
    return literal === undefined
      ? equalTexts(context, left, operator === 'ne', right)
      : equalsLiteral(context, left, operator === 'ne', literal)
  }
  const sign = OPERATORS[operator]
  if (isCollated(context, left) && (literal !== undefined || isCollated(context, right))) {
    const a = stored(context, left)
    const b = literal === undefined ? stored(context, right as Column) : bindText(context, literal)
    if (context.dialect !== 'mysql') return `${a} ${sign} ${b}`
    const spaces = (text: string): string => `LENGTH(${text}) - LENGTH(RTRIM(${text}))`
    return `(${a} ${sign[0]}= ${b} AND (${a} <> ${b} OR ${spaces(a)} ${sign} ${spaces(b)}))`
  }
  const form = literal === undefined || HIGH_UNIT.test(literal) ? unitOrder : identity
  return `${form(context, scalar(context, left))} ${sign} ${form(context, scalar(context, right))}`
}

function equalsLiteral(context: Context, left: Scalar, negated: boolean, literal: string): string {
  if (!canEqual(context, left, literal)) return noMatch(context, left, negated)
  const sign = negated ? '<>' : '='
  const field = left.kind === 'column' ? fieldOf(left) : undefined
  if (field?.kind === 'enum' || isUuid(left)) {
    const value = field?.kind === 'enum' ? field.enum.values.get(literal)! : literal
    return `${stored(context, left as Column)} ${sign} ${bind(context, value)}`
  }
  const exact = equalsQuickly(context, left, negated, literal, () => {
    const text = identity(context, matchedAgainst(context, left, literal))
    const value = scalar(context, { kind: 'value', type: 'string', value: literal })
    return `${text} ${sign} ${context.dialect === 'mysql' ? identity(context, value) : value}`
  })
  // Equal strings are equal in every collation, so the column's own test lets its index narrow.
  return !negated && isPlain(left)
    ? `(${stored(context, left)} = ${bind(context, literal)} AND ${exact})`
    : exact
}

function equalTexts(context: Context, left: Scalar, negated: boolean, right: Scalar): string {
  if (isCollated(context, left) && isCollated(context, right)) {
    return collatedEquality(context, stored(context, left), negated, stored(context, right))
  }
  const [a, b] = [scalar(context, left), scalar(context, right)]
  return `${identity(context, a)} ${negated ? '<>' : '='} ${identity(context, b)}`
}

export function search(
  context: Context,
  { left, operator, right, negated }: TestOf<'text'>,
): string {
  const not = negated ? 'NOT ' : ''
  const literal = right.kind === 'value' ? (right.value as string) : undefined
  if (literal === undefined) {
    return `${not}(${SEARCHES[operator](context, scalar(context, left), scalar(context, right))})`
  }
  const hasNul = literal.includes('\0')
  if (hasNul && context.dialect === 'postgresql') return noMatch(context, left, negated)
  // SQLite would end the pattern at a NUL, and takes none above 50,000 bytes.
  if (isCollated(context, left) && !hasNul && literal.length < 10_000) {
    const plain = literal.replace(/[%_!]/g, '!$&')
    const pattern = `${operator === 'startsWith' ? '' : '%'}${plain}${operator === 'endsWith' ? '' : '%'}`
    return `${stored(context, left)} ${not}LIKE ${bindText(context, pattern)} ESCAPE '!'`
  }
  const isInner = operator === 'contains' && literal === literal.trim()
  const text = matchedAgainst(context, isInner ? untrimmed(left) : left, literal)
  return `${not}(${SEARCHES[operator](context, text, scalar(context, right))})`
}

/** What has no space at its ends is found in a text just if it is found after a trim. */
function untrimmed(text: Scalar): Scalar {
  if (text.kind !== 'computed') return text
  if (text.operation.startsWith('trim')) return untrimmed(text.args[0]!)
  const isCased = text.operation === 'lower' || text.operation === 'upper'
  return isCased ? { ...text, args: [untrimmed(text.args[0]!)] } : text
}
