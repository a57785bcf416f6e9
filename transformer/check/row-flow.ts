import type TS from 'typescript'
import { LOGGER_METHOD } from '../../runtime/ir/logging.js'
import { memberName, parametersOf, unwrap, walk, type FunctionLike } from '../syntax.js'
import { hasTree, symbolAt, type Project } from './project.js'
import { functionsOf } from './sources.js'
import { isScalar, shapeAt } from './types.js'

/** How much of the row a value is. When in doubt it is `PLAIN`, which reports nothing. */
export const [PLAIN, PART, ROW] = [0, 1, 2] as const
export type Level = typeof PLAIN | typeof PART | typeof ROW

/** A function without a tree, which a call gives something from the row. */
export interface Handover {
  readonly at: TS.Node
  readonly fn: FunctionLike
  readonly level: Level
}

/** Where the row goes from some starting points. Any parameter may hold it, or a plain value. */
export interface Flow {
  readonly project: Project
  /** By the declaration of a parameter or a variable. */
  readonly levels: Map<TS.Node, Level>
  readonly pending: Set<FunctionLike>
  readonly entered: Set<FunctionLike>
  readonly handovers: Handover[]
  /** Tests for equality with a value from the row. */
  readonly equalities: TS.BinaryExpression[]
}

export type Start = readonly [fn: FunctionLike, parameters: readonly Level[]]

const ITERATION = /^(?:some|every|filter|find|map|flatMap|forEach|reduce|sort|toSorted)$/

export function followRow(project: Project, starts: readonly Start[]): Flow {
  const flow: Flow = {
    project,
    levels: new Map(),
    pending: new Set(),
    entered: new Set(),
    handovers: [],
    equalities: [],
  }
  for (const [fn, levels] of starts) enter(flow, fn, levels)
  for (const fn of flow.pending) {
    flow.pending.delete(fn)
    walk(fn, (node) => !isSkipped(project, node) && visit(flow, node))
  }
  return flow
}

/** A query never makes the error that a row would throw, nor a line for a log. */
function isSkipped({ ts }: Project, node: TS.Node): boolean {
  if (!ts.isCallExpression(node)) return ts.isThrowStatement(node)
  const callee = node.expression
  if (!ts.isPropertyAccessExpression(callee)) return false
  const isConsole = ts.isIdentifier(callee.expression) && callee.expression.text === 'console'
  return isConsole || LOGGER_METHOD.test(callee.getText())
}

function enter(flow: Flow, fn: FunctionLike, levels: readonly Level[]): void {
  let changed = !flow.entered.has(fn)
  flow.entered.add(fn)
  for (const [index, parameter] of parametersOf(flow.project.ts, fn).entries()) {
    // A rest parameter is a plain list, of which only some items may come from the row.
    if (!parameter.dotDotDotToken && bind(flow, parameter, levels[index] ?? PLAIN)) changed = true
  }
  if (changed) flow.pending.add(fn)
}

type Binding = TS.ParameterDeclaration | TS.VariableDeclaration | TS.BindingElement

function bind(flow: Flow, binding: Binding, level: Level): boolean {
  const { ts } = flow.project
  if (level <= (flow.levels.get(binding) ?? PLAIN)) return false
  flow.levels.set(binding, level)
  if (ts.isIdentifier(binding.name)) return true
  for (const element of binding.name.elements) {
    if (ts.isBindingElement(element)) bind(flow, element, PART)
  }
  return true
}

function visit(flow: Flow, node: TS.Node): void {
  const { ts } = flow.project
  if (ts.isVariableDeclaration(node)) {
    const loop = node.parent.parent
    if (node.initializer) bind(flow, node, levelOf(flow, node.initializer))
    else if (ts.isForOfStatement(loop) && levelOf(flow, loop.expression)) bind(flow, node, PART)
  } else if (ts.isCallExpression(node)) {
    visitCall(flow, node)
  } else if (ts.isBinaryExpression(node) && /^[!=]==?$/.test(operatorOf(flow, node))) {
    if (levelOf(flow, node)) flow.equalities.push(node)
  }
}

function visitCall(flow: Flow, call: TS.CallExpression): void {
  const { project } = flow
  const { ts } = project
  const hand = (callee: TS.Node, at: TS.Node, levels: Level[], level: Level): void => {
    for (const fn of level ? functionsOf(project, callee) : []) {
      if (hasTree(project, fn)) enter(flow, fn, levels)
      else flow.handovers.push({ at, fn, level })
    }
  }
  const [callback] = call.arguments
  if (receiverLevel(flow, call)) {
    const method = memberName(ts, unwrap(ts, call.expression)) ?? ''
    if (!callback || !ITERATION.test(method)) return
    const isTotal = method === 'reduce' && call.arguments.length > 1
    const takesTwo = /^(reduce|sort|toSorted)$/.test(method)
    return hand(callback, callback, takesTwo ? [isTotal ? PLAIN : PART, PART] : [PART], PART)
  }
  const spread = call.arguments.findIndex(ts.isSpreadElement)
  const placed = spread < 0 ? call.arguments : call.arguments.slice(0, spread)
  const levels = placed.map((argument) => levelOf(flow, argument))
  hand(call.expression, call, levels, levelWithin(flow, call.arguments))
}

function receiverLevel(flow: Flow, call: TS.CallExpression): Level {
  const { ts } = flow.project
  const callee = unwrap(ts, call.expression)
  return ts.isPropertyAccessExpression(callee) ? levelOf(flow, callee.expression) : PLAIN
}

function operatorOf({ project }: Flow, node: TS.BinaryExpression): string {
  return project.ts.tokenToString(node.operatorToken.kind) ?? ''
}

/** The most that any of these values holds, also inside array and object literals. */
function levelWithin(flow: Flow, values: readonly TS.Node[]): Level {
  const { ts } = flow.project
  let most: Level = PLAIN
  const nodes = new Set(values)
  for (const node of nodes) {
    if (ts.isArrayLiteralExpression(node)) node.elements.forEach((item) => nodes.add(item))
    else if (ts.isObjectLiteralExpression(node)) node.properties.forEach((item) => nodes.add(item))
    else if (ts.isPropertyAssignment(node)) nodes.add(node.initializer)
    else if (ts.isShorthandPropertyAssignment(node)) nodes.add(node.name)
    else if (ts.isSpreadElement(node) || ts.isSpreadAssignment(node)) nodes.add(node.expression)
    else if (ts.isExpression(node)) most = Math.max(most, levelOf(flow, node)) as Level
  }
  return most
}

function levelOf(flow: Flow, wrapped: TS.Expression): Level {
  const { project } = flow
  const { ts } = project
  const node = unwrap(ts, wrapped)
  const partIf = (...parts: readonly TS.Expression[]): Level =>
    parts.some((part) => levelOf(flow, part)) ? PART : PLAIN
  // An object or a list that the row only selects, as in `PLANS[u.role]`, holds plain values.
  const scalarFrom = (...parts: readonly TS.Expression[]): Level =>
    partIf(...parts) && isScalar(shapeAt(project, node)) ? PART : PLAIN

  if (ts.isIdentifier(node)) {
    const declaration = symbolAt(project, node)?.valueDeclaration
    return (declaration && flow.levels.get(declaration)) ?? PLAIN
  }
  if (ts.isPropertyAccessExpression(node) || ts.isTypeOfExpression(node)) {
    return partIf(node.expression)
  }
  if (ts.isElementAccessExpression(node)) {
    return partIf(node.expression) || scalarFrom(node.argumentExpression)
  }
  if (ts.isCallExpression(node)) {
    return receiverLevel(flow, node) ? PART : scalarFrom(...node.arguments)
  }
  if (ts.isArrayLiteralExpression(node)) {
    const [only, another] = node.elements
    return only && !another && ts.isSpreadElement(only) ? partIf(only.expression) : PLAIN
  }
  if (ts.isNewExpression(node)) return scalarFrom(...(node.arguments ?? []))
  if (ts.isPrefixUnaryExpression(node)) return partIf(node.operand)
  if (ts.isTemplateExpression(node)) {
    return partIf(...node.templateSpans.map((span) => span.expression))
  }
  if (ts.isConditionalExpression(node)) {
    return partIf(node.whenTrue, node.whenFalse) || scalarFrom(node.condition)
  }
  // In a loop, since a generated run of `||` can be thousands long.
  let left = node
  for (; ts.isBinaryExpression(left); left = left.left) {
    const operator = operatorOf(flow, left)
    if (levelOf(flow, left.right)) return PART
    if (operator === ',' || operator === '=') return PLAIN
    if (operator === '&&' && !isScalar(shapeAt(project, left.right))) return PLAIN
  }
  return left === node ? PLAIN : partIf(left)
}
