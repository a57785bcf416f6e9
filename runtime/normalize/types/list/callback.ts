import type { Term, TermOf } from '../../../ir/condition.js'
import type { Context } from '../../cases/context.js'
import type { Evaluation, List, Operand } from '../../cases/operand.js'
import type { Truthiness } from '../../cases/truthiness.js'

/** A list method with a callback. The interpreter passes in the ways to run that callback. */
export interface CallbackCall {
  readonly list: List
  readonly term: TermOf<'iterate'>
  readonly context: Context
  /** The callback's truthiness for an item. */
  readonly test: (item: Operand) => Truthiness
  /** The callback's value for an item. Only `reduce` passes its running `total`. */
  readonly run: (item: Operand, total?: Operand) => Evaluation
  /** Evaluates another argument of the call. */
  readonly evaluate: (argument: Term) => Evaluation
}
