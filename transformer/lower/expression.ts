import type TS from 'typescript'
import type {
  Assign,
  BinaryOperator,
  Expression,
  Property,
  Spread,
  UnaryOperator,
} from '../../runtime/ir/tree.js'
import { isFunctionLike, staticKey, unwrap } from '../syntax.js'
import { complaintAbout, unsupported } from './complaints.js'
import { deeper, refuse, type Context } from './context.js'
import { lowerFunction } from './function.js'
import { lowerTarget } from './pattern.js'
import { capture, lowerChain, lowerIdentifier, lowerThis, outerPath } from './reference.js'

export function lowerExpression(context: Context, node: TS.Expression): Expression {
  return deeper(context, node, () => lowerUnwrapped(context, unwrap(context.ts, node)))
}

function lowerUnwrapped(context: Context, node: TS.Expression): Expression {
  const { ts } = context
  if (ts.isIdentifier(node)) return lowerIdentifier(context, node)
  if (ts.isBinaryExpression(node)) return lowerBinary(context, node)
  if (ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node)) {
    return lowerChain(context, node)
  }
  if (ts.isCallExpression(node)) return lowerChain(context, node)
  if (isFunctionLike(ts, node)) return lowerFunction(context, node)
  if (ts.isLiteralExpression(node)) return lowerLiteral(context, node)
  if (ts.isPrefixUnaryExpression(node) || ts.isPostfixUnaryExpression(node)) {
    return lowerUnary(context, node)
  }

  const at = context.spanOf(node)
  const lower = (child: TS.Expression): Expression => lowerExpression(context, child)
  if (ts.isConditionalExpression(node)) {
    const test = lower(node.condition)
    return { kind: 'conditional', at, test, yes: lower(node.whenTrue), no: lower(node.whenFalse) }
  }
  if (ts.isTemplateExpression(node)) {
    const texts = [node.head.text, ...node.templateSpans.map((span) => span.literal.text)]
    const values = node.templateSpans.map((span) => lower(span.expression))
    return { kind: 'template', at, texts, values }
  }
  if (ts.isArrayLiteralExpression(node)) {
    return { kind: 'array', at, items: lowerItems(context, node.elements) }
  }
  if (ts.isObjectLiteralExpression(node)) {
    const members = node.properties.map((member) => lowerMember(context, member))
    return { kind: 'object', at, members }
  }
  if (ts.isNewExpression(node)) {
    const callee = lower(node.expression)
    return { kind: 'new', at, callee, args: lowerItems(context, node.arguments ?? []) }
  }
  if (ts.isVoidExpression(node)) {
    return { kind: 'unary', at, operator: 'void', value: lower(node.expression) }
  }
  if (ts.isTypeOfExpression(node)) {
    // Reading a name that was never declared throws, so the slot holds the whole `typeof`.
    const operand = unwrap(ts, node.expression)
    return ts.isIdentifier(operand) && outerPath(context, operand)
      ? capture(context, `typeof ${operand.text}`, node)
      : { kind: 'unary', at, operator: 'typeof', value: lower(operand) }
  }
  switch (node.kind) {
    case ts.SyntaxKind.TrueKeyword:
      return { kind: 'literal', at, value: true }
    case ts.SyntaxKind.FalseKeyword:
      return { kind: 'literal', at, value: false }
    case ts.SyntaxKind.NullKeyword:
      return { kind: 'literal', at, value: null }
    case ts.SyntaxKind.ThisKeyword:
      return lowerThis(context, node)
    default: {
      const path = outerPath(context, node)
      return path ? capture(context, path, node) : refuse(context, node, complaintAbout(ts, node))
    }
  }
}

function lowerLiteral(context: Context, node: TS.LiteralExpression): Expression {
  const { ts } = context
  const { text } = node
  const at = context.spanOf(node)
  switch (node.kind) {
    case ts.SyntaxKind.NumericLiteral: {
      const number = (value: number): Expression => ({ kind: 'literal', at, value })
      // JSON cannot hold the Infinity that `1e999` means.
      return Number.isFinite(Number(text))
        ? number(Number(text))
        : { kind: 'binary', at, operator: '/', left: number(1), right: number(0) }
    }
    case ts.SyntaxKind.BigIntLiteral:
      return { kind: 'bigint', at, digits: BigInt(text.slice(0, -1)).toString() }
    case ts.SyntaxKind.RegularExpressionLiteral: {
      const end = text.lastIndexOf('/')
      return { kind: 'regexp', at, pattern: text.slice(1, end), flags: text.slice(end + 1) }
    }
    default:
      return { kind: 'literal', at, value: text }
  }
}

export function lowerItems(
  context: Context,
  nodes: readonly TS.Expression[],
): (Expression | Spread)[] {
  return nodes.map((node) =>
    context.ts.isSpreadElement(node) ? lowerSpread(context, node) : lowerExpression(context, node),
  )
}

function lowerSpread(context: Context, node: TS.SpreadElement | TS.SpreadAssignment): Spread {
  const value = lowerExpression(context, node.expression)
  return { kind: 'spread', at: context.spanOf(node), value }
}

export function lowerKey(context: Context, name: TS.PropertyName): string | Expression {
  return context.ts.isComputedPropertyName(name)
    ? lowerExpression(context, name.expression)
    : name.text
}

function lowerMember(context: Context, node: TS.ObjectLiteralElementLike): Property | Spread {
  if (context.ts.isSpreadAssignment(node)) return lowerSpread(context, node)
  const key = lowerKey(context, node.name)
  return { kind: 'property', key, value: lowerMemberValue(context, node) }
}

function lowerMemberValue(context: Context, node: TS.ObjectLiteralElementLike): Expression {
  const { ts } = context
  if (ts.isShorthandPropertyAssignment(node)) return lowerIdentifier(context, node.name)
  if (ts.isMethodDeclaration(node) && isFunctionLike(ts, node)) return lowerFunction(context, node)
  if (!ts.isPropertyAssignment(node)) return refuse(context, node, complaintAbout(ts, node))
  return staticKey(ts, node.name) === '__proto__'
    ? refuse(context, node.name, unsupported('__proto__ in an object literal', 'Use a Map.'))
    : lowerExpression(context, node.initializer)
}

function lowerUnary(
  context: Context,
  node: TS.PrefixUnaryExpression | TS.PostfixUnaryExpression,
): Expression {
  const { ts } = context
  const at = context.spanOf(node)
  const operator = ts.tokenToString(node.operator)
  if (operator !== '++' && operator !== '--') {
    const value = lowerExpression(context, node.operand)
    return { kind: 'unary', at, operator: operator as UnaryOperator, value }
  }
  const target = lowerTarget(context, node.operand)
  return target.kind === 'local' || target.kind === 'member'
    ? { kind: 'update', at, operator, prefix: ts.isPrefixUnaryExpression(node), target }
    : refuse(context, node, complaintAbout(ts, node))
}

function lowerBinary(context: Context, node: TS.BinaryExpression): Expression {
  const { ts } = context
  const at = context.spanOf(node)
  const { kind } = node.operatorToken
  const operator = ts.tokenToString(kind) ?? ''

  if (operator === '&&' || operator === '||' || operator === '??' || operator === ',') {
    const operands: TS.Expression[] = []
    let left: TS.Expression = node
    for (; ts.isBinaryExpression(left) && left.operatorToken.kind === kind; left = left.left) {
      operands.push(left.right)
    }
    const values = [left, ...operands.toReversed()].map((part) => lowerExpression(context, part))
    return operator === ','
      ? { kind: 'sequence', at, values }
      : { kind: 'logical', at, operator, values }
  }

  if (kind >= ts.SyntaxKind.FirstAssignment && kind <= ts.SyntaxKind.LastAssignment) {
    const target = lowerTarget(context, node.left)
    const value = lowerExpression(context, node.right)
    const compound = operator.slice(0, -1) as Assign['operator'] | ''
    return { kind: 'assign', at, ...(compound && { operator: compound }), target, value }
  }

  const left = lowerExpression(context, node.left)
  const right = lowerExpression(context, node.right)
  return { kind: 'binary', at, operator: operator as BinaryOperator, left, right }
}
