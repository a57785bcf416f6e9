import { DECIMAL_DIGITS } from '../../../../ir/values.js'
import { bind, sql, subquery, type Sql } from '../../fragment.js'
import { roundHalfUp } from '../common.js'
import type { Numbers, Wrap } from '../dialect.js'

const widened: Wrap = (x) => sql`${x}::numeric`
/** A plain cast would keep 15 digits. */
const shortestDecimal: Wrap = (x) => sql`${x}::text::numeric`

export const NUMBERS: Numbers = {
  toDouble: (x) => sql`${x}::float8`,
  toInt64: (x) => sql`${x}::int8`,
  widened,
  toBigInt(_, x, isSmall) {
    if (isSmall) return sql`${x}::int8::numeric`
    return subquery`SELECT div(m * 2::numeric ^ GREATEST(e, 0)::numeric,
      2::numeric ^ GREATEST(-e, 0)::numeric) FROM ${binaryParts(x)} AS parts`
  },
  exactValue: (digits, isInt64) => sql`${bind(digits)}::${isInt64 ? 'int8' : 'numeric'}`,
  shortestDecimal,
  least: 'LEAST',
  greatest: 'GREATEST',
  rounded: (_, rounding, x) => (rounding === 'round' ? roundHalfUp(x) : sql`${rounding}(${x})`),
  remainder(_, a, b, areSmall) {
    if (areSmall) return sql`(${a}::int8 % ${b}::int8)::float8`
    // There is no % for doubles, so both become whole multiples of the smaller one's unit.
    const unit = sql`LEAST(a.e, b.e)`
    const scaled = (side: 'a' | 'b'): Sql =>
      sql`${side}.m * trunc(2::numeric ^ (${side}.e - ${unit})::numeric)`
    return subquery`SELECT mod(${scaled('a')}, ${scaled('b')})::float8 * 2::float8 ^ ${unit}
      FROM ${binaryParts(a)} AS a, ${binaryParts(b)} AS b`
  },
  bigintQuotient: (a, b) => sql`div(${a}, ${b})`,
  bigintRemainder: (a, b) => sql`(${a} % ${b})`,
  zeroDivisor: 'fails',
  sumsToMinusZero: true,
  decimals: {
    maxScale: Infinity,
    ofTotal: widened,
    round: (x, places) => sql`round(${x}::numeric, ${places}::int4)`,
    toPrecision: (x) => sql`round(${x}::numeric, ${DECIMAL_DIGITS} + scale(${x})
      - length(ltrim(replace(abs(${x})::text, '.', ''), '0')))`,
  },
  wholePart: (x) => sql`floor(${x})`,
  fitsFloat({ quirk }) {
    if (quirk !== 'single') return undefined
    return (x) => sql`CASE WHEN (${x} = 0 OR abs(${x}) BETWEEN 1e-45 AND 3.4028235e38)
      THEN ${x}::float4::text::float8 = ${x} END`
  },
  storingDecimal({ quirk, limits }, from) {
    const exact = from === 'number' ? shortestDecimal : widened
    const stored: Wrap = (x) => sql`${exact(x)}${quirk === 'money' ? '::money' : ''}`
    if (!limits) return { stored }
    const fits: Wrap = (x) => sql`${exact(x)} BETWEEN ${limits.min} AND ${limits.max}
      AND ${exact(x)} = round(${exact(x)}, ${limits.scale})`
    return { fits, stored }
  },
}

/** One row in which the double equals m * 2^e, read from its bits. */
function binaryParts(x: Sql): Sql {
  const exponent = sql`((bits >> 52) & 2047)`
  const mantissa = sql`(bits & 4503599627370495) + LEAST(${exponent}, 1) * 4503599627370496`
  const bits = subquery`SELECT ('x' || encode(float8send(${x}), 'hex'))::bit(64)::int8 AS bits OFFSET 0`
  return subquery`SELECT (${mantissa}) * ((bits >> 63) | 1) AS m,
    GREATEST(${exponent}, 1) - 1075 AS e FROM ${bits} AS raw`
}
