import { ExpressionifyError } from '../../ir/error.js'
import type { Expansion } from '../state/expansion.js'
import { isOutOfStack } from '../state/limits.js'
import { NOTHING } from '../values/possible.js'
import { evaluated, Unknown } from '../values/unknown.js'

/** Stands for the value of row-free code that threw. */
export class Failure extends Unknown {}

/**
 * Runs the code of a branch. What it throws must fail the query only if a row can reach it, and
 * that may take the schema to tell. So the error waits in the condition, as a refusal does.
 */
export function deferError<Result>(expansion: Expansion, code: () => Result): Result | Failure {
  const { branch, depth } = expansion
  try {
    return code()
  } catch (error) {
    const isUsersOwn =
      !(error instanceof ExpressionifyError) &&
      !expansion.escaped &&
      !isOutOfStack(expansion, error)
    if (!isUsersOwn || expansion.branch !== branch) throw error
    expansion.depth = depth
    const rethrow = (): never => {
      throw error
    }
    // The code that was cut short might have read any part of the row.
    const failure = new Failure(
      { kind: 'refused', error: rethrow, inputs: [expansion.row] },
      NOTHING,
    )
    return evaluated(expansion, failure)
  }
}
