import type { Column, Scalar, TestOf, ValueType } from '../../../ir/filter.js'
import { nativeTypeOfColumn } from '../../../schema/native/native.js'
import { bindText, textValue, type Context } from '../context.js'
import type { BoundList } from '../dialects/dialect.js'
import { among, bind, sql, type Sql } from '../fragment.js'
import { fieldOf, stored } from '../tables/rows.js'
import { canEqual, isCollated, isUuid, unpadded } from '../types/collation.js'
import { isPlain } from '../types/column.js'
import { isWritable, storedDates, storesMilliseconds } from '../types/dates.js'
import { storedValue } from '../types/values.js'
import { matchedAgainst, scalar } from './scalar.js'
import { noMatch } from './text-tests.js'

/** A longer list is bound as one value. */
const MAX_INLINE = 100
/** The same for text, where such a list loses the column's collation and index. */
const MAX_INLINE_COLLATED = 5000

export function membership(context: Context, { left, values, negated }: TestOf<'in'>): Sql {
  if (left.type === 'string' || left.type === 'enum') {
    const possible = (values as string[]).filter((value) => canEqual(context, left, value))
    if (possible.length === 0) return noMatch(context, left, negated)
    return amongTexts(context, left, possible, negated)
  }
  const isBare = isPlain(left) && left.type !== 'date'
  const tested = (): Sql => (isBare ? stored(context, left) : scalar(context, left))
  if (values.length > MAX_INLINE) {
    return context.dialect.inList(context, tested(), { type: itemType(left), values, negated })
  }
  const isDate = left.kind === 'column' && left.type === 'date' && storesMilliseconds(left)
  if (isDate && (values as Date[]).every(isWritable)) {
    const items = values.flatMap((date) => storedDates(context, left, date as Date))
    return among(stored(context, left), items, negated)
  }
  const type = left.type as ValueType
  const items = values.map((value) =>
    isBare ? storedValue(context, left, value) : scalar(context, { kind: 'value', type, value }),
  )
  return among(tested(), items, negated)
}

function itemType(left: Scalar): BoundList['type'] {
  const field = isPlain(left) ? fieldOf(left) : undefined
  const stores = field?.kind === 'scalar' && field.type
  if (stores === 'BigInt') return 'int64'
  if (stores !== 'Int')
    return left.type === 'bigint' || left.type === 'decimal' ? left.type : 'double'
  return nativeTypeOfColumn(left as Column).domain!.has(2 ** 15) ? 'int32' : 'int16'
}

function amongTexts(context: Context, left: Scalar, values: string[], negated: boolean): Sql {
  const { listsLoseCollation, trailingSpaces, inList, identity, asBytes } = context.dialect
  const isLong = values.length > (listsLoseCollation ? MAX_INLINE_COLLATED : MAX_INLINE)
  const bare = (column: Column, type: 'text' | 'uuid' = 'text'): Sql => {
    const text = stored(context, column)
    if (isLong && column.type !== 'enum') return inList(context, text, { type, values, negated })
    const items = values.map((value) => storedValue(context, column, value))
    return among(text, items, negated)
  }
  if (left.kind === 'column' && left.type === 'enum') return bare(left)
  if (isUuid(left)) return bare(left, 'uuid')

  const canBeBare = isPlain(left) && !(listsLoseCollation && isLong)
  let test: Sql
  if (canBeBare && isCollated(context, left)) {
    if (!trailingSpaces) return bare(left)
    const items = values.map((value) => bind(`${value}|`))
    test = among(unpadded(context, stored(context, left)), items, negated)
  } else {
    const text = identity(matchedAgainst(context, left, values.join('')))
    if (isLong) {
      // This refuses a text that the database cannot take.
      for (const value of values) bindText(context, value)
      test = inList(context, text, { type: 'text', values, negated })
    } else {
      const items = values.map((value) => asBytes(textValue(context, value)))
      test = among(text, items, negated)
    }
  }
  // Equal strings are equal in every collation, so the column's own test lets its index narrow.
  return canBeBare && !negated ? sql`(${bare(left as Column)} AND ${test})` : test
}
