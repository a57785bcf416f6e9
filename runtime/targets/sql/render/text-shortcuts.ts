// Tests of a column's length, slice or trimmed text that most rows answer without that being worked out.

import type { Column, Comparison, Computed, Scalar, Value } from '../../../ir/filter.js'
import { stored } from '../tables/columns.js'
import { bind, type Context } from '../template/context.js'
import { OPERATORS } from '../template/operators.js'
import { isPlain } from '../types/column.js'
import { identity, textValue } from '../types/text/forms.js'
import { byteLength, characterLength, isVisibleAt } from '../types/text/plain.js'
import { scalar } from './scalar.js'

/** What half of a cut pair becomes, and what the exact forms treat specially. */
const IRREGULAR = /[\0\ufffd\u{10ffff}\p{Surrogate}]/u

/** The column of which a value is computed directly, if it costs nothing to read twice. */
function sourceOf(value: Scalar): Column | undefined {
  const text = value.kind === 'computed' && value.args[0]
  return text && text.type === 'string' && isPlain(text) && text.fields.length === 1
    ? text
    : undefined
}

/** A text has no fewer units than characters, and no more than bytes. Few fall between the two. */
export function compareLength(
  context: Context,
  left: Scalar,
  operator: Comparison,
  right: Scalar,
): string | undefined {
  const column = left.kind === 'computed' && left.operation === 'length' && sourceOf(left)
  const bound = column && right.kind === 'value' && right.value
  if (!column || typeof bound !== 'number' || bound !== (bound | 0)) return undefined
  const text = stored(context, column)
  const [least, most] = [characterLength(context, text), byteLength(context, text)]
  const limit = bind(context, bound)
  const test = (length: string): string => `${length} ${OPERATORS[operator]} ${limit}`
  const exact = `${scalar(context, left)} ${OPERATORS[operator]} ${scalar(context, right)}`
  switch (operator) {
    case 'gt':
    case 'gte':
      return `(${test(most)} AND (${test(least)} OR ${exact}))`
    case 'lt':
    case 'lte':
      return `(${test(most)} OR (${test(least)} AND ${exact}))`
    case 'eq':
      return `(${most} >= ${limit} AND ${least} <= ${limit} AND ${exact})`
    case 'ne':
      return `(${most} < ${limit} OR ${least} > ${limit} OR ${exact})`
  }
}

/** `exact` writes the test in its general form. */
export function equalsQuickly(
  context: Context,
  left: Scalar,
  negated: boolean,
  literal: string,
  exact: () => string,
): string {
  const column = sourceOf(left)
  if (!column || left.kind !== 'computed' || IRREGULAR.test(literal)) return exact()
  const isSlice = left.operation === 'slice'
  const ofEnd = isSlice && equalsEnd(context, left, column, negated, literal)
  if (ofEnd) return ofEnd
  if (isSlice ? !literal : !left.operation.startsWith('trim')) return exact()
  // What is left is a part of the text. After a trim it is not empty if the text starts with a letter.
  const text = scalar(context, column)
  const isOther = literal
    ? lacks(context, left, text, literal)
    : isVisibleAt(context, text, 'first')
  return negated ? `(${isOther} OR ${exact()})` : `(NOT (${isOther}) AND ${exact()})`
}

/** No more characters than units come before a slice, so its text is first found there or earlier. */
function lacks(context: Context, part: Computed, text: string, literal: string): string {
  const found = `${context.dialect === 'postgresql' ? 'strpos' : 'instr'}(${text}, ${textValue(context, literal)})`
  const start = part.operation === 'slice' ? ((part.args[1] as Value).value as number) : -1
  const isFromStart = start >= 0 && start < 2 ** 30
  return isFromStart ? `${found} NOT BETWEEN 1 AND ${bind(context, start + 1)}` : `${found} = 0`
}

/** `text.slice(0, 3) === 'abc'` is a `startsWith`, and `text.slice(-3) === 'abc'` an `endsWith`. */
function equalsEnd(
  context: Context,
  { args }: Computed,
  column: Column,
  negated: boolean,
  literal: string,
): string | undefined {
  const [start, end] = args.slice(1).map((position) => (position as Value).value)
  const isPrefix = start === 0 && end === literal.length
  if (!literal || !(isPrefix || (start === -literal.length && end === undefined))) return undefined
  const { dialect } = context
  const pattern = (): string => {
    const plain = literal.replace(/[%_!]/g, '!$&')
    return `LIKE ${bind(context, isPrefix ? `${plain}%` : `%${plain}`)} ESCAPE '!'`
  }
  const text = scalar(context, column)
  if (dialect === 'postgresql' && isPrefix) return `${text} ${negated ? 'NOT ' : ''}${pattern()}`

  const count = [...literal].length
  const part = isPrefix
    ? `substr(${text}, 1, ${bind(context, count)})`
    : dialect === 'sqlite'
      ? `substr(${text}, ${bind(context, -count)})`
      : `right(${text}, ${bind(context, count)})`
  const value = textValue(context, literal)
  const exact = `${identity(context, part)} ${negated ? '<>' : '='} ${identity(context, value)}`
  // MySQL's own test keeps these rows and more, and can use an index. Every character set has ASCII.
  const narrows = dialect === 'mysql' && !negated && /^[ -~]+$/.test(literal)
  return narrows ? `(${stored(context, column)} ${pattern()} AND ${exact})` : exact
}
