import { metered } from '../ir/budget.js'
import type { Condition } from '../ir/condition.js'
import { FALSE } from '../ir/filters/logic.js'
import type { Model } from '../ir/model.js'
import type { Options } from './cases/context.js'
import { isDecimalOperand, isInfinite, typeOf } from './cases/inspect.js'
import type { Operand } from './cases/operand.js'
import { simplify, simplifyOrRefuse } from './simplify/simplify.js'
import { sortsAsNull } from './sort-key.js'
import { evaluate } from './terms/evaluate.js'
import { rootScope } from './terms/scope.js'

/** An enum's value is a string. 'null' is for a function that gives no row anything else. */
export type FieldType =
  'number' | 'bigint' | 'decimal' | 'string' | 'boolean' | 'date' | 'list' | 'null'

/** The type of the column that could hold a function's results. Absent if none could. */
export function fieldTypeOf(
  condition: Condition,
  model: Model,
  options?: Options,
): { type: FieldType | undefined; canBeInfinite: boolean } {
  return metered(condition, () => {
    const { cases, fails } = evaluate(condition.body, rootScope(condition, model, options))
    simplifyOrRefuse(fails)
    const operands = cases
      .filter(({ when, operand }) => !sortsAsNull(operand) && simplify(when) !== FALSE)
      .map(({ operand }) => operand)
    const types = new Set(operands.map(typeOfOperand))
    const [type] = types.size === 0 ? (['null'] as const) : types.size === 1 ? types : []
    return { type, canBeInfinite: operands.some(isInfinite) }
  })
}

function typeOfOperand(operand: Operand): FieldType | undefined {
  if (operand.kind === 'refused') throw operand.error()
  if (operand.kind === 'list' || (operand.kind === 'known' && Array.isArray(operand.value)))
    return 'list'
  if (isDecimalOperand(operand)) return 'decimal'
  if (isInfinite(operand)) return 'number'
  const type = typeOf(operand)
  return type === 'enum' ? 'string' : type === 'bytes' ? undefined : type
}
