// Tests of a column's length, slice or trimmed text that most rows answer without that being worked out.

import type { Column, Comparison, Computed, Scalar } from '../../../ir/filter.js'
import { bindText, textValue, type Context } from '../context.js'
import { bind, not, OPERATORS, sql, type Sql } from '../fragment.js'
import { stored } from '../tables/rows.js'
import { isPlain } from '../types/column.js'
import { constantsOf } from '../types/writer.js'
import { scalar } from './scalar.js'

/** What half of a cut pair becomes, and what the exact forms treat specially. */
const IRREGULAR = /[\0\ufffd\u{10ffff}\p{Surrogate}]/u

/** The right side of a LIKE for plain text, with a wildcard before it, after it or both. */
export function like(context: Context, before: boolean, text: string, after: boolean): Sql {
  const pattern = (before ? '%' : '') + text.replace(/[%_!]/g, '!$&') + (after ? '%' : '')
  return sql`LIKE ${bindText(context, pattern)} ESCAPE '!'`
}

/** The column of which a value is computed directly, if it costs nothing to read twice. */
function columnUnder(value: Scalar): Column | undefined {
  const text = value.kind === 'computed' && value.args[0]
  const isOwn = text && text.type === 'string' && isPlain(text) && text.fields.length === 1
  return isOwn ? text : undefined
}

/** A text has no fewer units than characters, and no more than bytes. Few fall between the two. */
export function compareLength(
  context: Context,
  left: Scalar,
  operator: Comparison,
  right: Scalar,
): Sql | undefined {
  const column = left.kind === 'computed' && left.operation === 'length' && columnUnder(left)
  const bound = column && right.kind === 'value' && right.value
  if (!column || typeof bound !== 'number' || bound !== (bound | 0)) return undefined
  const [text, sign, limit] = [stored(context, column), OPERATORS[operator], bind(bound)]
  const [least, most] = [context.dialect.characterLength(text), context.dialect.byteLength(text)]
  const exact = sql`${scalar(context, left)} ${sign} ${scalar(context, right)}`
  if (operator === 'eq') return sql`(${most} >= ${limit} AND ${least} <= ${limit} AND ${exact})`
  if (operator === 'ne') return sql`(${most} < ${limit} OR ${least} > ${limit} OR ${exact})`
  const [outer, inner] = operator.startsWith('g')
    ? (['AND', 'OR'] as const)
    : (['OR', 'AND'] as const)
  return sql`(${most} ${sign} ${limit} ${outer} (${least} ${sign} ${limit} ${inner} ${exact}))`
}

/** Whether a text equals a literal. `exact` writes that test in its general form. */
export function equalsQuickly(
  context: Context,
  left: Scalar,
  negated: boolean,
  literal: string,
  exact: () => Sql,
): Sql {
  const column = columnUnder(left)
  if (!column || left.kind !== 'computed' || IRREGULAR.test(literal)) return exact()
  const isSlice = left.operation === 'slice'
  const ofEnd = isSlice && equalsEnd(context, left, column, negated, literal)
  if (ofEnd) return ofEnd
  if (isSlice ? !literal : !left.operation.startsWith('trim')) return exact()
  // What is left is a part of the text. After a trim it is not empty if the text starts with a letter.
  const text = scalar(context, column)
  const isOther = literal
    ? lacks(context, left, text, literal)
    : context.dialect.isVisibleAt(text, 'first')
  return negated ? sql`(${isOther} OR ${exact()})` : sql`(NOT (${isOther}) AND ${exact()})`
}

/** No more characters than units come before a slice, so its text is first found there or earlier. */
function lacks(context: Context, part: Computed, text: Sql, literal: string): Sql {
  const found = context.dialect.position(text, textValue(context, literal))
  const [start = -1] = constantsOf<[number?]>(part)
  const isFromStart = start >= 0 && start < 2 ** 30
  return isFromStart ? sql`${found} NOT BETWEEN 1 AND ${bind(start + 1)}` : sql`${found} = 0`
}

/** `text.slice(0, 3) === 'abc'` is a `startsWith`, and `text.slice(-3) === 'abc'` an `endsWith`. */
function equalsEnd(
  context: Context,
  slice: Computed,
  column: Column,
  negated: boolean,
  literal: string,
): Sql | undefined {
  const [start, end] = constantsOf<[number, number?]>(slice)
  const isPrefix = start === 0 && end === literal.length
  if (!literal || !(isPrefix || (start === -literal.length && end === undefined))) return undefined
  const { dialect } = context
  const [text, pattern] = [scalar(context, column), like(context, !isPrefix, literal, isPrefix)]
  if (dialect.like === 'exact' && isPrefix) return sql`${text} ${not(negated)}${pattern}`

  const count = [...literal].length
  const part = isPrefix
    ? sql`substr(${text}, 1, ${bind(count)})`
    : dialect.lastCharacters(text, count)
  const value = dialect.identity(textValue(context, literal))
  const exact = sql`${dialect.identity(part)} ${negated ? '<>' : '='} ${value}`
  // The column may have any character set, and every one has ASCII.
  const narrows = dialect.like === 'narrows' && !negated && /^[ -~]+$/.test(literal)
  return narrows ? sql`(${stored(context, column)} ${pattern} AND ${exact})` : exact
}
