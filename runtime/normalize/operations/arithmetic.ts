import type { Origin } from '../../ir/error.js'
import { any, negate } from '../../ir/filters/logic.js'
import { applyBinary } from '../../ir/operators.js'
import type { BinaryOperator } from '../../ir/tree.js'
import { isObject } from '../../ir/values.js'
import { andThen, andThenAll, attempt, just, known, plain, refuse } from '../cases/cases.js'
import { asOneScalar } from '../cases/database-value.js'
import { isGuessed, isNullish, typeOf } from '../cases/inspect.js'
import type { Case, DatabaseValue, Evaluation, Operand } from '../cases/operand.js'
import { shiftedPart } from '../types/date/setters.js'
import { ARITHMETIC, calculate } from '../types/number/arithmetic.js'
import { asNumeric, type Numeric } from '../types/number/convert.js'
import { round } from '../types/number/math.js'
import { power } from '../types/number/power.js'
import { concat, toText } from '../types/text/convert.js'

/** Past this many pairs of cases, the database picks among them instead of the filter. */
const MAX_PAIRS = 12

export function arithmetic(
  operator: BinaryOperator,
  left: Evaluation,
  right: Evaluation,
  origin?: Origin,
): Evaluation {
  const sides = [left, right] as const
  const has = (kind: Operand['kind']) => (side: Evaluation) =>
    side.cases.some(({ operand }) => operand.kind === kind)
  const pairs = left.cases.length * right.cases.length
  const multiplies = left.cases.length > 1 && right.cases.length > 1
  const merges =
    !sides.some(has('dynamic')) &&
    (sides.every(has('database')) || (multiplies && pairs > MAX_PAIRS))
  return andThenAll(merges ? [merged(left, right), merged(right, left)] : sides, ([a, b]) =>
    operate(operator, a, b, origin),
  )
}

/** One case for all of a side's numbers, or all its strings, so that long sums stay small. */
function merged(side: Evaluation, other: Evaluation): Evaluation {
  const isText = ({ operand }: Case): boolean => typeOf(operand) === 'string'
  const isNumber = ({ operand }: Case): boolean =>
    typeOf(operand) === 'number' || isNullish(operand)
  const type = side.cases.some(isText) ? 'string' : 'number'
  // Beside a number null is 0, and beside text it is 'null'.
  const nullIs =
    type === 'string' ? other.cases.every(isText) && 'null' : other.cases.every(isNumber) && 0
  const cases = side.cases.map((each): Case => {
    const { when, operand } = each
    const isNull = operand.kind === 'known' && operand.value === null && nullIs !== false
    return isNull ? { when, operand: plain(nullIs) } : each
  })
  const alike = cases.filter(({ operand }) => typeOf(operand) === type)
  if (alike.length < 2) return side
  const others = cases.filter(({ operand }) => typeOf(operand) !== type)
  const scalar = asOneScalar(alike, type)
  const whole = alike.every(({ operand }) =>
    operand.kind === 'database'
      ? operand.whole
      : operand.kind === 'known' && operand.value === ((operand.value as number) | 0),
  )
  const operand: Operand =
    scalar.kind === 'value' ? plain(scalar.value) : { kind: 'database', type, scalar, whole }
  const when = negate(any([side.fails, ...others.map((each) => each.when)]))
  return { cases: [{ when, operand }, ...others], fails: side.fails }
}

function operate(
  operator: BinaryOperator,
  a: Operand,
  b: Operand,
  origin: Origin | undefined,
): Evaluation {
  if (a.kind === 'known' && b.kind === 'known') {
    return attempt(() => applyBinary(operator, a.value, b.value))
  }
  const guessed = isGuessed(a) || isGuessed(b)
  if (operator === '+') {
    const isText = (side: Operand): boolean =>
      side.kind === 'known'
        ? typeof side.value === 'string' || isObject(side.value)
        : !/number|bigint|boolean/.test(`${typeOf(side)}`)
    if (isText(a) || isText(b)) {
      const isClash = (side: Operand): boolean => side.kind !== 'known' && typeOf(side) !== 'string'
      const besideNumber = [a, b].some((side) => typeOf(side) === 'number')
      if (guessed && (besideNumber || isClash(a) || isClash(b))) return known(NaN)
      return andThenAll([toText(a, origin), toText(b, origin)], ([x, y]) => concat(x, y))
    }
  }
  const finish = (x: Numeric, y: Numeric): Evaluation => {
    if (x.kind === 'known' && y.kind === 'known') return operate(operator, x, y, origin)
    if (operator in ARITHMETIC) {
      const result = calculate(operator as '+', x, y, origin)
      const part = shiftedPart(x, operator, y)
      return part ? andThen(result, (sum) => just({ ...(sum as DatabaseValue), part })) : result
    }
    if (operator === '**') return power(x, y, origin)
    const masked =
      operator === '&' && (x.kind === 'database' ? mask(x, y, origin) : mask(y, x, origin))
    const hint = 'Use +, -, *, /, % or **, or test an Int with & and a plain mask.'
    return masked || refuse(origin, `The ${operator} operator has no translation here.`, hint)
  }
  return asNumeric(a, origin, (x) => asNumeric(b, origin, (y) => finish(x, y)))
}

/** `flags & 6` as the sum of its bits. Bit `k` is `|floor(flags / 2^k) % 2|`, below zero too. */
function mask(flags: Numeric, bits: Numeric, origin: Origin | undefined): Evaluation | undefined {
  if (flags.kind !== 'database' || !flags.whole || bits.kind !== 'known') return undefined
  if (typeof bits.value !== 'number' || (bits.value | 0) < 0) return undefined
  const by = (operator: BinaryOperator, value: Evaluation, other: number): Evaluation =>
    arithmetic(operator, value, known(other), origin)
  const rounded = (name: 'floor' | 'abs', value: Evaluation): Evaluation =>
    andThen(value, (number) => round(name, number as DatabaseValue, origin))
  let sum = known(0)
  for (let weight = 1; weight < 2 ** 31; weight *= 2) {
    if (!(bits.value & weight)) continue
    const bit = rounded('abs', by('%', rounded('floor', by('/', just(flags), weight)), 2))
    sum = arithmetic('+', sum, by('*', bit, weight), origin)
  }
  return sum
}
