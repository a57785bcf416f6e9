import type { Application } from '../expand/state/expansion.js'
import { trace } from '../expand/trace.js'
import type { AnyFunction } from '../ir/attachment.js'
import type { Expression, Tree } from '../ir/tree.js'

/** One expression that was evaluated, or one call of a function. */
export interface Step {
  readonly node: Expression | Application
  /** Absent for a call. */
  readonly tree: Tree | undefined
  /** The steps that it took, in order. */
  readonly inner: Step[]
  readonly outer: Step | undefined
  value?: unknown
}

/** Runs a function through its tree, and gives its call. */
export function record(fn: AnyFunction, value: unknown): Step {
  let current: Step | undefined
  let last: Step | undefined
  trace(fn, value, (node, tree, evaluate) => {
    const step: Step = { node, tree, inner: [], outer: current }
    current?.inner.push(step)
    current = step
    try {
      return (step.value = evaluate())
    } finally {
      current = step.outer
      last = step
    }
  })
  return last as Step
}
