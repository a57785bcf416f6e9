import type { Column, Operation, Scalar } from '../../../ir/filter.js'
import { rangeOfNumber } from '../../../schema/ranges.js'
import type { Context } from '../context.js'
import { sql, type Sql } from '../fragment.js'
import { DATE_OPERATIONS, dateColumn, isoTextOf, storesMilliseconds } from './dates.js'
import { DECIMAL_OPERATIONS } from './decimals.js'
import { integerOperands, NUMBER_OPERATIONS } from './numbers.js'
import { PATTERN_OPERATIONS } from './patterns.js'
import { PIECE_OPERATIONS } from './pieces.js'
import { slice, TEXT_OPERATIONS } from './text.js'
import type { Call, Writer } from './writer.js'

/** Every type's table. An operation that none of them has is a compile error here. */
const OPERATIONS: Record<Operation, Writer> = {
  ...NUMBER_OPERATIONS,
  ...DECIMAL_OPERATIONS,
  ...TEXT_OPERATIONS,
  ...PIECE_OPERATIONS,
  ...PATTERN_OPERATIONS,
  ...DATE_OPERATIONS,
  needsSql() {
    throw new TypeError('A filter for SQL must be normalized with the option `sql`')
  },
}

/** `inner` is given the arguments of the operation that works out the first argument. */
type Pair = (context: Context, call: Call, inner: readonly Scalar[]) => Sql | undefined

/** Two operations, one applied to the result of the other, that a database does faster as one. */
const PAIRS: Partial<Record<`${Operation} of ${Operation}`, Pair>> = {
  'subtract of time'(context, { args: [, other], arg, asNumber }, [end]) {
    const start = other!.kind === 'computed' && other!.operation === 'time' ? other!.args[0] : other
    const isExact = (date?: Scalar): date is Column =>
      date?.kind === 'column' && date.type === 'date' && storesMilliseconds(date)
    if (!isExact(start) || !isExact(end) || context.savesNesting) return undefined
    const [from, to] = [dateColumn(context, start), dateColumn(context, end)]
    return context.dialect.elapsed(from, to, () => sql`(${arg(0)} - ${arg(1)})`, asNumber)
  },
  'floor of divide'(context, call, inner) {
    const operands = rangeOfNumber(inner[1]!).min > 0 && integerOperands(context, call, inner)
    return operands ? call.asNumber(context.dialect.integerQuotient!(...operands)) : undefined
  },
  'slice of isoText'(context, call, [date]) {
    const [start, end = Infinity] = call.args.slice(1).map((at) => rangeOfNumber(at).min)
    if (start! < 0 || end < 0) return undefined
    return slice(context, call, isoTextOf(context, date as Column, end))
  },
}

export function writeOperation(context: Context, call: Call): Sql {
  const { operation, args } = call.value
  const [first] = args
  const pair =
    first?.kind === 'computed' &&
    PAIRS[`${operation} of ${first.operation}`]?.(context, call, first.args)
  return pair || OPERATIONS[operation](context, call)
}
