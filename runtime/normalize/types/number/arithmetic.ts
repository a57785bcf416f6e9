import type { Origin } from '../../../ir/error.js'
import type { Operation } from '../../../ir/filter.js'
import { constant, FALSE } from '../../../ir/filters/logic.js'
import { applyBinary } from '../../../ir/operators.js'
import { checkSize } from '../../../ir/filters/parts.js'
import { either, just, known, THROWS } from '../../cases/cases.js'
import { compose, compute, monotoneOf } from '../../cases/database-value.js'
import type { DatabaseValue, Evaluation } from '../../cases/operand.js'
import { compareNumber } from '../../compare/same-type.js'
import type { Numeric } from './convert.js'
import { bySign, isMinusZero } from './sign.js'
import { undoing } from './undo.js'
import { extended } from '../../../ir/values.js'

export const ARITHMETIC = {
  '+': 'add',
  '-': 'subtract',
  '*': 'multiply',
  '/': 'divide',
  '%': 'remainder',
} as const satisfies Record<string, Operation>

export function typeOfNumeric(number: Numeric): string {
  return number.kind === 'known' ? typeof number.value : number.type
}

function isSmallInteger(value: unknown): boolean {
  return Number.isInteger(value) && Math.abs(value as number) < 2 ** 44
}

/** At least one side is in the database. */
export function calculate(
  operator: keyof typeof ARITHMETIC,
  a: Numeric,
  b: Numeric,
  origin?: Origin,
): Evaluation {
  const type = typeOfNumeric(a) as 'number' | 'bigint'
  if (type !== typeOfNumeric(b)) return THROWS
  const stored = (a.kind === 'database' ? a : b) as DatabaseValue
  const fixed = a.kind === 'known' ? a.value : b.kind === 'known' ? b.value : undefined
  const at = (value: unknown): unknown =>
    stored === a ? applyBinary(operator, value, fixed) : applyBinary(operator, fixed, value)
  const divides = operator === '/' || operator === '%'

  if (typeof fixed === 'number' && !Number.isFinite(fixed)) {
    const keepsDividend = operator === '%' && stored === a && !Number.isNaN(fixed)
    return keepsDividend ? just(a) : bySign(stored, at, origin)
  }
  const isWhole = (side: Numeric): boolean =>
    side.kind === 'database' ? !!side.whole : isSmallInteger(side.value)
  const whole = operator !== '*' && operator !== '/' && isWhole(a) && isWhole(b)
  const keepsOrder = fixed !== undefined && (!divides || (operator === '/' && stored === a))
  const monotone = keepsOrder
    ? compose(monotoneOf(stored), at, undoing(operator, Number(fixed), stored === a))
    : undefined
  const day = fixed !== undefined && !divides ? stored.byDay : undefined
  const byDay = day && { ...day, at: (part: number) => at(day.at(part)) }
  const result = just(
    extended(compute(type, ARITHMETIC[operator], a, b), { monotone, byDay, whole }),
  )
  if (!divides) return result
  if (b.kind === 'database') checkSize(b.scalar)

  const byZero =
    b.kind === 'known'
      ? constant(b.value == 0)
      : compareNumber(b, '==', type === 'bigint' ? 0n : 0, origin)
  if (byZero === FALSE) return result
  if (type === 'bigint') return either(byZero, THROWS, result)
  const over = (zero: number): Evaluation => {
    const quotient = (dividend: unknown): unknown => applyBinary(operator, dividend, zero)
    return a.kind === 'known' ? known(quotient(a.value)) : bySign(a, quotient, origin)
  }
  const minus =
    b.kind === 'known' ? constant(Object.is(b.value, -0)) : isMinusZero(b.scalar, origin)
  return either(byZero, operator === '%' ? known(NaN) : either(minus, over(-0), over(0)), result)
}
