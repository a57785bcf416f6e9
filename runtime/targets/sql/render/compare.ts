import type { Column, Comparison, Scalar } from '../../../ir/filter.js'
import { stored } from '../tables/columns.js'
import { bind, share, type Context } from '../template/context.js'
import { OPERATORS } from '../template/operators.js'
import { isPlain } from '../types/column.js'
import { compareAsStored, compareStoredDate } from '../types/date/stored.js'
import { storedValue } from '../types/literal.js'
import { isSmallWhole } from '../types/number/bounds.js'
import { toBigInt, toDouble } from '../types/number/casts.js'
import { fitsInt64 } from '../types/number/exact.js'
import { comparedWithInt64, scalar, uncast } from './scalar.js'
import { compareLength } from './text-shortcuts.js'
import { compareText } from './text-tests.js'

/** A column stands bare wherever it can, so that its index is of use. */
export function compare(
  context: Context,
  left: Scalar,
  operator: Comparison,
  right: Scalar,
): string {
  const sign = OPERATORS[operator]
  if (left.type === 'string' || left.type === 'enum') {
    return compareText(context, left, operator, right)
  }
  const byLength = compareLength(context, left, operator, right)
  if (byLength) return byLength
  if (isPlain(left) && right.kind === 'value') {
    const number = left.type === 'number' && right.type === 'number' && Number(right.value)
    if (number !== false) {
      return `${stored(context, left)} ${sign} ${numberBeside(context, left, number)}`
    }
    if (right.value instanceof Date) {
      const sql = compareStoredDate(context, left, operator, right.value)
      if (sql) return sql
    } else if (left.type === right.type) {
      return `${stored(context, left)} ${sign} ${storedValue(context, left, right.value)}`
    }
  }
  if ((left.type === 'number') !== (right.type === 'number') && context.dialect !== 'sqlite') {
    return compareMixed(context, left, sign, right)
  }
  if (left.type === 'date') {
    return left.kind === 'column' &&
      right.kind === 'column' &&
      compareAsStored(context, left, right)
      ? `${stored(context, left)} ${sign} ${stored(context, right)}`
      : `${scalar(context, left)} ${sign} ${scalar(context, right)}`
  }
  const side = (own: Scalar, other: Scalar): string => {
    if (isPlain(own)) return stored(context, own)
    return isInt64(other) ? comparedWithInt64(context, own) : uncast(context, own)
  }
  return `${side(left, right)} ${sign} ${side(right, left)}`
}

/** The SQLite adapters bind each number as a double, which is slower to compare with an integer. */
function numberBeside(context: Context, column: Column, number: number): string {
  const isCast = context.dialect === 'sqlite' && !context.anyDriver && isSmallWhole(column)
  return isCast && Number.isInteger(number)
    ? `CAST(${bind(context, number)} AS INTEGER)`
    : bind(context, number)
}

function isInt64(value: Scalar): boolean {
  if (value.kind === 'column') return value.type === 'bigint'
  return value.kind === 'value' && typeof value.value === 'bigint' && fitsInt64(value.value)
}

/** A double against a bigint or a decimal. Left to itself, the database would round the exact one. */
function compareMixed(context: Context, left: Scalar, sign: string, right: Scalar): string {
  const [number, exact] = left.type === 'number' ? [left, right] : [right, left]
  const test = (numberSide: string, exactSide: string): string =>
    number === left ? `${numberSide} ${sign} ${exactSide}` : `${exactSide} ${sign} ${numberSide}`
  if (isSmallWhole(number)) {
    return test(toBigInt(context, scalar(context, number), true), scalar(context, exact))
  }
  return share(context, scalar(context, number), (double) =>
    share(context, scalar(context, exact), (precise) => {
      const near = toDouble(context, precise)
      // A Decimal reads a number by its shortest digits.
      const shortest =
        context.dialect === 'mysql'
          ? `CAST(${double} AS DECIMAL(65, 30))`
          : `${double}::text::numeric`
      const tie = exact.type === 'bigint' ? toBigInt(context, double, false) : shortest
      return `CASE WHEN ${double} = ${near} THEN ${test(tie, precise)} ELSE ${test(double, near)} END`
    }),
  )
}
