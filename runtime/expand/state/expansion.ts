import type { AnyFunction, Slot } from '../../ir/attachment.js'
import { ExpressionifyError, type Origin } from '../../ir/error.js'
import type { Expression, FunctionNode, Located, Tree } from '../../ir/tree.js'
import type { Term, Variable } from '../../ir/condition.js'

/** How deep expressions, statements and inlined calls may nest, all counted together. */
export const MAX_DEPTH = 800
/** How many inlined calls and loop turns one expansion may take. */
const MAX_WORK = 500_000

/** One call of a function, as `trace` shows it. It belongs to no tree. */
export interface Application {
  readonly kind: 'apply'
  readonly fn: AnyFunction
  readonly args: readonly unknown[]
}

/** Called around each expression and each call by `trace`. It returns what `evaluate` returns. */
export type Watch = (
  node: Expression | Application,
  tree: Tree | undefined,
  evaluate: () => unknown,
) => unknown

/** The state of one expansion. */
export interface Run {
  readonly row: Variable
  readonly watch: Watch | undefined
  /** Set while running code that only some rows reach. */
  gate: Gate | undefined
  /** Terms evaluated so far under the current gate, which may throw even if nothing uses them. */
  steps: Term[] | undefined
  /** Whether the latest decision depended on the row. A `throw` then belongs to those rows. */
  rowDecided: boolean
  /** Refusals that hold for every row, even if none reaches them: the real objects have changed. */
  spoilers: Term[] | undefined
  /** How many callbacks and loops over a list in the row are open. */
  items: number
  /** When each object was made, by `clock`. Objects from outside the function are not listed. */
  births: Map<object, number> | undefined
  clock: number
  /** Whether something from the row has been put in an array or object. */
  stored: boolean
  /** Set when a callback fails or shows the row to untagged code, which might swallow the error. */
  escaped: { error: unknown; leak: boolean } | undefined
  depth: number
  work: number
}

/** Code that only some rows reach. Its assignments are undone at the end, and merged. */
export interface Gate {
  readonly outer: Gate | undefined
  readonly outerSteps: Term[] | undefined
  readonly outerDecided: boolean
  /** Objects made before this time are also seen by other rows, and may not change. */
  readonly floor: number
  before: Map<Cell, unknown> | undefined
}

/** One local variable. */
export interface Cell {
  value: unknown
  gate: Gate | undefined
  /** `let` and `const`, as opposed to `var` and parameters. */
  readonly lexical: boolean
}

/** One activation of a function. */
export interface Frame {
  readonly run: Run
  readonly tree: Tree
  readonly slots: readonly Slot[]
  readonly node: FunctionNode
  readonly cells: Cell[]
  readonly receiver: unknown
  readonly start: number
  readonly caller: Frame | undefined
}

/** Where a call is made. The outermost call has no frame. */
export interface Site {
  readonly run: Run
  readonly frame: Frame | undefined
  readonly origin: Origin | undefined
}

export function startRun(row: Variable, watch?: Watch): Run {
  return {
    row,
    watch,
    gate: undefined,
    steps: undefined,
    rowDecided: false,
    spoilers: undefined,
    items: 0,
    births: undefined,
    clock: 0,
    stored: false,
    escaped: undefined,
    depth: 0,
    work: 0,
  }
}

export function originOf(frame: Frame, node: Located): Origin {
  return { tree: frame.tree, at: node.at }
}

export function siteOf(frame: Frame, node: Located): Site {
  return { run: frame.run, frame, origin: originOf(frame, node) }
}

export function enterScope(frame: Frame, ids: readonly number[] | undefined, lexical = true): void {
  if (!ids) return
  for (const id of ids) frame.cells[id] = { value: undefined, gate: frame.run.gate, lexical }
}

export function spend({ run, origin }: Site): void {
  if (++run.work <= MAX_WORK) return
  throw new ExpressionifyError(
    'too-complex',
    `Inlining this function takes more than ${MAX_WORK} calls and loop turns.`,
    'Check for an endless loop. For a long list, use list.includes(row.field).',
    origin,
  )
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
    `Calls and expressions nest more than ${MAX_DEPTH} deep here.`,
    'Use a loop, or one and() or or() with many parts.',
    origin,
  )
}
