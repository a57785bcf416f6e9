import type { ValueType } from '../../../../ir/filter.js'
import { refuse, share, type Context } from '../../template/context.js'

export function toDouble({ dialect }: Context, sql: string): string {
  if (dialect === 'postgresql') return `${sql}::float8`
  return `CAST(${sql} AS ${dialect === 'mysql' ? 'DOUBLE' : 'REAL'})`
}

/** A whole number that fits 64 bits, in the database's type for those. */
export function toInt64({ dialect }: Context, sql: string): string {
  if (dialect === 'postgresql') return `${sql}::int8`
  return `CAST(${sql} AS ${dialect === 'mysql' ? 'SIGNED' : 'INTEGER'})`
}

/** An integer in the widest exact type that the database has. */
export function widened({ dialect }: Context, sql: string): string {
  if (dialect === 'sqlite') return sql
  return dialect === 'mysql' ? `CAST(${sql} AS DECIMAL(65, 0))` : `${sql}::numeric`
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
export function binaryParts(sql: string): string {
  const exponent = '((bits >> 52) & 2047)'
  const mantissa = `(bits & 4503599627370495) + LEAST(${exponent}, 1) * 4503599627370496`
  return (
    `(SELECT (${mantissa}) * ((bits >> 63) | 1) AS m, GREATEST(${exponent}, 1) - 1075 AS e FROM ` +
    `(SELECT ('x' || encode(float8send(${sql}), 'hex'))::bit(64)::int8 AS bits OFFSET 0) AS raw)`
  )
}

/** A stored whole number or a total, in the form that computations of its type use. */
export function ofType(context: Context, type: ValueType, sql: string): string {
  if (type === 'decimal') {
    requireExactDecimals(context)
    return context.dialect === 'mysql' ? sql : widened(context, sql)
  }
  return type === 'bigint' ? widened(context, sql) : toDouble(context, sql)
}

export function requireExactDecimals(context: Context): void {
  if (context.dialect !== 'sqlite') return
  refuse(
    context,
    'SQLite holds a Decimal as a double, so it cannot add or multiply two of them exactly.',
    'Call toNumber() on each, and calculate with the numbers.',
  )
}
