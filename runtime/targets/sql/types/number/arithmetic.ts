import { newAlias, share, type Context } from '../../template/context.js'
import { binaryParts, widened } from './casts.js'

export type Rounding = 'floor' | 'ceil' | 'round' | 'trunc'

/** On SQLite the result may be an integer. */
export function rounded(context: Context, rounding: Rounding, sql: string): string {
  const { dialect } = context
  if (dialect === 'sqlite') {
    // libSQL is built without the math functions. Every double from 2^52 up is whole.
    return share(context, sql, (x) => {
      const whole = `CAST(${x} AS INTEGER)`
      const step = {
        floor: ` - (${x} < ${whole})`,
        ceil: ` + (${x} > ${whole})`,
        round: ` + (${x} - ${whole} >= 0.5) - (${x} - ${whole} < -0.5)`,
        trunc: '',
      }[rounding]
      // Most numbers are positive, and are then named only twice.
      const [least, simple] = {
        floor: [0, x],
        // The double below it.
        ceil: [1, `${x} * (1 - 1.0 / 9007199254740992)`],
        // From a half up, adding another never rounds up to the next whole number.
        round: [0.5, `${x} + 0.5`],
        trunc: [],
      }[rounding]
      const quick = simple
        ? ` WHEN ${x} BETWEEN ${least} AND 4503599627370495 THEN CAST(${simple} AS INTEGER)${rounding === 'ceil' ? ' + 1' : ''}`
        : ''
      return `CASE${quick} WHEN abs(${x}) < 4503599627370496 THEN ${whole}${step} ELSE ${x} END`
    })
  }
  if (rounding === 'round') {
    // Adding a half at once would round 0.49999999999999994 up, and so an odd number above 2^52.
    const [most, rest] = [0.5 - 2 ** -53, 2 ** -53].map((it) => it.toExponential())
    return `floor(${sql} + ${most} + ${rest})`
  }
  return rounding === 'trunc' && dialect === 'mysql' ? `TRUNCATE(${sql}, 0)` : `${rounding}(${sql})`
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
