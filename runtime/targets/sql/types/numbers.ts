import type { Computed, Scalar } from '../../../ir/filter.js'
import { isArithmetic } from '../../../schema/domain.js'
import { rangeOfNumber, sizeOfRange } from '../../../schema/ranges.js'
import type { Context } from '../context.js'
import type { Rounding } from '../dialects/dialect.js'
import { bind, sql, type Sql } from '../fragment.js'
import { stored } from '../tables/rows.js'
import { isPlain } from './column.js'
import { cappedMultiply } from './overflow.js'
import type { Call, OperationTable, Writer } from './writer.js'

/** The operations on doubles and bigints. A row that the filter rules out must raise no error. */
export const NUMBER_OPERATIONS = {
  add: arithmetic('+'),
  subtract: arithmetic('-'),
  multiply: arithmetic('*'),
  cappedMultiply,
  divide,
  remainder: (context, { value, args, arg }) =>
    value.type === 'bigint'
      ? context.dialect.bigintRemainder(arg(0), unlessZero(arg(1)))
      : context.dialect.remainder(context, arg(0), unlessZero(arg(1)), args.every(isSmallWhole)),
  abs: (_, { arg }) => sql`abs(${arg(0)})`,
  floor: rounding('floor'),
  ceil: rounding('ceil'),
  round: rounding('round'),
  trunc: rounding('trunc'),
  min: extreme('least'),
  max: extreme('greatest'),
  sqrt: ({ dialect }, { arg }) => sql`sqrt(${dialect.greatest}(${arg(0)}, 0))`,
  // The filter rules out larger exponents. They give NULL, which no later step can overflow.
  powerOfTwo: ({ dialect: { toDouble, least, greatest } }, { arg }) =>
    sql`CASE WHEN ${arg(0)} < -1074 THEN ${toDouble(sql`0`)}
      ELSE power(${toDouble(sql`2`)}, NULLIF(${least}(${greatest}(${arg(0)}, -1074), 1024), 1024)) END`,
  toNumber: ({ dialect }, { arg }) => dialect.toDouble(arg(0)),
  toBigInt: (context, { args, arg }) =>
    context.dialect.toBigInt(context, arg(0), isSmallWhole(args[0]!)),
} satisfies OperationTable

const unlessZero = (divisor: Sql): Sql => sql`NULLIF(${divisor}, 0)`

/** The most that a number can be in size, if it is known to be whole. Otherwise Infinity. */
export function wholeBound(value: Scalar): number {
  const range = rangeOfNumber(value)
  return range.isWhole ? sizeOfRange(range) : Infinity
}

export const isSmallWhole = (value: Scalar): boolean => wholeBound(value) < 2 ** 62

/** Whether an integer of any type can hold it. An unsigned one would fail below zero. */
const isCounting = (value: Scalar): boolean =>
  wholeBound(value) <= 2 ** 31 && rangeOfNumber(value).min >= 0

export function canOverflow({ type, operation, args }: Computed): boolean {
  if (type !== 'bigint' || operation === 'remainder') return false
  return operation !== 'toBigInt' || !isSmallWhole(args[0]!)
}

function arithmetic(sign: '+' | '-' | '*'): Writer {
  return (context, call) => {
    const { value, args, uncast, asNumber } = call
    const { hasDynamicTypes, toDouble } = context.dialect
    if (hasDynamicTypes && value.type === 'number' && args.every((it) => castOf(it) !== 'none')) {
      // On integers it is exact, and the cast rounds as JavaScript does. An overflow goes to doubles.
      return toDouble(sql`${uncast(args[0]!)} ${sign} ${uncast(args[1]!)}`)
    }
    const integers = integerOperands(context, call, args)
    const [a, b] = integers ?? operands(context, call)
    return integers ? asNumber(sql`(${a} ${sign} ${b})`) : sql`(${a} ${sign} ${b})`
  }
}

/** Two operands without casts, if they and the result are so small that integers are as good. */
export function integerOperands(
  context: Context,
  call: Call,
  args: readonly Scalar[],
): [Sql, Sql] | undefined {
  if (!context.dialect.integerQuotient || ![call.value, ...args].every(isCounting)) return undefined
  const write = (value: Scalar): Sql =>
    value.kind === 'value' ? bind((value.value as number) + 0) : bare(context, call, value)
  return [write(args[0]!), write(args[1]!)]
}

const bare = (context: Context, { uncast }: Call, value: Scalar): Sql =>
  context.dialect.savesCasts && value.type === 'number' && isPlain(value)
    ? stored(context, value)
    : uncast(value)

/** One double makes the operation one on doubles, so the other side needs no cast. */
function operands(context: Context, call: Call): [Sql, Sql] {
  const { value, args, arg } = call
  const [a, b] = args.map(castOf)
  if (value.type !== 'number' || (a === 'unknown' && b === 'unknown')) return [arg(0), arg(1)]
  const isFirstCheaper = a === 'none' || b === 'unknown' || a === b
  if (isFirstCheaper) return [arg(0), bare(context, call, args[1]!)]
  return [bare(context, call, args[0]!), arg(1)]
}

/** What it costs each row to make a plain double of a value. */
function castOf(value: Scalar): 'none' | 'one' | 'unknown' {
  if (value.kind === 'value') return 'none'
  if (value.kind !== 'computed') return isPlain(value) ? 'one' : 'unknown'
  const hasDouble = isArithmetic(value) && value.args.some((arg) => castOf(arg) !== 'unknown')
  return hasDouble ? 'none' : 'unknown'
}

/** Whether a value's SQL, cast or not, has the type of a double with any number of decimals. */
export function isPlainDouble(value: Scalar): boolean {
  if (value.kind === 'cases') {
    return isPlainDouble(value.otherwise) && value.arms.every((arm) => isPlainDouble(arm.value))
  }
  const mayBeInteger = value.kind === 'computed' && isCounting(value)
  return value.type === 'number' && castOf(value) === 'none' && !mayBeInteger
}

function divide(context: Context, call: Call): Sql {
  const { bigintQuotient, zeroDivisor } = context.dialect
  if (call.value.type === 'bigint') return bigintQuotient(call.arg(0), unlessZero(call.arg(1)))
  const [a, b] = operands(context, call)
  const divisor = call.args[1]!
  const fails = zeroDivisor === 'fails' || (zeroDivisor === 'failsInWrites' && !context.onlyReads)
  const isSafe = !fails || (divisor.kind === 'value' && divisor.value !== 0)
  return sql`(${a} / ${isSafe ? b : unlessZero(b)})`
}

function extreme(name: 'least' | 'greatest'): Writer {
  return ({ dialect }, { args, arg, uncast, asNumber }) =>
    dialect.hasDynamicTypes
      ? asNumber(sql`${dialect[name]}(${uncast(args[0]!)}, ${uncast(args[1]!)})`)
      : sql`${dialect[name]}(${arg(0)}, ${arg(1)})`
}

function rounding(how: Rounding): Writer {
  return (context, { args, arg, uncast, asNumber }) => {
    const { rounded, hasDynamicTypes } = context.dialect
    const range = context.rangeOf(args[0]!)
    if (range.isWhole) return arg(0)
    if (!hasDynamicTypes) return rounded(context, how, arg(0), range)
    return asNumber(rounded(context, how, uncast(args[0]!), range))
  }
}
