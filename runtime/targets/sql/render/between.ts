import type { Filter, TestOf } from '../../../ir/filter.js'
import { isSamePart } from '../../../ir/filters/totals.js'
import type { Context } from '../context.js'
import { sql, type Sql } from '../fragment.js'
import { scalar, uncast } from './scalar.js'

type Bound = TestOf<'compare'> & { readonly right: { readonly value: number } }

/** A lower and an upper bound on one computed number as one test, which works it out once. */
export function between(context: Context, first: Filter, second?: Filter): Sql | undefined {
  if (context.dialect.splitsBetween || !isBound(first) || !isBound(second)) return undefined
  const [low, high] = first.operator.startsWith('g') ? [first, second] : [second, first]
  const isPair = low.operator.startsWith('g') && high.operator.startsWith('l')
  if (!isPair || !isSamePart(low.left, high.left)) return undefined
  const ends = [low, high].map(inclusiveEnd)
  if (!ends.every(Number.isFinite)) return undefined
  const [from, to] = ends.map((value) => scalar(context, { kind: 'value', type: 'number', value }))
  return sql`${uncast(context, low.left)} BETWEEN ${from!} AND ${to!}`
}

function isBound(filter: Filter | undefined): filter is Bound {
  if (filter?.kind !== 'compare' || filter.orNull) return false
  const { left, right } = filter
  const isComputed = left.kind === 'computed' && left.operation !== 'length'
  return isComputed && left.type === 'number' && right.kind === 'value' && right.type === 'number'
}

/** For a strict bound, the next double. NaN beside zero, where a database may not read that. */
function inclusiveEnd({ operator, right: { value } }: Bound): number {
  if (operator.endsWith('e')) return value
  if (Math.abs(value) < 1e-300) return NaN
  const double = Float64Array.of(value)
  new BigInt64Array(double.buffer)[0]! += (operator === 'gt') === value > 0 ? 1n : -1n
  return double[0]!
}
