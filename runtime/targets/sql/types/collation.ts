import type { Column, Comparison, Scalar } from '../../../ir/filter.js'
import { canHoldText } from '../../../schema/domain.js'
import { nativeTypeOfColumn } from '../../../schema/native/native.js'
import { isStorable, isWellFormed } from '../../../schema/storable.js'
import type { Context } from '../context.js'
import { OPERATORS, sql, type Sql } from '../fragment.js'
import { isPlain } from './column.js'

/** Only a column as it is stored has a collation. Text that is computed is compared exactly. */
export function isCollated(context: Context, text: Scalar): text is Column {
  return context.text === 'collation' && text.type === 'string' && isPlain(text)
}

export function isUuid(text: Scalar): text is Column {
  return text.kind === 'column' && nativeTypeOfColumn(text).quirk === 'identifier'
}

/** Whether `text` could ever equal the literal. */
export function canEqual({ dialect }: Context, text: Scalar, literal: string): boolean {
  if (text.kind !== 'column') return !isWellFormed(literal) || isStorable(dialect.provider, literal)
  return canHoldText(text, literal) && isStorable(dialect.provider, literal)
}

/** With a character after them, trailing spaces count in every collation. */
export const unpadded = ({ dialect }: Context, text: Sql): Sql => dialect.concat([text, sql`'|'`])

/** Compares two texts by their collation, except that trailing spaces always count. */
export function compareCollated(context: Context, a: Sql, operator: Comparison, b: Sql): Sql {
  const { trailingSpaces } = context.dialect
  const sign = OPERATORS[operator]
  if (!trailingSpaces) return sql`${a} ${sign} ${b}`
  const withSpaces = sql`${unpadded(context, a)} ${sign} ${unpadded(context, b)}`
  if (operator === 'ne') return withSpaces
  if (operator === 'eq') return sql`(${a} = ${b} AND ${withSpaces})`
  return sql`(${a} ${operator.startsWith('g') ? '>=' : '<='} ${b}
    AND (${a} <> ${b} OR ${trailingSpaces(a)} ${sign} ${trailingSpaces(b)}))`
}
