import type { Column, Scalar, TestOf, ValueType } from '../../../ir/filter.js'
import { isStorable } from '../../../schema/storable.js'
import { stored } from '../tables/columns.js'
import { bind, type Context } from '../template/context.js'
import { isPlain } from '../types/column.js'
import { isWritable, storedDates, storesMilliseconds } from '../types/date/stored.js'
import { among, amongMany, numericType } from '../types/list.js'
import { storedValue } from '../types/literal.js'
import { canEqual, isCollated, isUuid, unpadded } from '../types/text/collation.js'
import { bindText, identity, textValue } from '../types/text/forms.js'
import { matchedAgainst, scalar } from './scalar.js'
import { noMatch } from './text-tests.js'

/** A longer list is bound as one value. */
const MAX_INLINE = 100
/** MySQL cannot give the items of one bound value the column's collation, nor use its index. */
const MAX_INLINE_MYSQL_TEXT = 5000

export function membership(context: Context, { left, values, negated }: TestOf<'in'>): string {
  if (left.type === 'string' || left.type === 'enum') {
    const possible = (values as string[]).filter((value) => canEqual(context, left, value))
    return possible.length > 0
      ? amongTexts(context, left, possible, negated)
      : noMatch(context, left, negated)
  }
  const isBare = isPlain(left) && left.type !== 'date'
  if (values.length > MAX_INLINE) {
    const sql = isBare ? stored(context, left) : scalar(context, left)
    return amongMany(context, sql, values, negated, numericType(context, left, isBare, values))
  }
  if (isBare) {
    const items = values.map((value) => storedValue(context, left, value))
    return among(stored(context, left), items, negated)
  }
  if (left.kind === 'column' && left.type === 'date' && storesMilliseconds(left)) {
    const dates = values as Date[]
    if (dates.every(isWritable)) {
      const items = dates.flatMap((date) => storedDates(context, left, date))
      return among(stored(context, left), items, negated)
    }
  }
  const type = left.type as ValueType
  const items = values.map((value) => scalar(context, { kind: 'value', type, value }))
  return among(scalar(context, left), items, negated)
}

function amongTexts(context: Context, left: Scalar, values: string[], negated: boolean): string {
  const { dialect } = context
  const isLong = values.length > (dialect === 'mysql' ? MAX_INLINE_MYSQL_TEXT : MAX_INLINE)
  const bare = (column: Column, type = 'text'): string => {
    const sql = stored(context, column)
    if (isLong && column.type !== 'enum') return amongMany(context, sql, values, negated, type)
    const items = values.map((value) => storedValue(context, column, value))
    return among(sql, items, negated)
  }
  if (left.kind === 'column' && left.type === 'enum') return bare(left)
  if (isUuid(left)) return bare(left, 'uuid')

  const canBeBare = isPlain(left) && !(dialect === 'mysql' && isLong)
  let test: string
  if (canBeBare && isCollated(context, left)) {
    if (dialect !== 'mysql') return bare(left)
    const items = values.map((value) => bind(context, `${value}|`))
    test = among(unpadded(stored(context, left)), items, negated)
  } else {
    const text = identity(context, matchedAgainst(context, left, values.join('')))
    if (isLong) {
      const unstorable = values.find((value) => !isStorable(dialect, value))
      if (unstorable !== undefined) bindText(context, unstorable)
      test = amongMany(context, text, values, negated, 'text')
    } else {
      const item = (value: string): string =>
        dialect === 'mysql'
          ? identity(context, textValue(context, value))
          : bindText(context, value)
      test = among(text, values.map(item), negated)
    }
  }
  return canBeBare && !negated ? `(${bare(left as Column)} AND ${test})` : test
}
