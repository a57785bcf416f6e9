import { DECIMAL_DIGITS } from '../../../../ir/values.js'
import { bind, sql } from '../../fragment.js'
import { asItIs, roundHalfUp } from '../common.js'
import type { Numbers, Wrap } from '../dialect.js'

/** The digits after these are dropped. */
const MAX_SCALE = 30

const toInt64: Wrap = (x) => sql`CAST(${x} AS SIGNED)`
const widened: Wrap = (x) => sql`CAST(${x} AS DECIMAL(65, 0))`

export const NUMBERS: Numbers = {
  toDouble: (x) => sql`CAST(${x} AS DOUBLE)`,
  toInt64,
  widened,
  toBigInt(_, value, isSmall) {
    if (isSmall) return widened(toInt64(value))
    // A plain cast would keep 17 digits.
    const x = sql`GREATEST(LEAST(${value}, 1e60), -1e60)`
    const high = widened(sql`TRUNCATE(${x} / 4294967296e0, 0)`)
    return sql`(${high} * 4294967296 + ${widened(sql`MOD(${x}, 4294967296e0)`)})`
  },
  exactValue(digits, isInt64) {
    if (isInt64) return toInt64(bind(digits))
    const scale = digits.split('.')[1]?.length ?? 0
    const fits = scale <= MAX_SCALE && digits.replace(/[-.]/g, '').length <= 65
    return fits ? sql`CAST(${bind(digits)} AS DECIMAL(65, ${scale}))` : undefined
  },
  shortestDecimal: (x) => sql`CAST(${x} AS DECIMAL(65, ${MAX_SCALE}))`,
  least: 'LEAST',
  greatest: 'GREATEST',
  rounded(_, rounding, x) {
    if (rounding === 'round') return roundHalfUp(x)
    return rounding === 'trunc' ? sql`TRUNCATE(${x}, 0)` : sql`${rounding}(${x})`
  },
  remainder: (_, a, b) => sql`MOD(${a}, ${b})`,
  bigintQuotient: (a, b) => widened(sql`(${a} - ${a} % ${b}) / ${b}`),
  // This can give a decimal -0, which is not equal to 0 until something is added.
  bigintRemainder: (a, b) => sql`(${a} % ${b} + 0)`,
  zeroDivisor: 'failsInWrites',
  savesCasts: true,
  integerQuotient: (a, b) => sql`(${a} DIV ${b})`,
  groupsDoublesLoosely: true,
  decimals: {
    maxScale: MAX_SCALE,
    ofTotal: asItIs,
    round: (x, places) => sql`ROUND(${x}, ${places})`,
    toPrecision: (x) => sql`ROUND(${x}, ${DECIMAL_DIGITS + MAX_SCALE} - LENGTH(TRIM(LEADING '0'
      FROM REPLACE(CAST(ABS(${x}) AS DECIMAL(65, ${MAX_SCALE})), '.', ''))))`,
  },
  wholePart: (x) => sql`floor(${x})`,
  fitsFloat: ({ limits }) =>
    limits?.single &&
    ((x) => sql`CASE WHEN abs(${x}) < 3.4028235e38 THEN CAST(${x} AS FLOAT) = ${x} END`),
  storingDecimal({ limits }, from) {
    const { min, max, wholeDigits, scale } = limits!
    const stored: Wrap = (x) => sql`CAST(${x} AS DECIMAL(65, ${scale}))`
    const isInRange: Wrap = (x) =>
      from === 'number' ? sql`abs(${x}) < 1e${wholeDigits}` : sql`${x} BETWEEN ${min} AND ${max}`
    return { fits: (x) => sql`CASE WHEN ${isInRange(x)} THEN ${stored(x)} = ${x} END`, stored }
  },
}
