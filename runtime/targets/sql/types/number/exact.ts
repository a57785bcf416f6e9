import type { Computed } from '../../../../ir/filter.js'
import { bind, refuse, share, type Context } from '../../template/context.js'
import { isSmallWhole } from './bounds.js'

const INT64 = 2n ** 63n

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

export function canOverflow({ type, operation, args }: Computed): boolean {
  if (type !== 'bigint' || operation === 'remainder') return false
  return operation !== 'toBigInt' || !isSmallWhole(args[0]!)
}
