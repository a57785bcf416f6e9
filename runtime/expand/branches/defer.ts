import { ExpressionifyError } from '../../ir/error.js'
import { mayThrow, type Expansion } from '../state/expansion.js'
import { isOutOfStack } from '../state/limits.js'
import { NOTHING } from '../values/possible.js'
import { evaluated, THROWS, Unknown } from '../values/unknown.js'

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
    if (!isUsersError(expansion, error) || expansion.branch !== branch) throw error
    expansion.depth = depth
    if (expansion.attempt) {
      // The function catches it, so it is no failure of the query.
      mayThrow(expansion)
      return evaluated(expansion, new Failure(THROWS.term, NOTHING))
    }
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

/** Whether an error came from the user's code, and not from the interpreter. */
export function isUsersError(expansion: Expansion, error: unknown): boolean {
  const isOurs = error instanceof ExpressionifyError || isOutOfStack(expansion, error)
  return !isOurs && !expansion.escaped
}
