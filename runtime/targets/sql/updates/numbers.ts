import type { Scalar } from '../../../ir/filter.js'
import type { ScalarField } from '../../../ir/model.js'
import { rangeOf, skipsNumbers } from '../../../schema/capacity.js'
import { nativeTypeOf } from '../../../schema/native/native.js'
import { rangeOfNumber } from '../../../schema/ranges.js'
import type { Context } from '../template/context.js'
import { toBigInt } from '../types/number/casts.js'
import { sizeOf } from '../types/number/decimals.js'
import { isSurelyWithin, type Shortcut } from './sizes.js'

type Sql = (value: string) => string

/** How a value, in the form that computations use, goes into a column. */
export interface Storing {
  /** True where the column can hold it. Absent if it always can. */
  readonly fits?: Sql | undefined
  /** A condition on the row that is enough for that, and does not work the value out. */
  readonly surelyFits?: Shortcut | undefined
  readonly stored: Sql
}

const SAFE = Number.MAX_SAFE_INTEGER
const asItIs: Sql = (x) => x

/** The limits come from the schema, so they stand in the text. */
export function storingNumber(context: Context, field: ScalarField, value: Scalar): Storing {
  if (field.type === 'Float') return storingFloat(context, field)
  return (field.type === 'Decimal' ? storingDecimal : storingInteger)(context, field, value)
}

function storingInteger(context: Context, field: ScalarField, value: Scalar): Storing {
  const { domain, quirk } = nativeTypeOf(field)
  const [min, max] = rangeOf<number | bigint>(field)
  if (value.type === 'bigint') {
    return { fits: (x) => `${x} BETWEEN ${min} AND ${max}`, stored: asItIs }
  }
  const stored: Sql =
    quirk === 'oid'
      ? (x) => `${x}::int8::oid`
      : field.type === 'BigInt'
        ? (x) => toBigInt(context, x, true)
        : asItIs
  const [low, high] = [Math.max(Number(min), -SAFE), Math.min(Number(max), SAFE)]
  const hasGap = skipsNumbers(field)
  const known = rangeOfNumber(value)
  if (known.isWhole && known.min >= low && known.max <= high && !hasGap) return { stored }
  const fits: Sql = (x) => {
    const range = hasGap
      ? `(${x} = ${low} OR ${x} BETWEEN ${domain!.min + 1n} AND ${high})`
      : `${x} BETWEEN ${low} AND ${high}`
    if (known.isWhole) return range
    return `${range} AND ${x} = ${context.dialect === 'sqlite' ? `CAST(${x} AS INTEGER)` : `floor(${x})`}`
  }
  return { fits, stored, surelyFits: isSurelyWithin(context, value, Math.min(-low, high)) }
}

function storingFloat({ dialect }: Context, field: ScalarField): Storing {
  const { quirk, limits } = nativeTypeOf(field)
  if (quirk === 'single') {
    const isInRange: Sql = (x) => `(${x} = 0 OR abs(${x}) BETWEEN 1e-45 AND 3.4028235e38)`
    const fits: Sql = (x) => `CASE WHEN ${isInRange(x)} THEN ${x}::float4::text::float8 = ${x} END`
    return { fits, stored: asItIs }
  }
  if (limits?.single) {
    const fits: Sql = (x) =>
      `CASE WHEN abs(${x}) < 3.4028235e38 THEN CAST(${x} AS FLOAT) = ${x} END`
    return { fits, stored: asItIs }
  }
  // The others fail where a double overflows.
  return { fits: dialect === 'sqlite' ? (x) => `abs(${x}) < 9e999` : undefined, stored: asItIs }
}

/** A number stands for the decimal that JavaScript prints for it. */
function storingDecimal({ dialect }: Context, field: ScalarField, value: Scalar): Storing {
  const { type } = value
  const { domain, quirk } = nativeTypeOf(field)
  const { scale } = domain!
  const [min, max] = scale === undefined ? [] : rangeOf<string>(field)
  const isShort = scale !== undefined && type === 'decimal' && sizeOf(value)[1] <= scale
  if (isShort && !quirk) return { fits: (x) => `${x} BETWEEN ${min} AND ${max}`, stored: asItIs }
  // With up to 15 digits, a double prints as the decimal that it is nearest to.
  const isRounded = !quirk && max !== undefined && max.length <= 16 && decimalsOf(value) <= scale!
  const ifRounded: Sql | false = isRounded && ((x) => `${x} BETWEEN ${min}e0 AND ${max}e0`)
  switch (dialect) {
    case 'sqlite': {
      const limit = type === 'bigint' ? SAFE + 1 : '9e999'
      return { fits: (x) => `${x} > -${limit} AND ${x} < ${limit}`, stored: asItIs }
    }
    case 'postgresql': {
      // A plain cast would keep 15 digits.
      const exact: Sql = (x) => (type === 'number' ? `${x}::text::numeric` : `${x}::numeric`)
      const fits: Sql = (x) =>
        `${exact(x)} BETWEEN ${min} AND ${max} AND ${exact(x)} = round(${exact(x)}, ${scale})`
      const stored: Sql = (x) => exact(x) + (quirk === 'money' ? '::money' : '')
      return { fits: scale === undefined ? undefined : ifRounded || fits, stored }
    }
    case 'mysql': {
      const stored: Sql = (x) => `CAST(${x} AS DECIMAL(65, ${scale}))`
      const power = `1e${max!.split('.')[0]!.replace(/^0$/, '').length}`
      const isInRange: Sql = (x) =>
        type === 'number' ? `abs(${x}) < ${power}` : `${x} BETWEEN ${min} AND ${max}`
      const fits: Sql = (x) => `CASE WHEN ${isInRange(x)} THEN ${stored(x)} = ${x} END`
      return { fits: ifRounded || fits, stored }
    }
  }
}

/** The most digits after the point of a number such as `Math.round(n * 100) / 100`. */
function decimalsOf(value: Scalar): number {
  if (rangeOfNumber(value).isWhole) return 0
  if (value.kind !== 'computed' || value.operation !== 'divide') return Infinity
  const [whole, divisor] = value.args as [Scalar, Scalar]
  const zeros = divisor.kind === 'value' && /^1(0+)$/.exec(`${divisor.value}`)?.[1]
  return zeros && rangeOfNumber(whole).isWhole ? zeros.length : Infinity
}
