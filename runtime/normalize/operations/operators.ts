import { applyBinary } from '../../ir/operators.js'
import { isObject } from '../../ir/values.js'
import type { Origin } from '../../ir/error.js'
import type { BinaryOperator } from '../../ir/tree.js'
import { isGuessed, mixedTypes } from '../compare/compare.js'
import { any, negate } from '../../ir/logic.js'
import {
  ARITHMETIC,
  calculate,
  round,
  toNumeric,
  type Numeric,
} from '../types/number/arithmetic.js'
import {
  attempt,
  collapse,
  eachValue,
  isNullish,
  just,
  known,
  refuse,
  andThen,
  andThenAll,
  typeOf,
} from '../cases/cases.js'
import type { Datum, Outcome, Result, Stored } from '../cases/cases.js'
import { concat, toText } from '../types/text/operations.js'

/** Past this many pairs of outcomes, the database picks among them instead of the filter. */
const MAX_PAIRS = 12

/** A datum as an arithmetic operator sees it. */
export function numeric(datum: Datum, next: (number: Numeric) => Result, origin?: Origin): Result {
  if (datum.kind === 'known') {
    const { value } = datum
    return next({ kind: 'known', value: typeof value === 'bigint' ? value : Number(value) })
  }
  if (isGuessed(datum) && typeOf(datum) !== 'number' && typeOf(datum) !== 'date') {
    return next({ kind: 'known', value: NaN })
  }
  const values = eachValue(datum)
  if (values) return andThen(values, (value) => numeric(value, next, origin))
  const number = datum.kind === 'stored' && toNumeric(datum)
  return number ? next(number) : just(datum.kind === 'opaque' ? datum.why : mixedTypes(origin))
}

export function arithmetic(
  operator: BinaryOperator,
  left: Result,
  right: Result,
  origin?: Origin,
): Result {
  const sides = [left, right]
  const isStored = ({ outcomes }: Result): boolean =>
    outcomes.some(({ datum }) => datum.kind === 'stored')
  const isDynamic = ({ outcomes }: Result): boolean =>
    outcomes.some(({ datum }) => datum.kind === 'dynamic')
  const pairs = left.outcomes.length * right.outcomes.length
  const multiplies = left.outcomes.length > 1 && right.outcomes.length > 1
  const merges =
    !sides.some(isDynamic) && (sides.every(isStored) || (multiplies && pairs > MAX_PAIRS))
  return andThenAll(merges ? [merged(left, right), merged(right, left)] : sides, ([a, b]) =>
    operate(operator, a as Datum, b as Datum, origin),
  )
}

/** One outcome for all of a side's numbers, or all its strings, so that long sums stay small. */
function merged(side: Result, other: Result): Result {
  const isText = ({ datum }: Outcome): boolean => typeOf(datum) === 'string'
  const isNumber = ({ datum }: Outcome): boolean => typeOf(datum) === 'number' || isNullish(datum)
  const type = side.outcomes.some(isText) ? 'string' : 'number'
  // Beside a number null is 0, and beside text it is 'null'.
  const nullIs =
    type === 'string' ? other.outcomes.every(isText) && 'null' : other.outcomes.every(isNumber) && 0
  const outcomes = side.outcomes.map((outcome): Outcome => {
    const { when, datum } = outcome
    const isNull = datum.kind === 'known' && datum.value === null && nullIs !== false
    return isNull ? { when, datum: { kind: 'known', value: nullIs } } : outcome
  })
  const alike = outcomes.filter(({ datum }) => typeOf(datum) === type)
  if (alike.length < 2) return side
  const others = outcomes.filter(({ datum }) => typeOf(datum) !== type)
  const scalar = collapse(alike, type)
  const whole = alike.every(({ datum }) =>
    datum.kind === 'stored'
      ? datum.whole
      : datum.kind === 'known' && datum.value === ((datum.value as number) | 0),
  )
  const datum: Datum =
    scalar.kind === 'value'
      ? { kind: 'known', value: scalar.value }
      : { kind: 'stored', type, scalar, whole }
  const when = negate(any([side.fails, ...others.map((outcome) => outcome.when)]))
  return { outcomes: [{ when, datum }, ...others], fails: side.fails }
}

function operate(operator: BinaryOperator, a: Datum, b: Datum, origin: Origin | undefined): Result {
  if (a.kind === 'known' && b.kind === 'known') {
    return attempt(() => applyBinary(operator, a.value, b.value))
  }
  const guessed = isGuessed(a) || isGuessed(b)
  if (operator === '+') {
    const isText = (side: Datum): boolean =>
      side.kind === 'known'
        ? typeof side.value === 'string' || isObject(side.value)
        : !/number|bigint|boolean/.test(`${typeOf(side)}`)
    if (isText(a) || isText(b)) {
      const isClash = (side: Datum): boolean => side.kind !== 'known' && typeOf(side) !== 'string'
      const besideNumber = [a, b].some((side) => typeOf(side) === 'number')
      if (guessed && (besideNumber || isClash(a) || isClash(b))) return known(NaN)
      return andThenAll([toText(a, origin), toText(b, origin)], ([x, y]) =>
        concat(x as Datum, y as Datum),
      )
    }
  }
  const finish = (x: Numeric, y: Numeric): Result => {
    if (x.kind === 'known' && y.kind === 'known') return operate(operator, x, y, origin)
    if (operator in ARITHMETIC) return calculate(operator as '+', x, y, origin)
    const masked =
      operator === '&' && (x.kind === 'stored' ? mask(x, y, origin) : mask(y, x, origin))
    const hint = 'Use +, -, *, / or %, or test an Int with & and a plain mask.'
    return masked || refuse(origin, `The ${operator} operator has no translation here.`, hint)
  }
  return numeric(a, (x) => numeric(b, (y) => finish(x, y), origin), origin)
}

/** `flags & 6` as the sum of its bits. Bit `k` is `|floor(flags / 2^k) % 2|`, below zero too. */
function mask(flags: Numeric, bits: Numeric, origin: Origin | undefined): Result | undefined {
  if (flags.kind !== 'stored' || !flags.whole || bits.kind !== 'known') return undefined
  if (typeof bits.value !== 'number' || (bits.value | 0) < 0) return undefined
  const by = (operator: BinaryOperator, value: Result, other: number): Result =>
    arithmetic(operator, value, known(other), origin)
  const rounded = (name: 'floor' | 'abs', value: Result): Result =>
    andThen(value, (number) => round(name, number as Stored, origin))
  let sum = known(0)
  for (let weight = 1; weight < 2 ** 31; weight *= 2) {
    if (!(bits.value & weight)) continue
    const bit = rounded('abs', by('%', rounded('floor', by('/', just(flags), weight)), 2))
    sum = arithmetic('+', sum, by('*', bit, weight), origin)
  }
  return sum
}
