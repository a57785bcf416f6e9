import { ExpressionifyError, type Origin } from '../../ir/error.js'
import type { FunctionNode } from '../../ir/tree.js'
import type { Expansion, Frame, Site } from './expansion.js'

/** How deep expressions, statements and inlined calls may nest, all counted together. */
export const MAX_DEPTH = 800
/** How many inlined calls and loop turns one expansion may take. */
const MAX_WORK = 500_000

export function spend({ expansion, origin }: Site): void {
  if (++expansion.work <= MAX_WORK) return
  throw new ExpressionifyError(
    'too-complex',
    `Inlining this function takes more than ${MAX_WORK} calls and loop turns.`,
    'Check for an endless loop. For a long list, use list.includes(row.field).',
    origin,
  )
}

/** Whether our own nesting used up the stack, which it can do short of `MAX_DEPTH`. */
export function isOutOfStack({ depth }: Expansion, error: unknown): boolean {
  const message = `${(error as Error | undefined)?.message}`
  // No regular expression: V8 ends the process if it runs out of stack while it compiles one.
  const isFull =
    message.startsWith('Maximum call stack') || message.startsWith('too much recursion')
  return depth > MAX_DEPTH / 8 && isFull
}

export function tooDeep(frame: Frame | undefined, origin: Origin | undefined): ExpressionifyError {
  const active = new Set<FunctionNode>()
  for (let each = frame; each; each = each.caller) {
    if (active.has(each.node) && each.node === each.tree.root) {
      return new ExpressionifyError(
        'row-recursion',
        `${each.tree.name ?? 'A helper'}() keeps calling itself on the row, and a query cannot recurse.`,
        'Give it a depth that counts down, or store the answer in a column.',
        origin,
      )
    }
    active.add(each.node)
  }
  return new ExpressionifyError(
    'too-complex',
    `Calls and expressions nest too deep here. The most is ${MAX_DEPTH} levels.`,
    'Use a loop, or one and() or or() with many parts.',
    origin,
  )
}
