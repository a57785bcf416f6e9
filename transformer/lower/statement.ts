import type TS from 'typescript'
import { LATEST_TREE_VERSION } from '../../runtime/ir/tree.js'
import type {
  Block,
  Catch,
  Expression,
  ForEach,
  Loop,
  Statement,
  Try,
} from '../../runtime/ir/tree.js'
import type { Complaint } from '../diagnostics.js'
import { isFunctionLike, type Compiler } from '../syntax.js'
import { ASYNC, complaintAbout, MAX_DEPTH, TOO_DEEP, unsupported } from './complaints.js'
import { declare, refuse, scoped, type Context } from './context.js'
import { lowerExpression } from './expression.js'
import { lowerFunction } from './function.js'
import { lowerAssignedPattern, lowerBinding } from './pattern.js'

export function isVar(ts: Compiler, list: TS.VariableDeclarationList): boolean {
  return (list.flags & ts.NodeFlags.BlockScoped) === 0
}

export function lowerBlock(context: Context, node: TS.Block): Block {
  return scoped(context, () => ({
    kind: 'block',
    at: context.spanOf(node),
    body: [...hoist(context, node.statements), ...lowerAll(context, node.statements)],
  }))
}

/** Declares the names of a block, and gives the statements that create its functions. */
function hoist(context: Context, statements: readonly TS.Statement[]): Statement[] {
  const { ts } = context
  for (const node of statements) {
    if (ts.isVariableStatement(node)) declareLexical(context, node.declarationList)
    else if (ts.isFunctionDeclaration(node) && node.name) declare(context, node.name)
  }
  return statements.flatMap((node) => {
    if (!ts.isFunctionDeclaration(node) || !isFunctionLike(ts, node) || !node.name) return []
    const target = lowerBinding(context, node.name)
    return {
      kind: 'declare',
      at: context.spanOf(node),
      target,
      value: lowerFunction(context, node),
    }
  })
}

function declareLexical(context: Context, list: TS.VariableDeclarationList): void {
  const { ts } = context
  if (isVar(ts, list)) return
  if (list.flags & ts.NodeFlags.Using) refuse(context, list, unsupported('using'))
  const constant = (list.flags & ts.NodeFlags.Const) !== 0
  for (const { name } of list.declarations) declare(context, name, constant)
}

function lowerAll(context: Context, nodes: readonly TS.Statement[]): Statement[] {
  return nodes.flatMap((node) => lowerStatement(context, node))
}

/** The body of an `if` or a loop. */
function lowerOne(context: Context, node: TS.Statement): Statement {
  const body = lowerAll(context, [node])
  return body.length === 1 && body[0] ? body[0] : { kind: 'block', at: context.spanOf(node), body }
}

function refuseStatement(context: Context, node: TS.Node, complaint: Complaint): Statement {
  const value = refuse(context, node, complaint)
  return { kind: 'expression', at: value.at, value }
}

function lowerStatement(context: Context, node: TS.Statement): Statement | Statement[] {
  if (context.depth >= MAX_DEPTH) return refuseStatement(context, node, TOO_DEEP)
  context.depth++
  const lowered = lowerByKind(context, node)
  context.depth--
  return lowered
}

function lowerByKind(context: Context, node: TS.Statement): Statement | Statement[] {
  const { ts } = context
  const at = context.spanOf(node)
  const lower = (child: TS.Expression): Expression => lowerExpression(context, child)
  if (ts.isReturnStatement(node)) {
    return { kind: 'return', at, ...(node.expression && { value: lower(node.expression) }) }
  }
  if (ts.isVariableStatement(node)) return lowerVariables(context, node.declarationList)
  if (ts.isExpressionStatement(node))
    return { kind: 'expression', at, value: lower(node.expression) }
  if (ts.isBlock(node)) return lowerBlock(context, node)
  if (ts.isIfStatement(node)) {
    const test = lower(node.expression)
    const yes = lowerOne(context, node.thenStatement)
    const no = node.elseStatement && lowerOne(context, node.elseStatement)
    return { kind: 'if', at, test, yes, ...(no && { no }) }
  }
  if (ts.isThrowStatement(node)) return { kind: 'throw', at, value: lower(node.expression) }
  if (ts.isSwitchStatement(node)) return lowerSwitch(context, node)
  if (ts.isTryStatement(node)) return lowerTry(context, node)
  if (ts.isBreakOrContinueStatement(node)) {
    const kind = ts.isBreakStatement(node) ? 'break' : 'continue'
    return { kind, at, ...(node.label && { label: node.label.text }) }
  }
  if (ts.isIterationStatement(node, false)) return lowerLoop(context, node)
  if (ts.isLabeledStatement(node) && ts.isIterationStatement(node.statement, false)) {
    return { ...lowerLoop(context, node.statement), label: node.label.text }
  }
  switch (node.kind) {
    case ts.SyntaxKind.FunctionDeclaration:
    case ts.SyntaxKind.EmptyStatement:
    case ts.SyntaxKind.DebuggerStatement:
    case ts.SyntaxKind.TypeAliasDeclaration:
    case ts.SyntaxKind.InterfaceDeclaration:
      return []
    default:
      return refuseStatement(context, node, complaintAbout(ts, node))
  }
}

function lowerVariables(context: Context, list: TS.VariableDeclarationList): Statement[] {
  return list.declarations.flatMap((node): Statement | [] => {
    const at = context.spanOf(node)
    const target = lowerBinding(context, node.name)
    const value = node.initializer && lowerExpression(context, node.initializer)
    if (!isVar(context.ts, list)) return { kind: 'declare', at, target, ...(value && { value }) }
    // A `var` already exists, so its declaration is at most an assignment.
    return value ? { kind: 'expression', at, value: { kind: 'assign', at, target, value } } : []
  })
}

function lowerSwitch(context: Context, node: TS.SwitchStatement): Statement {
  const { ts } = context
  const at = context.spanOf(node)
  const value = lowerExpression(context, node.expression)
  const { clauses } = node.caseBlock
  return scoped(context, (): Statement => {
    const functions = hoist(
      context,
      clauses.flatMap((clause) => clause.statements),
    )
    const cases = clauses.map((clause) => ({
      ...(ts.isCaseClause(clause) && { test: lowerExpression(context, clause.expression) }),
      body: lowerAll(context, clause.statements),
    }))
    const lowered: Statement = { kind: 'switch', at, value, cases }
    return functions.length > 0 ? { kind: 'block', at, body: [...functions, lowered] } : lowered
  })
}

function lowerTry(context: Context, node: TS.TryStatement): Try {
  const { catchClause, finallyBlock } = node
  context.version = LATEST_TREE_VERSION
  return {
    kind: 'try',
    at: context.spanOf(node),
    body: lowerBlock(context, node.tryBlock),
    ...(catchClause && { handler: lowerCatch(context, catchClause) }),
    ...(finallyBlock && { finalizer: lowerBlock(context, finallyBlock) }),
  }
}

function lowerCatch(context: Context, node: TS.CatchClause): Catch {
  const name = node.variableDeclaration?.name
  return scoped(context, (): Catch => {
    if (name) declare(context, name)
    const target = name && lowerBinding(context, name)
    return { ...(target && { target }), body: lowerBlock(context, node.block) }
  })
}

function lowerLoop(context: Context, node: TS.IterationStatement): Loop | ForEach {
  const { ts } = context
  if (ts.isForOfStatement(node) || ts.isForInStatement(node)) return lowerForEach(context, node)
  return scoped(context, (): Loop => {
    const head = ts.isForStatement(node) ? node : undefined
    const init = head?.initializer && lowerInitializer(context, head.initializer)
    const test = head ? head.condition : (node as TS.WhileStatement | TS.DoStatement).expression
    return {
      kind: 'loop',
      at: context.spanOf(node),
      ...(init && { init }),
      ...(test && { test: lowerExpression(context, test) }),
      ...(head?.incrementor && { update: lowerExpression(context, head.incrementor) }),
      ...(ts.isDoStatement(node) && { bodyFirst: true }),
      body: lowerOne(context, node.statement),
    }
  })
}

function lowerInitializer(context: Context, node: TS.ForInitializer): Statement[] {
  if (!context.ts.isVariableDeclarationList(node)) {
    return [{ kind: 'expression', at: context.spanOf(node), value: lowerExpression(context, node) }]
  }
  declareLexical(context, node)
  return lowerVariables(context, node)
}

function lowerForEach(context: Context, node: TS.ForInOrOfStatement): ForEach {
  const { ts } = context
  const { initializer } = node
  if (ts.isForOfStatement(node) && node.awaitModifier) refuse(context, node.awaitModifier, ASYNC)
  const list = lowerExpression(context, node.expression)
  return scoped(context, (): ForEach => {
    const declared = ts.isVariableDeclarationList(initializer) ? initializer : undefined
    if (declared) declareLexical(context, declared)
    const name = declared?.declarations[0]?.name
    return {
      kind: 'for-each',
      at: context.spanOf(node),
      ...(ts.isForInStatement(node) && { keys: true }),
      target: name
        ? lowerBinding(context, name)
        : lowerAssignedPattern(context, initializer as TS.Expression),
      list,
      body: lowerOne(context, node.statement),
    }
  })
}
