import type TS from 'typescript'
import type { Expression } from '../../runtime/ir/tree.js'
import { pathOf, unwrap } from '../syntax.js'
import { complaintAbout, unsupported } from './complaints.js'
import { deeper, lookUp, refuse, slotFor, type Context } from './context.js'
import { lowerExpression, lowerItems } from './expression.js'

type Access = TS.PropertyAccessExpression | TS.ElementAccessExpression

export function capture(context: Context, name: string, node: TS.Node): Expression {
  const slot = slotFor(context, { kind: 'value', name, node })
  return { kind: 'capture', at: context.spanOf(node), slot }
}

/**
 * The code of a path such as `Role.Admin` that starts outside the function. Such a path is one
 * slot, because a `const enum` exists only through its members, and one file cannot tell it apart.
 */
export function outerPath(context: Context, node: TS.Node): string | undefined {
  const { ts } = context
  let head = node
  while (ts.isPropertyAccessExpression(head) || ts.isElementAccessExpression(head)) {
    head = head.expression
  }
  const isOuter = ts.isIdentifier(head)
    ? !lookUp(context, head.text) && !['undefined', 'arguments', 'eval'].includes(head.text)
    : ts.isMetaProperty(head)
  return isOuter ? pathOf(ts, node) : undefined
}

export function lowerIdentifier(context: Context, node: TS.Identifier): Expression {
  const at = context.spanOf(node)
  const name = node.text
  const binding = lookUp(context, name)
  if (binding) return { kind: 'local', at, id: binding.id, name }
  switch (name) {
    case 'undefined':
      return { kind: 'undefined', at }
    case 'arguments':
      return refuse(context, node, unsupported('arguments', 'Use a rest parameter: (...args).'))
    case 'eval':
      return refuse(context, node, unsupported('eval', 'Write the code out.'))
    default:
      return capture(context, name, node)
  }
}

export function lowerThis(context: Context, node: TS.Node): Expression {
  if (!context.receiver) return capture(context, 'this', node)
  context.receiver.isRead = true
  return { kind: 'this', at: context.spanOf(node) }
}

/** A property access or a call, with the optional chain that ends at it. */
export function lowerChain(context: Context, node: Access | TS.CallExpression): Expression {
  const path = outerPath(context, node)
  if (path) return capture(context, path, node)
  const value = lowerLink(context, node)
  return context.ts.isOptionalChain(node) ? { kind: 'chain', at: value.at, value } : value
}

function lowerLink(context: Context, node: Access | TS.CallExpression): Expression {
  return context.ts.isCallExpression(node) ? lowerCall(context, node) : lowerAccess(context, node)
}

/** What stands left of a link. Inside an optional chain it gets no `chain` node of its own. */
function lowerBase(context: Context, { expression }: Access | TS.CallExpression): Expression {
  const { ts } = context
  let base: TS.Expression = expression
  while (ts.isNonNullExpression(base)) base = base.expression
  return ts.isOptionalChain(base) && !ts.isNonNullExpression(base)
    ? deeper(context, base, () => lowerLink(context, base))
    : lowerExpression(context, base)
}

export function lowerAccess(context: Context, node: Access): Expression {
  const { ts } = context
  if (node.expression.kind === ts.SyntaxKind.SuperKeyword) return lowerSuper(context, node)
  const at = context.spanOf(node)
  const object = lowerBase(context, node)
  const optional = node.questionDotToken && ({ optional: true } as const)
  if (ts.isPropertyAccessExpression(node) && ts.isPrivateIdentifier(node.name)) {
    const slot = slotFor(context, { kind: 'private', name: node.name.text, node })
    return { kind: 'private', at, object, slot, ...optional }
  }
  return { kind: 'member', at, object, key: keyOf(context, node), ...optional }
}

function keyOf(context: Context, node: Access): string | Expression {
  return context.ts.isPropertyAccessExpression(node)
    ? node.name.text
    : lowerExpression(context, node.argumentExpression)
}

function lowerSuper(context: Context, node: Access): Expression {
  const { ts, receiver, root } = context
  if (receiver?.node === root && ts.isClassLike(root.parent)) {
    const slot = slotFor(context, { kind: 'super', name: 'super', node: node.expression })
    return { kind: 'super', at: context.spanOf(node), slot, key: keyOf(context, node) }
  }
  // An arrow function's slots stand in the method around it, where `super` can be written.
  return !receiver && ts.isPropertyAccessExpression(node)
    ? capture(context, `super.${node.name.text}`, node)
    : refuse(context, node.expression, complaintAbout(ts, node.expression))
}

function lowerCall(context: Context, node: TS.CallExpression): Expression {
  const { ts } = context
  const at = context.spanOf(node)
  const target = unwrap(ts, node.expression)
  const isMethod = ts.isPropertyAccessExpression(target) || ts.isElementAccessExpression(target)
  // A method is never folded into a slot, which would lose its receiver.
  const callee =
    isMethod && !ts.isOptionalChain(target)
      ? deeper(context, target, () => lowerAccess(context, target))
      : lowerBase(context, node)
  const args = lowerItems(context, node.arguments)
  const optional = node.questionDotToken && ({ optional: true } as const)
  if (!isMethod || callee.kind !== 'capture') return { kind: 'call', at, callee, args, ...optional }

  // `super.method(…)` in an arrow function is `super.method.call(this, …)`.
  return {
    kind: 'call',
    at,
    callee: { kind: 'member', at: callee.at, object: callee, key: 'call', ...optional },
    args: [lowerThis(context, target.expression), ...args],
  }
}
