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
  /** The callback's value for an item. `total` is the running value, or the other item. */
  readonly run: (item: Operand, total?: Operand) => Evaluation
  /** The value, and the truthiness, of a part of the callback that reads only the item. */
  readonly part: (part: Term, item: Operand) => Evaluation
  readonly testPart: (part: Term, item: Operand) => Truthiness
  /** Evaluates another argument of the call. */
  readonly evaluate: (argument: Term) => Evaluation
}
