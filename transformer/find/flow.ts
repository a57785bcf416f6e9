import type TS from 'typescript'
import {
  isFunctionLike,
  isTransparent,
  memberName,
  unwrap,
  walk,
  type Compiler,
  type FunctionLike,
} from '../syntax.js'
import { COMBINATORS } from './keys.js'
import { calleeOf } from './package-calls.js'
import { valuesByName } from './variables.js'

/** Methods whose result is made of what their callback returns. */
const MAPPERS = new Set(['map', 'flatMap', 'from', 'reduce', 'reduceRight'])

export interface Flow {
  /** Whether to look into calls, whose result syntax can only guess at. */
  readonly throughCalls: boolean
  /** Whether to leave out what an object or an array holds. */
  readonly onlyWhole?: boolean
  /** The values that a variable may hold. */
  readonly valuesOf?: (name: TS.Identifier) => readonly TS.Node[]
}

/**
 * The function literals that may be the value of `roots`, or part of it: in
 * `{ OR: [a && ((u) => …), ...words.map((w) => (u) => …)] }` both `u` functions, and not the `w` one.
 */
export function literalsIn(ts: Compiler, roots: readonly TS.Node[], flow: Flow): FunctionLike[] {
  const found: FunctionLike[] = []
  // A set iterates over what is added meanwhile, and visits a local that refers to itself once.
  const nodes = new Set(roots)
  for (const node of nodes) {
    if (!isFunctionLike(ts, node)) for (const part of follow(ts, node, flow)) nodes.add(part)
    else if (!ts.isGetAccessor(node)) found.push(node)
  }
  return found
}

function follow(ts: Compiler, node: TS.Node, flow: Flow): readonly TS.Node[] {
  if (ts.isIdentifier(node)) return flow.valuesOf?.(node) ?? []
  if (ts.isCallExpression(node)) return flow.throughCalls ? partsOfCall(ts, node, flow) : []
  const isContainer = ts.isObjectLiteralExpression(node) || ts.isArrayLiteralExpression(node)
  return isContainer && flow.onlyWhole ? [] : partsOf(ts, node)
}

/** What an expression's value is made of, as far as its own syntax tells: no name, no call. */
export function partsOf(ts: Compiler, node: TS.Node): readonly TS.Node[] {
  if (isTransparent(ts, node) || ts.isSpreadElement(node) || ts.isSpreadAssignment(node)) {
    return [node.expression]
  }
  if (ts.isObjectLiteralExpression(node)) return node.properties
  if (ts.isArrayLiteralExpression(node)) return node.elements
  if (ts.isPropertyAssignment(node)) return [node.initializer]
  if (ts.isShorthandPropertyAssignment(node)) return [node.name]
  if (ts.isConditionalExpression(node)) return [node.whenTrue, node.whenFalse]
  if (ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node)) {
    return [node.expression]
  }
  if (!ts.isBinaryExpression(node)) return []
  switch (node.operatorToken.kind) {
    case ts.SyntaxKind.BarBarToken:
    case ts.SyntaxKind.QuestionQuestionToken:
      return [node.left, node.right]
    case ts.SyntaxKind.AmpersandAmpersandToken:
    case ts.SyntaxKind.CommaToken:
    case ts.SyntaxKind.EqualsToken:
      return [node.right]
    default:
      return []
  }
}

function partsOfCall(ts: Compiler, call: TS.CallExpression, flow: Flow): readonly TS.Node[] {
  const callee = calleeOf(ts, call)
  const resultsOf = (node: TS.Node): TS.Node[] =>
    literalsIn(ts, [node], { ...flow, throughCalls: false }).flatMap((fn) => returnedBy(ts, fn))

  const isMethod = ts.isPropertyAccessExpression(callee) || ts.isElementAccessExpression(callee)
  if (!isMethod || callee !== unwrap(ts, call.expression)) {
    return [...call.arguments, ...resultsOf(callee)]
  }
  const method = memberName(ts, callee) ?? ''
  if (COMBINATORS.has(method) || method === 'concat') return [callee.expression, ...call.arguments]
  if (MAPPERS.has(method)) return call.arguments.flatMap(resultsOf)
  // As in `[…].filter(Boolean)`. The callback of `posts.some(…)` goes nowhere.
  return [callee.expression]
}

export function returnedBy(ts: Compiler, fn: FunctionLike): TS.Node[] {
  if (!ts.isBlock(fn.body)) return [fn.body]
  const values: TS.Node[] = []
  walk(fn.body, (node) => {
    if (ts.isReturnStatement(node) && node.expression) values.push(node.expression)
    return !ts.isFunctionLike(node) && !ts.isExpression(node)
  })
  return values
}

/** The functions inside `fn` that its caller may get back, and then use as predicates. */
export function escapingFrom(ts: Compiler, fn: FunctionLike): FunctionLike[] {
  let locals: Map<string, TS.Node[]> | undefined
  const valuesOf = ({ text }: TS.Identifier): TS.Node[] =>
    (locals ??= valuesByName(ts, fn)).get(text) ?? []
  return literalsIn(ts, returnedBy(ts, fn), { throughCalls: true, valuesOf })
}
