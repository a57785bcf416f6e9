import type TS from 'typescript'
import type { FunctionNode } from '../../runtime/ir/tree.js'
import { parametersOf, walk, type FunctionLike } from '../syntax.js'
import { ASYNC, GENERATOR } from './complaints.js'
import { declare, lookUp, refuse, scoped, type Context } from './context.js'
import { lowerExpression } from './expression.js'
import { lowerBinding, toElement } from './pattern.js'
import { isVar, lowerBlock } from './statement.js'

export function lowerFunction(context: Context, node: FunctionLike): FunctionNode {
  const { ts, receiver } = context
  const async = node.modifiers?.find((modifier) => modifier.kind === ts.SyntaxKind.AsyncKeyword)
  if (async) refuse(context, async, ASYNC)
  if (node.asteriskToken) refuse(context, node.asteriskToken, GENERATOR)

  const own = ts.isArrowFunction(node) ? undefined : { node, isRead: false }
  context.receiver = own ?? receiver
  // The root reads its own name through a slot, so that it gets the real function.
  const name = ts.isFunctionExpression(node) && node !== context.root ? node.name : undefined
  const lowered = name ? lowerNamed(context, node, name) : lowerAnonymous(context, node)
  context.receiver = receiver
  return own?.isRead && node !== context.root ? { ...lowered, ownThis: true } : lowered
}

// The name has a scope of its own, since a parameter or a `var` may shadow it.
function lowerNamed(context: Context, node: FunctionLike, name: TS.Identifier): FunctionNode {
  context.scopes.push(new Map())
  declare(context, name, true)
  const self = lookUp(context, name.text)?.id ?? -1
  const lowered = lowerAnonymous(context, node)
  context.scopes.pop()
  return { ...lowered, self, locals: [self, ...(lowered.locals ?? [])] }
}

function lowerAnonymous(context: Context, node: FunctionLike): FunctionNode {
  const { ts } = context
  return scoped(context, () => {
    const parameters = parametersOf(ts, node)
    for (const parameter of parameters) declare(context, parameter.name)
    const params = parameters.map(({ name, initializer }) =>
      toElement(context, lowerBinding(context, name), initializer),
    )
    const rest = parameters.at(-1)?.dotDotDotToken && params.pop()?.target
    // Only now: a default value cannot see the body's variables.
    if (ts.isBlock(node.body)) declareVars(context, node.body)
    const body = ts.isBlock(node.body)
      ? lowerBlock(context, node.body)
      : lowerExpression(context, node.body)
    return { kind: 'function', at: context.spanOf(node), params, ...(rest && { rest }), body }
  })
}

/** A `var` belongs to the whole function, whichever block it stands in. */
function declareVars(context: Context, body: TS.Block): void {
  const { ts } = context
  walk(body, (node) => {
    if (ts.isVariableDeclarationList(node) && isVar(ts, node)) {
      for (const declaration of node.declarations) declare(context, declaration.name)
    }
    return !ts.isFunctionLike(node) && !ts.isExpression(node)
  })
}
