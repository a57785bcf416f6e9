import type { Origin } from '../../../ir/error.js'
import { andThen, boolean, just, known, plain, rowsWhere, THROWS } from '../../cases/cases.js'
import { compose, compute } from '../../cases/database-value.js'
import { typeOf } from '../../cases/inspect.js'
import type { DatabaseValue, Evaluation } from '../../cases/operand.js'
import { compareNumber } from '../../compare/same-type.js'
import {
  answerByType,
  refuseBuiltin,
  runBuiltin,
  type BuiltinCall,
  type BuiltinFunction,
  type Table,
} from '../table.js'
import { toStringMethod } from '../text/convert.js'
import { calculate } from './arithmetic.js'
import { asNumeric, type Numeric } from './convert.js'
import { extreme, round, type Rounding } from './math.js'
import { power, squareRoot } from './power.js'
import { bySign } from './sign.js'

/** Numbers and bigints. Their operators are in `arithmetic.ts`. */
export const NUMBER = {
  methods: { toString: toStringMethod },
  builtins: {
    Number: onNumber(convert),
    BigInt: onNumber(convert),
    'Number.isInteger': isInteger,
    'Number.isFinite': answerByType,
    'Number.isNaN': answerByType,
    'Math.abs': rounding('abs'),
    'Math.floor': rounding('floor'),
    'Math.ceil': rounding('ceil'),
    'Math.round': rounding('round'),
    'Math.trunc': rounding('trunc'),
    'Math.sqrt': onDouble(squareRoot),
    'Math.sign': onDouble((number, origin) => bySign(number, Math.sign, origin)),
    'Math.pow': pow,
    'Math.min': picking('min', Infinity),
    'Math.max': picking('max', -Infinity),
  },
} satisfies Table

/** A global function that first turns its argument into a number. */
function onNumber(next: (number: DatabaseValue, call: BuiltinCall) => Evaluation): BuiltinFunction {
  return (call) =>
    asNumeric(call.args[0], call.origin, (number) =>
      number.kind === 'known' ? runBuiltin(call.name, [number.value]) : next(number, call),
    )
}

/** `Number()` or `BigInt()`. Only a whole number becomes a bigint without a throw. */
function convert(number: DatabaseValue, call: BuiltinCall): Evaluation {
  const isBig = call.name === 'BigInt'
  const type = isBig ? 'bigint' : 'number'
  if (number.type === type) return just(number)
  if (isBig && !number.whole) return refuseBuiltin(call)
  const monotone = compose(number.monotone, isBig ? BigInt : Number)
  return just({ ...compute(type, isBig ? 'toBigInt' : 'toNumber', number), monotone })
}

function isInteger({ args: [number], origin }: BuiltinCall): Evaluation {
  if (number.kind !== 'database' || number.type !== 'number') return known(false)
  if (number.whole) return known(true)
  const fraction = calculate('%', number, plain(1), origin)
  return boolean(
    rowsWhere(fraction, (rest) => compareNumber(rest as DatabaseValue, '===', 0, origin)),
  )
}

/** A function of `Math`, which throws on a bigint. */
function onDouble(
  next: (number: DatabaseValue, origin: Origin | undefined) => Evaluation,
): BuiltinFunction {
  return onNumber((number, { origin }) =>
    number.type === 'bigint' ? THROWS : next(number, origin),
  )
}

function rounding(name: Rounding): BuiltinFunction {
  return onDouble((number, origin) => round(name, number, origin))
}

function pow({ name, args: [first, second = plain(NaN)], origin }: BuiltinCall): Evaluation {
  const raise = (base: Numeric, exponent: Numeric): Evaluation => {
    if (typeOf(base) === 'bigint' || typeOf(exponent) === 'bigint') return THROWS
    return base.kind === 'known' && exponent.kind === 'known'
      ? runBuiltin(name, [base.value, exponent.value])
      : power(base, exponent, origin)
  }
  return asNumeric(first, origin, (a) => asNumeric(second, origin, (b) => raise(a, b)))
}

function picking(which: 'min' | 'max', start: number): BuiltinFunction {
  return ({ name, args, origin }) => {
    const pick = (a: Numeric, b: Numeric): Evaluation => {
      if (a.kind === 'known' && b.kind === 'known') return runBuiltin(name, [a.value, b.value])
      return typeOf(a) === 'bigint' || typeOf(b) === 'bigint' ? THROWS : extreme(which, a, b)
    }
    return args.reduce(
      (best, next) => andThen(best, (a) => asNumeric(next, origin, (b) => pick(a as Numeric, b))),
      known(start),
    )
  }
}
