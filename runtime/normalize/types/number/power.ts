import type { Origin } from '../../../ir/error.js'
import type { Refused } from '../../../ir/filter.js'
import { refusal } from '../../../ir/filters/logic.js'
import { andThen, either, just, known, plain, THROWS } from '../../cases/cases.js'
import { compose, compute } from '../../cases/database-value.js'
import type { DatabaseValue, Evaluation } from '../../cases/operand.js'
import { compareNumber } from '../../compare/same-type.js'
import { calculate, typeOfNumeric } from './arithmetic.js'
import type { Numeric } from './convert.js'

// Engines round a power in their own ways, so a database works out only those that need no
// rounding or that IEEE 754 defines: squares, square roots and powers of two. Any other power of
// a whole column can still be compared with a plain value, by finding the boundary in JavaScript.

const MAX_BIGINT_EXPONENT = 8n
/** Nearer to 1 than this, rounding could put two powers of a base out of order. */
const MIN_GROWTH = 1e-6

export function squareRoot(number: DatabaseValue, origin: Origin | undefined): Evaluation {
  const monotone = compose(number.monotone, (value: number) => Math.sqrt(Math.max(0, value)))
  const root = just({ ...compute('number', 'sqrt', number), monotone })
  return either(compareNumber(number, '<', 0, origin), known(NaN), root)
}

/** `base ** exponent`, where at least one side is in the database. */
export function power(base: Numeric, exponent: Numeric, origin: Origin | undefined): Evaluation {
  if (typeOfNumeric(base) !== typeOfNumeric(exponent)) return THROWS
  const isBig = typeOfNumeric(base) === 'bigint'
  let result: Evaluation | undefined
  if (base.kind === 'database' && exponent.kind === 'known') {
    result = isBig
      ? bigintPower(base, exponent.value as bigint, origin)
      : withExponent(base, exponent.value as number, origin)
  } else if (base.kind === 'known' && exponent.kind === 'database' && !isBig) {
    result = withBase(base.value as number, exponent, origin)
  }
  return result ?? just(inexact(origin))
}

function inexact(origin: Origin | undefined): Refused {
  return refusal(
    origin,
    'The database cannot work out this ** or Math.pow() just as JavaScript does.',
    'Use x ** 2, x ** 0.5 or 2 ** n. Other powers of an Int can be compared with a plain value.',
  )
}

function bigintPower(
  base: DatabaseValue,
  exponent: bigint,
  origin: Origin | undefined,
): Evaluation | undefined {
  if (exponent > MAX_BIGINT_EXPONENT) return undefined
  if (exponent <= 0n) return exponent < 0n ? THROWS : known(1n)
  let result = just(base)
  for (let count = 1n; count < exponent; count++) {
    result = andThen(result, (product) => calculate('*', product as Numeric, base, origin))
  }
  return result
}

function withExponent(
  base: DatabaseValue,
  exponent: number,
  origin: Origin | undefined,
): Evaluation | undefined {
  if (exponent === 0 || Number.isNaN(exponent)) return known(1 ** exponent)
  if (exponent === 1) return just(base)
  if (exponent === 0.5) {
    // Unlike Math.sqrt, this gives 0 for -0.
    return andThen(squareRoot(base, origin), (root) =>
      root.kind === 'database' ? calculate('+', root, plain(0), origin) : just(root),
    )
  }
  const isSquare = exponent === 2
  const isInOrder = base.whole && base.monotone && Number.isInteger(exponent) && exponent > 0
  if (!isSquare && !isInOrder) return undefined
  const scalar = isSquare ? compute('number', 'multiply', base, base).scalar : inexact(origin)
  const result: DatabaseValue = { kind: 'database', type: 'number', scalar }
  if (!base.monotone) return just(result)
  // Each side of zero is monotone on its own.
  const side = (limit: typeof Math.max): Evaluation => {
    const monotone = compose(base.monotone, (value: number) => limit(0, value) ** exponent)
    return isSquare ? just({ ...result, monotone }) : finite({ ...result, monotone }, origin)
  }
  return either(compareNumber(base, '<', 0, origin), side(Math.min), side(Math.max))
}

function withBase(
  base: number,
  exponent: DatabaseValue,
  origin: Origin | undefined,
): Evaluation | undefined {
  if (base === 1) return known(1)
  const isInOrder = base > 0 && base < Infinity && Math.abs(base - 1) > MIN_GROWTH
  if (!exponent.whole || !isInOrder) return undefined
  const monotone = compose(exponent.monotone, (value: number) => base ** value)
  if (base !== 2) {
    return (
      monotone &&
      finite({ kind: 'database', type: 'number', scalar: inexact(origin), monotone }, origin)
    )
  }
  const result = just({ ...compute('number', 'powerOfTwo', exponent), monotone })
  return either(compareNumber(exponent, '>', 1023, origin), known(Infinity), result)
}

/** A database value is never infinite, so the rows that overflow get cases of their own. */
function finite(number: DatabaseValue, origin: Origin | undefined): Evaluation {
  return [Infinity, -Infinity].reduce(
    (rest, limit) => either(compareNumber(number, '===', limit, origin), known(limit), rest),
    just(number),
  )
}
