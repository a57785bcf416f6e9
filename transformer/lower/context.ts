import type TS from 'typescript'
import type { Expression, Span } from '../../runtime/ir/tree.js'
import { problemAt, type Complaint, type Problem } from '../diagnostics.js'
import type { Compiler, FunctionLike } from '../syntax.js'
import { MAX_DEPTH, TOO_DEEP } from './complaints.js'

/** Something that a function reads from outside itself. */
export interface Capture {
  /** For `value` this is also the code that reads it, such as `MIN_AGE`, `Role.Admin` or `this`. */
  readonly name: string
  readonly kind: 'value' | 'private' | 'super'
  /** One place where the source reads it. */
  readonly node: TS.Node
}

export interface Binding {
  readonly id: number
  readonly constant: boolean
}

export type Scope = Map<string, Binding>

/** The state of lowering one function. */
export interface Context {
  readonly ts: Compiler
  readonly root: FunctionLike
  readonly spanOf: (node: TS.Node) => Span
  readonly captures: Map<string, Capture & { readonly slot: number }>
  readonly problems: Problem[]
  readonly scopes: Scope[]
  /** The nearest function in the tree that has its own `this`. */
  receiver: { readonly node: FunctionLike; isRead: boolean } | undefined
  /** The oldest format that can hold the nodes so far. */
  version: number
  localCount: number
  depth: number
}

export function lookUp({ scopes }: Context, name: string): Binding | undefined {
  return scopes.findLast((scope) => scope.has(name))?.get(name)
}

/** Adds every name in a binding pattern to the innermost scope. */
export function declare(context: Context, name: TS.BindingName, constant = false): void {
  const { ts } = context
  const scope = context.scopes.at(-1)
  if (!ts.isIdentifier(name)) {
    for (const element of name.elements) {
      if (ts.isBindingElement(element)) declare(context, element.name, constant)
    }
  } else if (scope && !scope.has(name.text)) {
    scope.set(name.text, { id: context.localCount++, constant })
  }
}

/** Builds a node in a new scope, and lists on it the locals that were declared there. */
export function scoped<Node extends object>(context: Context, build: () => Node): Node {
  const scope: Scope = new Map()
  context.scopes.push(scope)
  const node = build()
  context.scopes.pop()
  return scope.size === 0 ? node : { ...node, locals: Array.from(scope.values(), ({ id }) => id) }
}

export function slotFor({ captures }: Context, capture: Capture): number {
  const slot = captures.get(capture.name)?.slot ?? captures.size
  if (slot === captures.size) captures.set(capture.name, { ...capture, slot })
  return slot
}

/** Lowers one level further down. The limit keeps this stage and the runtime within the stack. */
export function deeper<Node>(
  context: Context,
  node: TS.Node,
  lower: () => Node,
): Node | Expression {
  if (context.depth >= MAX_DEPTH) return refuse(context, node, TOO_DEEP)
  context.depth++
  const lowered = lower()
  context.depth--
  return lowered
}

/** Records a problem. Lowering goes on, so that one build reports them all. */
export function refuse(context: Context, node: TS.Node, complaint: Complaint): Expression {
  const repeats =
    complaint === TOO_DEEP && context.problems.some(({ code }) => code === TOO_DEEP.code)
  if (!repeats) context.problems.push(problemAt(node, complaint))
  return { kind: 'unsupported', at: context.spanOf(node), ...complaint }
}
