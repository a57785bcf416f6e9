import type { Range } from '../../../../schema/ranges.js'
import { newAlias, share, type Context } from '../../template/context.js'
import { binaryParts, widened } from './casts.js'

export type Rounding = 'floor' | 'ceil' | 'round' | 'trunc'

/** Every double from here up is whole. */
const WHOLE = 2 ** 52

/** Adding a half at once would round 0.49999999999999994 up, and so an odd number above 2^52. */
const plusHalf = (x: string): string => `${x} + 0.4999999999999999e0 + 1.1102230246251565e-16`

/** 2^-53, for SQLite, which may not read digits to the last bit. */
const TINY = `1.0 / ${2 * WHOLE}`

const integer = (x: string): string => `CAST(${x} AS INTEGER)`

/** For SQLite: the forms that name their argument once, and the least number that each can take. */
const IF_POSITIVE: Record<Rounding, readonly [least: number, write: (x: string) => string]> = {
  floor: [0, integer],
  // The product is the double below the number.
  ceil: [1e-9, (x) => `(${integer(`${x} * (1 - ${TINY})`)} + 1)`],
  round: [0, (x) => integer(`${x} + (0.5 - ${TINY}) + ${TINY}`)],
  trunc: [1 - WHOLE, integer],
}

/** On SQLite the result may be an integer. */
export function rounded(context: Context, rounding: Rounding, sql: string, range: Range): string {
  if (context.dialect !== 'sqlite') {
    if (rounding === 'round') return `floor(${plusHalf(sql)})`
    const isTruncate = rounding === 'trunc' && context.dialect === 'mysql'
    return isTruncate ? `TRUNCATE(${sql}, 0)` : `${rounding}(${sql})`
  }
  // libSQL is built without the math functions.
  const [least, simple] = IF_POSITIVE[rounding]
  if (range.min >= least && range.max < WHOLE) return simple(sql)
  return share(context, sql, (x) => {
    const whole = integer(x)
    const step = {
      floor: ` - (${x} < ${whole})`,
      ceil: ` + (${x} > ${whole})`,
      round: ` + (${x} - ${whole} >= 0.5) - (${x} - ${whole} < -0.5)`,
      trunc: '',
    }[rounding]
    const quick = step && ` WHEN ${x} BETWEEN ${least} AND ${WHOLE - 1} THEN ${simple(x)}`
    return `CASE${quick} WHEN abs(${x}) < ${WHOLE} THEN ${whole}${step} ELSE ${x} END`
  })
}

/** `%` on doubles, which is exact. With `small`, both are whole and fit 64 bits. */
export function remainder(context: Context, a: string, b: string, small: boolean): string {
  const divisor = `NULLIF(${b}, 0)`
  if (context.dialect === 'mysql') return `MOD(${a}, ${divisor})`
  const alias = newAlias(context)
  if (context.dialect === 'sqlite') {
    if (small) return `CAST(${a} % ${divisor} AS REAL)`
    // Long division in binary, in which no step rounds. It ends at once where the integers' % will do.
    const isInteger = (x: string): string => `${x} = CAST(${x} AS INTEGER)`
    const start = `CASE WHEN ${isInteger('a')} AND ${isInteger('b')} THEN CAST(a % b AS REAL) ELSE a END`
    return (
      `(WITH RECURSIVE ${alias}(a, b, r, d) AS (SELECT a, abs(b), abs(${start}), abs(b) FROM (SELECT ${a} AS a, ${divisor} AS b) ` +
      `UNION ALL SELECT a, b, CASE WHEN r >= d AND r < 2 * d THEN r - d ELSE r END, ` +
      `CASE WHEN r >= 2 * d THEN 2 * d ELSE d / 2 END FROM ${alias} WHERE r >= b AND r < 9e999) ` +
      `SELECT CASE WHEN a < 0 THEN -r ELSE r END FROM ${alias} WHERE r < b)`
    )
  }
  if (small) return `(${a}::int8 % ${divisor}::int8)::float8`
  // PostgreSQL has no % for doubles, so both become whole multiples of the smaller one's unit.
  const unit = 'LEAST(a.e, b.e)'
  const scaled = (side: string): string =>
    `${side}.m * trunc(2::numeric ^ (${side}.e - ${unit})::numeric)`
  return (
    `(SELECT mod(${scaled('a')}, ${scaled('b')})::float8 * 2::float8 ^ ${unit} ` +
    `FROM ${binaryParts(a)} AS a, ${binaryParts(divisor)} AS b)`
  )
}

/** `/` on bigints, which drops the fraction. */
export function wholeQuotient(context: Context, a: string, b: string): string {
  const divisor = `NULLIF(${b}, 0)`
  switch (context.dialect) {
    case 'postgresql':
      return `div(${a}, ${divisor})`
    case 'sqlite':
      return `(${a} / ${divisor})`
    case 'mysql':
      return widened(context, `(${a} - ${a} % ${divisor}) / ${divisor}`)
  }
}

/** `%` on bigints. */
export function wholeRemainder({ dialect }: Context, a: string, b: string): string {
  // MariaDB can give a decimal -0 here, which is not equal to 0 until something is added.
  return `(${a} % NULLIF(${b}, 0)${dialect === 'mysql' ? ' + 0' : ''})`
}
