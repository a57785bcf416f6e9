import { applyBinary } from '../../../ir/operators.js'
import type { Origin } from '../../../ir/error.js'
import { compareNumber } from '../../compare/same-type.js'
import type { Filter, Operation, Scalar } from '../../../ir/filter.js'
import { all, any, constant, FALSE, negate } from '../../../ir/logic.js'
import { checkSize } from '../../../ir/parts.js'
import { cases, compute, either, just, known, THROWS } from '../../cases/cases.js'
import type { Curve, Datum, Known, Result, Stored } from '../../cases/cases.js'

/** A number or a bigint. As `Known` it may be NaN or infinite. */
export type Numeric = Stored | (Known & { readonly value: number | bigint })

export const ARITHMETIC = {
  '+': 'add',
  '-': 'subtract',
  '*': 'multiply',
  '/': 'divide',
  '%': 'remainder',
} as const satisfies Record<string, Operation>

/** A stored value as an operator sees it: a date as its time, a decimal as a double. */
export function toNumeric(datum: Stored): Stored | undefined {
  const { type, scalar, curve } = datum
  if (type === 'number' || type === 'bigint') return datum
  if (type === 'decimal') return { ...compute('number', 'toNumber', datum), curve }
  if (type !== 'date') return undefined
  const time = scalar.kind === 'column' ? compute('number', 'time', datum).scalar : scalar
  return { kind: 'stored', type: 'number', scalar: time, curve, whole: true }
}

/** A curve with one more step, which must keep or reverse the order. */
export function extend(
  curve: Curve | undefined,
  step: (value: never) => unknown,
): Curve | undefined {
  if (!curve) return undefined
  const { at } = curve
  return { ...curve, at: at ? (source) => step(at(source) as never) : step }
}

/** For an operation whose result depends only on the sign of a number. */
function bySign(number: Stored, operation: (sample: number) => unknown, origin?: Origin): Result {
  checkSize(number.scalar)
  const test = (operator: '<' | '===' | '>'): Filter => compareNumber(number, operator, 0, origin)
  return cases([
    [test('<'), known(operation(-1))],
    [
      test('==='),
      either(isMinusZero(number.scalar, origin), known(operation(-0)), known(operation(0))),
    ],
    [test('>'), known(operation(1))],
  ])
}

/** Given that a scalar is zero, whether it is -0 in JavaScript. Dividing by that flips the sign. */
function isMinusZero(scalar: Stored['scalar'], origin: Origin | undefined): Filter {
  const is = (each: Scalar, operator: '<' | '==='): Filter =>
    each.kind === 'value'
      ? constant(applyBinary(operator, each.value, 0))
      : compareNumber({ kind: 'stored', type: 'number', scalar: each }, operator, 0, origin)
  const minusZero = (each: Scalar): Filter => all([is(each, '==='), isMinusZero(each, origin)])
  const signed = (each: Scalar): Filter => any([is(each, '<'), minusZero(each)])
  if (scalar.kind === 'value') return constant(Object.is(scalar.value, -0))
  if (scalar.kind === 'cases') {
    return scalar.arms.reduceRight(
      (rest, { when, value }) =>
        any([all([when, isMinusZero(value, origin)]), all([negate(when), rest])]),
      isMinusZero(scalar.otherwise, origin),
    )
  }
  if (scalar.kind !== 'computed') return FALSE
  const [a, b] = scalar.args as [Scalar, Scalar]
  switch (scalar.operation) {
    case 'add':
      return all([minusZero(a), minusZero(b)])
    case 'subtract':
      return all([minusZero(a), negate(minusZero(b))])
    case 'multiply':
    case 'divide': {
      const [signA, signB] = [signed(a), signed(b)]
      return any([all([signA, negate(signB)]), all([negate(signA), signB])])
    }
    case 'min':
      return any([minusZero(a), minusZero(b)])
    case 'max':
      return all([signed(a), signed(b)])
    case 'remainder':
    case 'floor':
    case 'ceil':
    case 'round':
    case 'trunc':
      return signed(a)
    default:
      return FALSE
  }
}

function typeOfNumeric(number: Numeric): string {
  return number.kind === 'known' ? typeof number.value : number.type
}

/** At least one side is stored. */
export function calculate(
  operator: keyof typeof ARITHMETIC,
  a: Numeric,
  b: Numeric,
  origin?: Origin,
): Result {
  const type = typeOfNumeric(a) as 'number' | 'bigint'
  if (type !== typeOfNumeric(b)) return THROWS
  const stored = (a.kind === 'stored' ? a : b) as Stored
  const fixed = a.kind === 'known' ? a.value : b.kind === 'known' ? b.value : undefined
  const at = (value: unknown): unknown =>
    stored === a ? applyBinary(operator, value, fixed) : applyBinary(operator, fixed, value)
  const divides = operator === '/' || operator === '%'

  if (typeof fixed === 'number' && !Number.isFinite(fixed)) {
    const keepsDividend = operator === '%' && stored === a && !Number.isNaN(fixed)
    return keepsDividend ? just(a) : bySign(stored, at, origin)
  }
  const isWhole = (side: Numeric): boolean =>
    side.kind === 'stored'
      ? !!side.whole
      : Number.isInteger(side.value) && Math.abs(Number(side.value)) < 2 ** 44
  const whole = operator !== '*' && operator !== '/' && isWhole(a) && isWhole(b)
  const keepsOrder = fixed !== undefined && (!divides || (operator === '/' && stored === a))
  const curve = keepsOrder ? extend(stored.curve, at) : undefined
  const day = fixed !== undefined && !divides ? stored.byDay : undefined
  const byDay = day && { ...day, at: (time: number) => at(day.at(time)) }
  const result = just({ ...compute(type, ARITHMETIC[operator], a, b), curve, byDay, whole })
  if (!divides) return result
  if (b.kind === 'stored') checkSize(b.scalar)

  const byZero =
    b.kind === 'known'
      ? constant(b.value == 0)
      : compareNumber(b, '==', type === 'bigint' ? 0n : 0, origin)
  if (byZero === FALSE) return result
  if (type === 'bigint') return either(byZero, THROWS, result)
  const over = (zero: number): Result => {
    const quotient = (dividend: unknown): unknown => applyBinary(operator, dividend, zero)
    return a.kind === 'known' ? known(quotient(a.value)) : bySign(a, quotient, origin)
  }
  const minus =
    b.kind === 'known' ? constant(Object.is(b.value, -0)) : isMinusZero(b.scalar, origin)
  return either(byZero, operator === '%' ? known(NaN) : either(minus, over(-0), over(0)), result)
}

export type Rounding = 'abs' | 'floor' | 'ceil' | 'round' | 'trunc'

export function round(name: Rounding, number: Stored, origin?: Origin): Result {
  const result = { ...compute('number', name, number), whole: number.whole === true }
  const { curve } = number
  if (name !== 'abs')
    return just(number.whole ? number : { ...result, curve: extend(curve, Math[name]) })
  if (!curve) return just(result)
  // Each side of zero is a curve of its own.
  const negative = just({ ...result, curve: extend(curve, (value: number) => -value) })
  return either(compareNumber(number, '<', 0, origin), negative, just({ ...result, curve }))
}

/** At least one side is stored, and neither is a bigint. */
export function extreme(name: 'min' | 'max', a: Numeric, b: Numeric): Result {
  const [stored, other] = (a.kind === 'stored' ? [a, b] : [b, a]) as [Stored, Datum]
  if (other.kind !== 'known') return just(compute('number', name, a, b))
  const at = (value: number): number => Math[name](value, other.value as number)
  if (!Number.isFinite(other.value)) return at(0) === 0 ? just(stored) : known(at(0))
  return just({ ...compute('number', name, a, b), curve: extend(stored.curve, at) })
}
