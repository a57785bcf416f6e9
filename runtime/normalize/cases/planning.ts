import type { Term } from '../../ir/condition.js'

// Where normalization tells `reuse/` what depends on the values in a condition. Any other look at
// such a value is still correct, but makes the whole test around it a step of the plan.

export interface Planner {
  step<Inputs extends unknown[], Result>(
    work: (...inputs: Inputs) => Result,
    inputs: Inputs,
  ): Result
  /** Tries `inParts`. If that looks at a value, forgets its steps and makes one of `whole`. */
  split<Result>(inParts: () => Result, term: Term, whole: () => (term: Term) => Result): Result
  /** Is told of each term before it is evaluated. */
  visit(term: Term): void
}

/** Set while a plan is being made. */
export let planner: Planner | undefined

export function withPlanner<Result>(inner: Planner | undefined, action: () => Result): Result {
  const outer = planner
  planner = inner
  try {
    return action()
  } finally {
    planner = outer
  }
}

/** Runs work that looks at values. A plan runs it again on each call, so it must change nothing. */
export function varying<Inputs extends unknown[], Result>(
  work: (...inputs: Inputs) => Result,
  ...inputs: Inputs
): Result {
  return planner ? planner.step(work, inputs) : work(...inputs)
}
