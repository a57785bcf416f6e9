import { meterIfStored } from '../../ir/budget.js'
import type { Condition, Term, Variable } from '../../ir/condition.js'
import type { DocumentShape } from '../../ir/filter.js'
import type { Model } from '../../ir/model.js'
import { typeStates } from '../../ir/filters/states.js'
import { createContext, type Context, type Options } from '../cases/context.js'
import type { Evaluation, Operand } from '../cases/operand.js'
import type { Truthiness } from '../cases/truthiness.js'
import { dynamicRoot } from '../types/json/json.js'
import { entityOf } from '../types/row/field.js'

/** One variable's value, and what has been worked out with it. */
export interface Scope {
  readonly context: Context
  readonly outer: Scope | undefined
  readonly variable: Variable
  readonly operand: Operand
  evaluations: Map<Term, Evaluation> | undefined
  truthiness: Map<Term, Truthiness> | undefined
}

export function bind(
  context: Context,
  outer: Scope | undefined,
  variable: Variable,
  operand: Operand,
): Scope {
  meterIfStored(variable)
  return { context, outer, variable, operand, evaluations: undefined, truthiness: undefined }
}

export function lookUp(scope: Scope | undefined, variable: Variable): Operand {
  while (scope && scope.variable !== variable) scope = scope.outer
  return (scope as Scope).operand
}

/** The scope in which a condition's row is a row of a model, or a whole document. */
export function rootScope(
  { row }: Condition,
  source: Model | DocumentShape,
  options?: Options,
): Scope {
  const context = createContext(options, 'fields' in source ? undefined : source)
  const root: Operand =
    'fields' in source
      ? entityOf(context.view, source, 0)
      : { kind: 'dynamic', column: dynamicRoot(0, typeStates(['object'])), keys: [] }
  return bind(context, undefined, row, root)
}
