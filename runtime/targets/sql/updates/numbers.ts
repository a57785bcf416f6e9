// The limits of a column come from the schema, so they stand in the text and are not bound.

import type { Scalar } from '../../../ir/filter.js'
import type { ScalarField } from '../../../ir/model.js'
import { rangeOf, skipsNumbers } from '../../../schema/capacity.js'
import { nativeTypeOf } from '../../../schema/native/native.js'
import { rangeOfNumber } from '../../../schema/ranges.js'
import type { Context } from '../context.js'
import { asItIs } from '../dialects/common.js'
import type { Storing, Wrap } from '../dialects/dialect.js'
import { raw, sql } from '../fragment.js'
import { sizeOf } from '../types/decimals.js'
import { isSurelyWithin, type QuickStoring } from './sizes.js'

const SAFE = Number.MAX_SAFE_INTEGER

/** `native` is the cast for a type that takes no plain number. */
export function storingInteger(
  context: Context,
  field: ScalarField,
  value: Scalar,
  native: Wrap = asItIs,
): QuickStoring {
  const { toBigInt, wholePart } = context.dialect
  const [min, max] = rangeOf<number | bigint>(field)
  if (value.type === 'bigint')
    return { fits: (x) => sql`${x} BETWEEN ${min} AND ${max}`, stored: asItIs }
  const stored: Wrap = field.type === 'BigInt' ? (x) => toBigInt(context, x, true) : native
  const [low, high] = [Math.max(Number(min), -SAFE), Math.min(Number(max), SAFE)]
  const hasGap = skipsNumbers(field)
  const known = rangeOfNumber(value)
  if (known.isWhole && known.min >= low && known.max <= high && !hasGap) return { stored }
  const fits: Wrap = (x) => {
    const range = hasGap
      ? sql`(${x} = ${low} OR ${x} BETWEEN ${nativeTypeOf(field).domain!.min + 1n} AND ${high})`
      : sql`${x} BETWEEN ${low} AND ${high}`
    return known.isWhole ? range : sql`${range} AND ${x} = ${wholePart(x)}`
  }
  return { fits, stored, surelyFits: isSurelyWithin(context, value, Math.min(-low, high)) }
}

/** A number stands for the decimal that JavaScript prints for it. */
export function storingDecimal({ dialect }: Context, field: ScalarField, value: Scalar): Storing {
  const { domain, quirk } = nativeTypeOf(field)
  const { scale } = domain!
  const from = value.type as 'number' | 'bigint' | 'decimal'
  if (scale === undefined) return dialect.storingDecimal({ quirk }, from)
  const [least, most] = rangeOf<string>(field)
  const [min, max] = [raw(least), raw(most)]
  const wholeDigits = most.split('.')[0]!.replace(/^0$/, '').length
  const general = dialect.storingDecimal({ quirk, limits: { min, max, wholeDigits, scale } }, from)
  if (quirk) return general
  if (from === 'decimal' && sizeOf(value)[1] <= scale) {
    return { fits: (x) => sql`${x} BETWEEN ${min} AND ${max}`, stored: asItIs }
  }
  // With up to 15 digits, a double prints as the decimal that it is nearest to.
  const isRounded = most.length <= 16 && decimalsOf(value) <= scale
  return isRounded ? { ...general, fits: (x) => sql`${x} BETWEEN ${min}e0 AND ${max}e0` } : general
}

/** The most digits after the point of a number such as `Math.round(n * 100) / 100`. */
function decimalsOf(value: Scalar): number {
  if (rangeOfNumber(value).isWhole) return 0
  if (value.kind !== 'computed' || value.operation !== 'divide') return Infinity
  const [whole, divisor] = value.args as [Scalar, Scalar]
  const zeros = divisor.kind === 'value' && /^1(0+)$/.exec(`${divisor.value}`)?.[1]
  return zeros && rangeOfNumber(whole).isWhole ? zeros.length : Infinity
}
