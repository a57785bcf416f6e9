import { charge } from '../../../ir/budget.js'
import type { Origin } from '../../../ir/error.js'
import type { Filter, Literal } from '../../../ir/filter.js'
import { constant, FALSE } from '../../../ir/filters/logic.js'
import { applyBinary } from '../../../ir/operators.js'
import type { ComparisonOperator } from '../../../ir/tree.js'
import { isDecimal } from '../../../ir/values.js'
import { domainOf } from '../../../schema/domain.js'
import { parseDecimal, plainDigits } from '../../../schema/native/decimals.js'
import type { Operand } from '../../cases/operand.js'
import { compareScalars, COMPARISONS, mirrored } from '../../compare/same-type.js'
import { solve } from '../../compare/solve.js'
import { compareScaled } from './digits.js'

/** The rows for which a comparison of decimals holds, or nothing if it cannot be made exactly. */
export function compareDecimals(
  a: Operand,
  operator: ComparisonOperator,
  b: Operand,
  origin?: Origin,
): Filter | undefined {
  if (a.kind !== 'database' && b.kind === 'database')
    return compareDecimals(b, mirrored(operator), a, origin)
  if (a.kind !== 'database' || !/decimal|number|bigint/.test(a.type)) return undefined
  const comparison = COMPARISONS[operator]
  if (b.kind === 'database') {
    const isExact = b.type === 'decimal' || b.type === 'bigint' || (b.type === 'number' && b.whole)
    return isExact ? compareScalars(a.scalar, comparison, b.scalar, origin) : undefined
  }
  if (b.kind !== 'known') return undefined
  const text = isDecimal(b.value) ? b.value.toFixed() : String(b.value)
  if (text === 'NaN') return FALSE
  const goal = parseDecimal(text)
  if (!goal && !/^-?Infinity$/.test(text)) return undefined
  // A column that takes any number of digits can hold the goal itself.
  const isUnlimited = goal && a.scalar.kind === 'column' && domainOf(a.scalar).isEdge
  if (!a.monotone || isUnlimited) {
    if (a.type !== 'decimal') return undefined
    if (!goal) return constant(applyBinary(operator, 0, Number(text)))
    const value = plainDigits(text)!
    return compareScalars(a.scalar, comparison, { kind: 'value', type: 'decimal', value }, origin)
  }
  const { at, takesDigits } = a.monotone
  const order = (literal: Literal): number => {
    charge(4 + (goal ? goal[1] + text.length : 0) / 16)
    if (!goal) return text[0] === '-' ? 1 : -1
    const source =
      typeof literal === 'object'
        ? +literal
        : (at ? !takesDigits : a.type !== 'decimal') && typeof literal === 'string'
          ? Number(literal)
          : literal
    const value = at ? at(source as never) : source
    if (value === Infinity || value === -Infinity) return Math.sign(value)
    const own = parseDecimal(String(value))
    return own ? compareScaled(own, goal) : NaN
  }
  return solve(a.monotone, comparison, order, origin)
}
