import type { Scalar } from '../../../ir/filter.js'
import { rangeOfNumber } from '../../../schema/ranges.js'
import { bind, type Context } from '../template/context.js'
import { wholeBound } from '../types/number/bounds.js'
import { uncast } from './scalar.js'

const SIGNS: Record<string, string> = { add: '+', subtract: '-' }

/**
 * For MySQL, a number from the parts of a date, such as a quarter or a shift, in integers. In doubles
 * every step needs a cast, which costs a row as much as the step. It is never -0.
 */
export function inIntegers(context: Context, value: Scalar): string | undefined {
  // A part may be unsigned, and then fails below zero.
  if (wholeBound(value) > 2 ** 31 || rangeOfNumber(value).min < 0) return undefined
  if (value.kind === 'value') return bind(context, (value.value as number) + 0)
  if (value.kind !== 'computed') return undefined
  const [first] = value.args as [Scalar]
  if (first.kind === 'column' && first.type === 'date') return uncast(context, value)
  const isQuotient =
    value.operation === 'floor' &&
    first.kind === 'computed' &&
    first.operation === 'divide' &&
    rangeOfNumber(first.args[1]!).min > 0
  const [sign, args] = isQuotient ? ['DIV', first.args] : [SIGNS[value.operation], value.args]
  const [a, b] = sign ? args.map((arg) => inIntegers(context, arg)) : []
  return a && b ? `(${a} ${sign} ${b})` : undefined
}
