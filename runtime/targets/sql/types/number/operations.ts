import type { Scalar } from '../../../../ir/filter.js'
import { isArithmetic } from '../../../../schema/domain.js'
import { stored } from '../../tables/columns.js'
import type { Context } from '../../template/context.js'
import { isPlain } from '../column.js'
import { timeBetween } from '../date/operations.js'
import type { Call, OperationTable, Writer } from '../writer.js'
import { remainder, rounded, wholeQuotient, wholeRemainder, type Rounding } from './arithmetic.js'
import { isSmallWhole } from './bounds.js'
import { toBigInt, toDouble } from './casts.js'

/** The operations on doubles, bigints and decimals. */
export const NUMBER_OPERATIONS = {
  add: (context, call) => arithmetic(context, call, '+'),
  subtract: (context, call) => timeBetween(context, call) ?? arithmetic(context, call, '-'),
  multiply: (context, call) => arithmetic(context, call, '*'),
  divide,
  remainder: (context, { type, args, sql }) =>
    type === 'bigint'
      ? wholeRemainder(context, sql(0), sql(1))
      : remainder(context, sql(0), sql(1), args.every(isSmallWhole)),
  abs: (_, { sql }) => `abs(${sql(0)})`,
  floor: rounding('floor'),
  ceil: rounding('ceil'),
  round: rounding('round'),
  trunc: rounding('trunc'),
  min: extreme('min', 'LEAST'),
  max: extreme('max', 'GREATEST'),
  toNumber: (context, { sql }) => toDouble(context, sql(0)),
  toBigInt: (context, { args, sql }) => toBigInt(context, sql(0), isSmallWhole(args[0]!)),
} satisfies OperationTable

function arithmetic(context: Context, call: Call, sign: '+' | '-' | '*'): string {
  const { type, args, uncast } = call
  if (context.dialect === 'sqlite' && type === 'number' && args.every((it) => ease(it) < 2)) {
    // On integers it is exact, and the cast rounds as JavaScript does. An overflow goes to doubles.
    return toDouble(context, `${uncast(0)} ${sign} ${uncast(1)}`)
  }
  return `(${operands(context, call).join(` ${sign} `)})`
}

/** One double makes the operation one on doubles, so the other side needs no cast. */
function operands(context: Context, { type, args, sql, uncast }: Call): [string, string] {
  const [a, b] = args.map(ease) as [number, number]
  if (type !== 'number' || (a === 0 && b === 0)) return [sql(0), sql(1)]
  const bare = (at: number): string => {
    const value = args[at]!
    const isBare = context.dialect === 'mysql' && value.type === 'number' && isPlain(value)
    return isBare ? stored(context, value) : uncast(at)
  }
  return a >= b ? [sql(0), bare(1)] : [bare(0), sql(1)]
}

/** 2 for what is a double at no cost to a row, 1 for what a cast makes one, and 0 if in doubt. */
function ease(value: Scalar): number {
  if (value.kind === 'value') return 2
  if (value.kind !== 'computed') return isPlain(value) ? 1 : 0
  return isArithmetic(value) && value.args.some(ease) ? 2 : 0
}

function divide(context: Context, call: Call): string {
  if (call.type === 'bigint') return wholeQuotient(context, call.sql(0), call.sql(1))
  const [a, b] = operands(context, call)
  const divisor = call.args[1]!
  // A division by zero is NULL on SQLite, and on MySQL outside a write.
  const givesNull = context.dialect === 'mysql' ? context.onlyReads : context.dialect === 'sqlite'
  const isSafe = givesNull || (divisor.kind === 'value' && divisor.value !== 0)
  return `(${a} / ${isSafe ? b : `NULLIF(${b}, 0)`})`
}

/** Whether a value's SQL has the type of a double with any number of decimals. */
export function isPlainDouble(value: Scalar): boolean {
  if (value.kind !== 'cases') return value.type === 'number' && ease(value) === 2
  return isPlainDouble(value.otherwise) && value.arms.every((arm) => isPlainDouble(arm.value))
}

function extreme(onSqlite: string, elsewhere: string): Writer {
  return ({ dialect }, { sql, uncast, asNumber }) =>
    dialect === 'sqlite'
      ? asNumber(`${onSqlite}(${uncast(0)}, ${uncast(1)})`)
      : `${elsewhere}(${sql(0)}, ${sql(1)})`
}

function rounding(how: Rounding): Writer {
  return (context, { args, sql, uncast, asNumber }) => {
    const range = context.rangeOf(args[0]!)
    if (range.isWhole) return sql(0)
    if (context.dialect !== 'sqlite') return rounded(context, how, sql(0), range)
    return asNumber(rounded(context, how, uncast(0), range))
  }
}
