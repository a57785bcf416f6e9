import type { Origin } from '../../../ir/error.js'
import type { Operation, Refused, Scalar } from '../../../ir/filter.js'
import { refusal } from '../../../ir/filters/logic.js'
import { DECIMAL_DIGITS, isDecimal } from '../../../ir/values.js'
import { domainOf } from '../../../schema/domain.js'
import { plainDigits } from '../../../schema/native/decimals.js'
import { andThen, either, just, plain, refuse, THROWS, unlessFails } from '../../cases/cases.js'
import { compose, compute, hasExactDigits, needsSql } from '../../cases/database-value.js'
import { isNullish } from '../../cases/inspect.js'
import type { DatabaseValue, Evaluation, Monotone, Operand } from '../../cases/operand.js'
import type { CallbackCall, Method, MethodCall } from '../table.js'
import { compareDecimals } from './compare.js'
import {
  calculateDigits,
  exactReciprocal,
  HALF_UP,
  negatedDigits,
  roundedDigits,
  type DecimalOperator,
} from './digits.js'

const OPERATIONS = {
  '+': 'decimalAdd',
  '-': 'decimalSubtract',
  '*': 'decimalMultiply',
} as const satisfies Partial<Record<DecimalOperator, Operation>>

/** `plus`, `minus`, `times` or `dividedBy`. */
export function calculating(operator: DecimalOperator): Method {
  return ({ self, args: [other], origin }) =>
    !other || isNullish(other) ? THROWS : calculateDecimals(operator, self, other, origin)
}

function calculateDecimals(
  operator: DecimalOperator,
  left: Operand,
  right: Operand,
  origin: Origin | undefined,
): Evaluation {
  const [a, b] = [asDecimal(left, origin), asDecimal(right, origin)]
  if (a.kind === 'refused' || b.kind === 'refused') return just(a.kind === 'refused' ? a : b)
  const [fixedA, fixedB] = [digitsIn(a), digitsIn(b)]
  let monotone: Monotone | undefined
  if (fixedB) monotone = stepped(a, (digits) => calculateDigits(operator, digits, fixedB))
  else if (fixedA) monotone = stepped(b, (digits) => calculateDigits(operator, fixedA, digits))
  if (operator !== '/') return just({ ...compute('decimal', OPERATIONS[operator], a, b), monotone })
  const inexact = refusal(
    origin,
    'A database rounds a quotient in another way than Decimal does.',
    'Multiply instead, or calculate with toNumber(). A quotient that ends, as by 4 or 100, needs no change.',
  )
  if (!fixedB || fixedB === '0') return just(inexact)
  const factor = exactReciprocal(fixedB)
  const scalar = factor
    ? compute('decimal', 'decimalMultiply', a, decimalOf(factor)).scalar
    : inexact
  return just({ kind: 'database', type: 'decimal', scalar, monotone })
}

export function negated({ self }: MethodCall<DatabaseValue>): Evaluation {
  const monotone = stepped(self, negatedDigits)
  return just({ ...compute('decimal', 'decimalNegate', self), monotone })
}

export function toPlaces({ self, args, origin }: MethodCall<DatabaseValue>): Evaluation {
  const [places, mode = HALF_UP] = args.map((arg) => (arg.kind === 'known' ? arg.value : NaN))
  if (!isPlaces(places) || mode !== HALF_UP) {
    const problem = `The database rounds a Decimal only half up, to a plain number of up to ${MAX_PLACES} places.`
    return refuse(origin, problem, 'Write toDecimalPlaces(2), or round the result of toNumber().')
  }
  const monotone = stepped(self, (digits) => roundedDigits(digits, places))
  return just({ ...compute('decimal', 'decimalRound', self, decimalOf(`${places}`)), monotone })
}

/** MySQL keeps no more. */
const MAX_PLACES = 30

const isPlaces = (value: unknown): value is number =>
  Number.isInteger(value) && (value as number) >= 0 && (value as number) <= MAX_PLACES

export function absolute(call: MethodCall<DatabaseValue>): Evaluation | undefined {
  const { self, origin } = call
  const isBelow = compareDecimals(self, '<', plain(0), origin)
  return isBelow && either(isBelow, negated(call), just(self))
}

/** An operand as `Decimal` reads it. */
function asDecimal(operand: Operand, origin: Origin | undefined): DatabaseValue | Refused {
  if (operand.kind === 'refused') return operand
  if (operand.kind === 'database' && !operand.guessed) {
    if (operand.type === 'decimal') return operand
    if (hasExactDigits(operand))
      return { ...compute('decimal', 'toDecimal', operand), monotone: operand.monotone }
  }
  const value = operand.kind === 'known' ? operand.value : undefined
  if (isDecimal(value) && !roundsAsUsual(value)) {
    const problem = `This Decimal is set to round in another way than half up, to ${DECIMAL_DIGITS} digits.`
    return refusal(origin, problem, 'Calculate with toNumber(), or on the plain side only.')
  }
  const isNumeric = isDecimal(value) || typeof value === 'number' || typeof value === 'string'
  const digits = isNumeric && plainDigits(isDecimal(value) ? value.toFixed() : value)
  if (digits) return decimalOf(digits)
  return refusal(
    origin,
    'The database can calculate a Decimal only with another, with an Int, or with a finite plain value.',
    'Calculate with toNumber().',
  )
}

const decimalOf = (value: string): DatabaseValue => ({
  kind: 'database',
  type: 'decimal',
  scalar: { kind: 'value', type: 'decimal', value },
})

function roundsAsUsual(decimal: object): boolean {
  const settings = decimal.constructor as { precision?: number; rounding?: number }
  const { precision = DECIMAL_DIGITS, rounding = HALF_UP } = settings
  return precision === DECIMAL_DIGITS && rounding === HALF_UP
}

function digitsIn(of: DatabaseValue | Refused): string | undefined {
  return of.kind === 'database' && of.scalar.kind === 'value'
    ? (of.scalar.value as string)
    : undefined
}

function stepped(of: DatabaseValue, step: (digits: string) => string): Monotone | undefined {
  const { monotone } = of
  // The values of a column without a precision are numbered only as far as doubles tell them apart.
  if (!monotone || monotone.solve || domainOf(monotone.source as Scalar).isEdge) return undefined
  const composed = compose(monotone, (value: string | number) => step(`${value}`))!
  return monotone.at ? composed : { ...composed, takesDigits: true }
}

/** A `reduce` that only adds to, or subtracts from, a Decimal. */
export function sumOfDecimals(
  { list, run, context, term: { origin } }: CallbackCall,
  start: Operand,
): Evaluation {
  // Without SQL it matters only where the callback throws, which any Decimal shows.
  const zero = context.sql && plain(context.sql.decimal('0'))
  const amountOf = (item: Operand): Evaluation =>
    andThen(run(item, zero ?? start), (amount) => just(withoutZero(asDecimal(amount, origin))))
  const scalar = list.sum((item) => amountOf(item).cases)
  const total: DatabaseValue = { kind: 'database', type: 'decimal', scalar }
  const sum = zero ? total : needsSql('decimal', total)
  const result =
    scalar.kind === 'aggregate' && !scalar.value
      ? just(start)
      : digitsIn(asDecimal(start, origin)) === '0'
        ? just(sum)
        : calculateDecimals('+', start, sum, origin)
  const fails = list.some((item) => amountOf(item).fails)
  return unlessFails(fails, result)
}

/** `0 + amount` as the amount. */
function withoutZero(amount: Operand): Operand {
  if (amount.kind !== 'database' || amount.scalar.kind !== 'computed') return amount
  if (amount.scalar.operation !== 'decimalAdd') return amount
  const { args } = amount.scalar
  const zero = args.findIndex((arg) => arg.kind === 'value' && arg.value === '0')
  return zero < 0 ? amount : { kind: 'database', type: 'decimal', scalar: args[1 - zero]! }
}
