import type { Column, Scalar } from '../../../../ir/filter.js'
import { canHoldText } from '../../../../schema/domain.js'
import { nativeTypeOfColumn } from '../../../../schema/native/native.js'
import { isStorable, isWellFormed } from '../../../../schema/storable.js'
import type { Context } from '../../template/context.js'
import { isPlain } from '../column.js'

/** Only a column as it is stored has a collation. Text that is computed is compared exactly. */
export function isCollated(context: Context, text: Scalar): text is Column {
  return context.text === 'collation' && text.type === 'string' && isPlain(text)
}

export function isUuid(text: Scalar): text is Column {
  return text.kind === 'column' && nativeTypeOfColumn(text).quirk === 'identifier'
}

/** Whether `text` could ever equal the literal. */
export function canEqual(context: Context, text: Scalar, literal: string): boolean {
  if (text.kind !== 'column') return !isWellFormed(literal) || isStorable(context.dialect, literal)
  return canHoldText(text, literal) && isStorable(context.dialect, literal)
}

/** MySQL's collations ignore trailing spaces. With a character after them, they count. */
export function unpadded(text: string): string {
  return `CONCAT(${text}, '|')`
}

export function collatedEquality(context: Context, a: string, negated: boolean, b: string): string {
  if (context.dialect !== 'mysql') return `${a} ${negated ? '<>' : '='} ${b}`
  return negated
    ? `${unpadded(a)} <> ${unpadded(b)}`
    : `(${a} = ${b} AND ${unpadded(a)} = ${unpadded(b)})`
}
