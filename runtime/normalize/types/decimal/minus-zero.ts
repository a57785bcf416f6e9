import type { Origin } from '../../../ir/error.js'
import type { Refused, Scalar } from '../../../ir/filter.js'
import { refusal } from '../../../ir/filters/logic.js'

/** A refusal if a calculated decimal can be -0, which `Decimal` tells from 0 and no database does. */
export function ifMinusZero(scalar: Scalar | Refused, origin?: Origin): Refused | undefined {
  if (!mayBeMinusZero(scalar)) return undefined
  return refusal(
    origin,
    'This depends on the sign of a calculated Decimal, which may be -0.',
    'Compare with lt(0) or gte(0), and rule out zero before you divide.',
  )
}

function mayBeMinusZero(scalar: Scalar | Refused): boolean {
  if (scalar.kind === 'refused') return true
  if (scalar.kind === 'cases')
    return [scalar.otherwise, ...scalar.arms.map(({ value }) => value)].some(mayBeMinusZero)
  if (scalar.kind === 'aggregate') return !!scalar.order && mayBeMinusZero(scalar.value!)
  if (scalar.kind !== 'computed') return false
  const { operation, args } = scalar
  switch (operation) {
    case 'decimalAdd':
    case 'decimalSubtract':
    case 'toDecimal':
    case 'needsSql':
      return mayBeMinusZero(args[0]!)
    case 'decimalMultiply':
      return !args.some(isAboveZero) || args.some(mayBeMinusZero)
    default:
      return true
  }
}

function isAboveZero(scalar: Scalar): boolean {
  return scalar.kind === 'value' && Number(scalar.value) > 0
}
