import type TS from 'typescript'
import { memberName, walk, type Compiler } from '../syntax.js'

/**
 * All that the code in `scope` puts into each variable, or into a part of it. Inner scopes are not
 * told apart: a shadowed name only costs a tree that nobody reads.
 */
export function valuesByName(ts: Compiler, scope: TS.Node): Map<string, TS.Node[]> {
  const values = new Map<string, TS.Node[]>()
  const add = (target: TS.Node, ...nodes: readonly TS.Node[]): void => {
    while (ts.isPropertyAccessExpression(target) || ts.isElementAccessExpression(target)) {
      target = target.expression
    }
    if (!ts.isIdentifier(target)) return
    const known = values.get(target.text)
    if (known) known.push(...nodes)
    else values.set(target.text, [...nodes])
  }
  walk(scope, (node) => {
    if (node === scope) return
    if (ts.isFunctionDeclaration(node) && node.name) add(node.name, node)
    else if ((ts.isVariableDeclaration(node) || ts.isParameter(node)) && node.initializer) {
      add(node.name, node.initializer)
    } else if (ts.isBinaryExpression(node)) {
      const { kind } = node.operatorToken
      const assigns = kind >= ts.SyntaxKind.FirstAssignment && kind <= ts.SyntaxKind.LastAssignment
      if (assigns) add(node.left, node.right)
    } else if (ts.isCallExpression(node)) {
      const method = memberName(ts, node.expression)
      if (method === 'push' || method === 'unshift') add(node.expression, ...node.arguments)
    }
  })
  return values
}

/** Gives a function that tells what a variable may hold, from the scope that declares it. */
export function variableReader(ts: Compiler): (name: TS.Identifier) => readonly TS.Node[] {
  const scopes = new Map<TS.Node, Map<string, TS.Node[]>>()
  return (name) => {
    const scope = ts.findAncestor(name, (outer) => declares(ts, outer, name.text))
    if (!scope) return []
    const values = scopes.get(scope) ?? valuesByName(ts, scope)
    scopes.set(scope, values)
    return values.get(name.text) ?? []
  }
}

function declares(ts: Compiler, scope: TS.Node, text: string): boolean {
  const binds = ({ name }: { readonly name?: TS.Node }): boolean => {
    if (!name) return false
    if (ts.isIdentifier(name)) return name.text === text
    return (name as TS.BindingPattern).elements.some(
      (each) => ts.isBindingElement(each) && binds(each),
    )
  }
  if (ts.isFunctionLike(scope)) return scope.parameters.some(binds)
  const { statements = [] } = scope as { statements?: readonly TS.Statement[] }
  return statements.some((statement) =>
    ts.isVariableStatement(statement)
      ? statement.declarationList.declarations.some(binds)
      : ts.isFunctionDeclaration(statement) && binds(statement),
  )
}
