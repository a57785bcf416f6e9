import type { Scalar } from '../../../../ir/filter.js'
import { bind, newAlias, refuse, share, type Context } from '../../template/context.js'
import { fieldOf } from '../../tables/rows.js'

const INT64 = 2n ** 63n

export function toDouble({ dialect }: Context, sql: string): string {
  if (dialect === 'postgresql') return `${sql}::float8`
  return `CAST(${sql} AS ${dialect === 'mysql' ? 'DOUBLE' : 'REAL'})`
}

/** An integer in the widest exact type that the database has. */
export function widened({ dialect }: Context, sql: string): string {
  if (dialect === 'sqlite') return sql
  return dialect === 'mysql' ? `CAST(${sql} AS DECIMAL(65, 0))` : `${sql}::numeric`
}

export function fitsInt64(value: bigint): boolean {
  return value >= -INT64 && value < INT64
}

/** A bigint, or a decimal's digits. It is bound as text, which no driver rounds. */
export function exactValue(context: Context, digits: string): string {
  const [whole = '', fraction = ''] = digits.split('.')
  const isInt64 = fraction === '' && fitsInt64(BigInt(whole))
  switch (context.dialect) {
    case 'postgresql':
      return `${bind(context, digits)}::${isInt64 ? 'int8' : 'numeric'}`
    case 'sqlite':
      if (isInt64) return `CAST(${bind(context, digits)} AS INTEGER)`
      if (isShortestDouble(digits)) return bind(context, Number(digits))
      break
    case 'mysql':
      if (isInt64) return `CAST(${bind(context, digits)} AS SIGNED)`
      if (fraction.length <= 30 && whole.replace('-', '').length + fraction.length <= 65) {
        return `CAST(${bind(context, digits)} AS DECIMAL(65, ${fraction.length}))`
      }
  }
  return tooPrecise(context, digits)
}

export function tooPrecise(context: Context, digits: string): never {
  return refuse(
    context,
    `The database has no type that holds ${digits} exactly.`,
    'Use a value with fewer digits.',
  )
}

/** Whether a decimal that SQLite stores as a double is read back with these digits. */
export function isShortestDouble(digits: string): boolean {
  const significant = (text: string): string => text.replace(/e.*|\D/g, '').replace(/^0+|0+$/g, '')
  return significant(Number(digits).toExponential()) === significant(digits)
}

/** The most that a number can be in size, if it is known to be whole. Otherwise Infinity. */
export function wholeBound(scalar: Scalar): number {
  let bound = bounds.get(scalar)
  if (bound === undefined) bounds.set(scalar, (bound = findBound(scalar)))
  return bound
}

const bounds = new WeakMap<Scalar, number>()

function findBound(scalar: Scalar): number {
  switch (scalar.kind) {
    case 'value':
      return Number.isInteger(scalar.value) ? Math.abs(scalar.value as number) : Infinity
    case 'column': {
      const field = fieldOf(scalar)
      return field?.kind === 'scalar' && field.type === 'Int' ? 2 ** 32 : Infinity
    }
    case 'aggregate':
      return scalar.value ? wholeBound(scalar.value) * 2 ** 28 : 2 ** 40
    case 'cases':
      return scalar.arms.reduce(
        (most, arm) => Math.max(most, wholeBound(arm.value)),
        wholeBound(scalar.otherwise),
      )
    case 'computed': {
      const [first, second] = scalar.args as [Scalar, Scalar]
      if (first.type === 'string') return 2 ** 32
      if (first.type === 'date') return scalar.operation === 'time' ? 8.64e15 : 2 ** 20
      if (first.type !== 'number' || scalar.operation === 'divide') return Infinity
      if (!second) return wholeBound(first)
      const [a, b] = [wholeBound(first), wholeBound(second)]
      return scalar.operation === 'multiply' ? Math.max(a, 1) * Math.max(b, 1) : a + b
    }
  }
}

export function isSmallWhole(scalar: Scalar): boolean {
  return wholeBound(scalar) < 2 ** 62
}

export type Rounding = 'floor' | 'ceil' | 'round' | 'trunc'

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
      return `CASE WHEN abs(${x}) < 4503599627370496 THEN CAST(${whole}${step} AS REAL) ELSE ${x} END`
    })
  }
  if (rounding === 'round') {
    // Adding a half first would round 0.49999999999999994 up.
    return share(
      context,
      sql,
      (x) => `(floor(${x}) + CASE WHEN ${x} - floor(${x}) >= 0.5 THEN 1 ELSE 0 END)`,
    )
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
    // Long division in binary, in which no step rounds.
    return (
      `(WITH RECURSIVE ${alias}(a, b, r, d) AS (SELECT a, abs(b), abs(a), abs(b) FROM (SELECT ${a} AS a, ${divisor} AS b) ` +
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

/** A whole double as an exact integer. A plain cast would keep 15 to 17 digits. */
export function toBigInt(context: Context, sql: string, small: boolean): string {
  switch (context.dialect) {
    case 'postgresql':
      if (small) return `${sql}::int8::numeric`
      return (
        `(SELECT div(m * 2::numeric ^ GREATEST(e, 0)::numeric, 2::numeric ^ GREATEST(-e, 0)::numeric) ` +
        `FROM ${binaryParts(sql)} AS parts)`
      )
    case 'sqlite':
      if (small) return `CAST(${sql} AS INTEGER)`
      return share(
        context,
        sql,
        (x) =>
          `CASE WHEN ${x} = CAST(${x} AS INTEGER) OR abs(${x}) < 1e18 THEN CAST(${x} AS INTEGER) ELSE ${x} END`,
      )
    case 'mysql': {
      if (small) return widened(context, `CAST(${sql} AS SIGNED)`)
      const x = `GREATEST(LEAST(${sql}, 1e60), -1e60)`
      const high = widened(context, `TRUNCATE(${x} / 4294967296e0, 0)`)
      return `(${high} * 4294967296 + ${widened(context, `MOD(${x}, 4294967296e0)`)})`
    }
  }
}

/** One row in which the double equals m * 2^e, read from its bits. */
function binaryParts(sql: string): string {
  const exponent = '((bits >> 52) & 2047)'
  const mantissa = `(bits & 4503599627370495) + LEAST(${exponent}, 1) * 4503599627370496`
  return (
    `(SELECT (${mantissa}) * ((bits >> 63) | 1) AS m, GREATEST(${exponent}, 1) - 1075 AS e FROM ` +
    `(SELECT ('x' || encode(float8send(${sql}), 'hex'))::bit(64)::int8 AS bits OFFSET 0) AS raw)`
  )
}

/**
 * SQLite turns an integer that overflows into a double. That is `enough` for a comparison with a
 * 64-bit integer, once it is pushed clear of their range. For any other use the statement fails
 * with SQLite's "integer overflow", since the digits are lost.
 */
export function checkOverflow(context: Context, sql: string, enough: boolean): string {
  if (context.dialect !== 'sqlite') return sql
  return share(context, sql, (x) => {
    const overflowed = enough ? `${x} * 2` : 'abs(-9223372036854775807 - 1)'
    return `CASE typeof(${x}) WHEN 'real' THEN ${overflowed} ELSE ${x} END`
  })
}
