import type { Column, Comparison, Filter, Scalar, TestOf } from '../../../ir/filter.js'
import { isSamePart } from '../../../ir/filters/totals.js'
import { share, type Context } from '../context.js'
import { fitsInt64 } from '../dialects/common.js'
import { bind, OPERATORS, sql, type Sql } from '../fragment.js'
import { stored } from '../tables/rows.js'
import { isPlain } from '../types/column.js'
import { compareAsStored, compareStoredDate } from '../types/dates.js'
import { isSmallWhole } from '../types/numbers.js'
import { cappedBeside } from '../types/overflow.js'
import { storedValue } from '../types/values.js'
import { comparedWithInt64, scalar, uncast } from './scalar.js'
import { compareLength } from './text-shortcuts.js'
import { compareText } from './text-tests.js'

/** A column stands bare wherever it can, so that its index is of use. */
export function compare(context: Context, left: Scalar, operator: Comparison, right: Scalar): Sql {
  if (left.type === 'string' || left.type === 'enum') {
    return compareText(context, left, operator, right)
  }
  const test = (a: Sql, b: Sql): Sql => sql`${a} ${OPERATORS[operator]} ${b}`
  const byLength = compareLength(context, left, operator, right)
  if (byLength) return byLength
  if (isPlain(left) && right.kind === 'value') {
    if (left.type === 'number' && right.type === 'number') {
      return test(stored(context, left), numberBeside(context, left, right.value as number))
    }
    if (right.value instanceof Date) {
      const byIndex = compareStoredDate(context, left, operator, right.value)
      if (byIndex) return byIndex
    } else if (left.type === right.type) {
      return test(stored(context, left), storedValue(context, left, right.value))
    }
  }
  if ((left.type === 'number') !== (right.type === 'number') && context.dialect.shortestDecimal) {
    if (left.type === 'number') return compareMixed(context, left, right, test)
    return compareMixed(context, right, left, (number, exact) => test(exact, number))
  }
  if (left.type === 'date') {
    const areBare =
      left.kind === 'column' && right.kind === 'column' && compareAsStored(context, left, right)
    if (areBare) return test(stored(context, left), stored(context, right))
    return test(scalar(context, left), scalar(context, right))
  }
  const side = (own: Scalar, other: Scalar): Sql => {
    if (isPlain(own)) return stored(context, own)
    if (isInt64(other)) return comparedWithInt64(context, own)
    return uncast(context, cappedBeside(context, own, other))
  }
  return test(side(left, right), side(right, left))
}

/** Prisma's adapters bind each number as a double, which is slower to compare with an integer. */
function numberBeside({ dialect, anyDriver }: Context, column: Column, number: number): Sql {
  const isCast = dialect.hasDynamicTypes && !anyDriver && isSmallWhole(column)
  return isCast && Number.isInteger(number) ? dialect.toInt64(bind(number)) : bind(number)
}

function isInt64(value: Scalar): boolean {
  if (value.kind === 'column') return value.type === 'bigint'
  return value.kind === 'value' && typeof value.value === 'bigint' && fitsInt64(value.value)
}

/** A double against a bigint or a decimal. Left to itself, the database would round the exact one. */
function compareMixed(
  context: Context,
  number: Scalar,
  exact: Scalar,
  test: (number: Sql, exact: Sql) => Sql,
): Sql {
  const { toBigInt, toDouble, shortestDecimal } = context.dialect
  const [a, b] = [scalar(context, number), scalar(context, exact)]
  if (isSmallWhole(number)) return test(toBigInt(context, a, true), b)
  return share(context, a, (double) =>
    share(context, b, (precise) => {
      const near = toDouble(precise)
      // A Decimal reads a number by its shortest digits.
      const tie =
        exact.type === 'bigint' ? toBigInt(context, double, false) : shortestDecimal!(double)
      return sql`CASE WHEN ${double} = ${near} THEN ${test(tie, precise)} ELSE ${test(double, near)} END`
    }),
  )
}

type Bound = TestOf<'compare'> & { readonly right: { readonly value: number } }

/** A lower and an upper bound on one computed number as one test, which works it out once. */
export function between(context: Context, first: Filter, second?: Filter): Sql | undefined {
  if (context.dialect.splitsBetween || !isBound(first) || !isBound(second)) return undefined
  const [low, high] = first.operator.startsWith('g') ? [first, second] : [second, first]
  const isPair = low.operator.startsWith('g') && high.operator.startsWith('l')
  if (!isPair || !isSamePart(low.left, high.left)) return undefined
  const ends = [low, high].map(inclusiveEnd)
  if (!ends.every(Number.isFinite)) return undefined
  const [from, to] = ends.map((value) => scalar(context, { kind: 'value', type: 'number', value }))
  const farther = Math.abs(low.right.value) > Math.abs(high.right.value) ? low : high
  return sql`${uncast(context, cappedBeside(context, low.left, farther.right))} BETWEEN ${from!} AND ${to!}`
}

function isBound(filter: Filter | undefined): filter is Bound {
  if (filter?.kind !== 'compare' || filter.orNull) return false
  const { left, right } = filter
  const isComputed = left.kind === 'computed' && left.operation !== 'length'
  return isComputed && left.type === 'number' && right.kind === 'value' && right.type === 'number'
}

/** For a strict bound, the next double. NaN beside zero, where a database may not read that. */
function inclusiveEnd({ operator, right: { value } }: Bound): number {
  if (operator.endsWith('e')) return value
  if (Math.abs(value) < 1e-300) return NaN
  const double = Float64Array.of(value)
  new BigInt64Array(double.buffer)[0]! += (operator === 'gt') === value > 0 ? 1n : -1n
  return double[0]!
}
