// A product with `2 ** n` passes the largest double for ordinary values of an `Int`. JavaScript then
// gives an infinity, and most databases fail. Beside a far smaller number, a huge one compares alike.

import type { Scalar } from '../../../ir/filter.js'
import { rangeOfNumber, sizeOfRange } from '../../../schema/ranges.js'
import { share, type Context } from '../context.js'
import { sql } from '../fragment.js'
import type { Writer } from './writer.js'

/** So far below the cap that adding it leaves a capped product as it is. */
const isModest = (value: Scalar): boolean => sizeOfRange(rangeOfNumber(value)) < 1e280

/** `value`, or one that is in the same order with `other` and whose last product cannot overflow. */
export function cappedBeside({ dialect }: Context, value: Scalar, other: Scalar): Scalar {
  return !dialect.overflowsToInfinity && isModest(other) && hasPower(value) ? capped(value) : value
}

function hasPower(value: Scalar): boolean {
  if (value.kind === 'cases') {
    return hasPower(value.otherwise) || value.arms.some((arm) => hasPower(arm.value))
  }
  if (value.kind !== 'computed' || value.type !== 'number') return false
  return value.operation === 'powerOfTwo' || value.args.some(hasPower)
}

/** Goes down only through operations that cannot bring a huge number back among the modest ones. */
function capped(value: Scalar): Scalar {
  if (value.kind === 'cases') {
    const arms = value.arms.map((arm) => ({ ...arm, value: capped(arm.value) }))
    return { ...value, arms, otherwise: capped(value.otherwise) }
  }
  if (value.kind !== 'computed') return value
  const { operation, args } = value
  if (operation === 'multiply') {
    return hasPower(value) ? { ...value, operation: 'cappedMultiply' } : value
  }
  const shifts = (operation === 'add' || operation === 'subtract') && args.some(isModest)
  const passesOn = shifts || operation === 'min' || operation === 'max' || operation === 'abs'
  return passesOn ? { ...value, args: args.map(capped) } : value
}

export const cappedMultiply: Writer = (context, { arg }) =>
  share(context, arg(0), (a) =>
    share(context, arg(1), (b) => {
      const room = sql`1e300 / ${context.dialect.greatest}(abs(${b}), 1)`
      return sql`CASE WHEN abs(${b}) > 1 AND abs(${a}) > ${room}
        THEN sign(${a}) * sign(${b}) * 1e300 ELSE ${a} * ${b} END`
    }),
  )
