import type { Origin } from '../../ir/error.js'
import type { Filter, Scalar } from '../../ir/filter.js'
import { constant, TRUE } from '../../ir/filters/logic.js'
import { among } from '../../ir/filters/states.js'
import type { Operand } from '../cases/operand.js'
import { compare } from './compare.js'

/** The rows for which an operand is truthy. */
export function truthy(operand: Operand, origin?: Origin): Filter {
  switch (operand.kind) {
    case 'known':
      return constant(operand.value)
    case 'refused':
      return operand
    case 'opaque':
      return operand.truthy
    case 'database': {
      const { type } = operand
      if (type === 'boolean') return among(operand.scalar as Scalar, [true], origin)
      const falsy = type === 'number' ? 0 : type === 'bigint' ? 0n : type === 'string' ? '' : null
      return compare('!==', operand, { kind: 'known', value: falsy }, origin)
    }
    default:
      return TRUE
  }
}
