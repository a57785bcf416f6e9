import type { AnyFunction, Slot } from '../../ir/attachment.js'
import type { Term, Variable } from '../../ir/condition.js'
import type { Origin } from '../../ir/error.js'
import type { Expression, FunctionNode, Located, Tree } from '../../ir/tree.js'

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
export interface Expansion {
  readonly row: Variable
  /** Calls a function. It is here because operations take callbacks, and may not import the interpreter. */
  readonly apply: Apply
  readonly watch: Watch | undefined
  /** Set while running code that only some rows reach. */
  branch: Branch | undefined
  /** Terms evaluated so far in the current branch, which may throw even if nothing uses them. */
  steps: Term[] | undefined
  /** Whether the latest decision depended on the row. A `throw` then belongs to those rows. */
  rowDecided: boolean
  /** Refusals that hold for every row, even if none reaches them: the real objects have changed. */
  refusals: Term[] | undefined
  /** How many callbacks and loops over a list in the row are open. */
  openRowLoops: number
  /** When each object was made, by `clock`. Objects from outside the function are not listed. */
  createdAt: Map<object, number> | undefined
  clock: number
  /** The lists and objects that literals and their methods made, which no outside code holds. */
  made: Set<object> | undefined
  /** The variable for the contents of each of those that a branch has changed. */
  contents: Map<object, Cell> | undefined
  /** Whether the shape of any of those depends on the row. */
  hasGaps: boolean
  /** Set inside a `try` block that has a `catch`. */
  attempt: Attempt | undefined
  /** Whether something from the row has been put in an array or object. */
  rowIsInContainer: boolean
  /** Set when a callback fails or shows the row to untagged code, which might swallow the error. */
  escaped: { error: unknown; leak: boolean } | undefined
  depth: number
  work: number
}

/** Code that only some rows reach. Its assignments are undone at the end, and merged. */
export interface Branch {
  /** Truthy for the rows that reach it. The body of a loop over the row has none. */
  readonly test: Term | undefined
  readonly outer: Branch | undefined
  readonly outerSteps: Term[] | undefined
  readonly outerDecided: boolean
  /** Objects made before this time are also seen by other rows, and may not change. */
  readonly floor: number
  before: Map<Cell, unknown> | undefined
}

/** One local variable. */
export interface Cell {
  value: unknown
  branch: Branch | undefined
  /** `let` and `const`, as opposed to `var` and parameters. */
  readonly lexical: boolean
  /** Set if this stands for what a list or object holds. */
  readonly container?: object
}

/**
 * The order of assignments and errors inside `try`. A row that throws has made an assignment only
 * if something that can throw comes after it.
 */
interface Attempt {
  /** Assigned since the last operation that can throw. */
  readonly written: Set<Cell>
  /** Assigned before such an operation, so a row that throws may hold the old value or the new. */
  readonly unsure: Set<Cell>
}

/** One activation of a function. */
export interface Frame {
  readonly expansion: Expansion
  readonly tree: Tree
  readonly slots: readonly Slot[]
  readonly node: FunctionNode
  readonly cells: Cell[]
  readonly receiver: unknown
  readonly start: number
  readonly caller: Frame | undefined
  /** The expression of the latest statement that drops its value. */
  dropped: Expression | undefined
}

/** Where a call is made. The outermost call has no frame. */
export interface Site {
  readonly expansion: Expansion
  readonly frame: Frame | undefined
  readonly origin: Origin | undefined
}

type Apply = (site: Site, callee: unknown, receiver: unknown, args: unknown[]) => unknown

/** The site of the outermost call. */
export function startExpansion(apply: Apply, watch?: Watch): Site {
  const expansion: Expansion = {
    row: { kind: 'variable', name: 'row' },
    apply,
    watch,
    branch: undefined,
    steps: undefined,
    rowDecided: false,
    refusals: undefined,
    openRowLoops: 0,
    createdAt: undefined,
    clock: 0,
    made: undefined,
    contents: undefined,
    hasGaps: false,
    attempt: undefined,
    rowIsInContainer: false,
    escaped: undefined,
    depth: 0,
    work: 0,
  }
  return { expansion, frame: undefined, origin: undefined }
}

export function originOf(frame: Frame, node: Located): Origin {
  return { tree: frame.tree, at: node.at }
}

export function siteOf(frame: Frame, node: Located): Site {
  return { expansion: frame.expansion, frame, origin: originOf(frame, node) }
}

export function enterScope(frame: Frame, ids: readonly number[] | undefined, lexical = true): void {
  if (!ids) return
  for (const id of ids)
    frame.cells[id] = { value: undefined, branch: frame.expansion.branch, lexical }
}

/** Notes that what runs now may throw for some rows. */
export function mayThrow({ attempt }: Expansion): void {
  if (!attempt) return
  for (const cell of attempt.written) attempt.unsure.add(cell)
  attempt.written.clear()
}
