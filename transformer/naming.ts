import type TS from 'typescript'
import type { Found } from './find/find.js'
import { isTransparent, memberName, staticKey, type Compiler, type FunctionLike } from './syntax.js'

function holderOf(ts: Compiler, fn: FunctionLike): { holder: TS.Node; value: TS.Node } {
  let value: TS.Node = fn
  while (isTransparent(ts, value.parent)) value = value.parent
  return { holder: value.parent, value }
}

/** Where JavaScript takes the `name` of a function from, be it the function's own or its holder's. */
export function nameSource(
  ts: Compiler,
  fn: FunctionLike,
): TS.PropertyName | 'default' | undefined {
  if (fn.name) return fn.name
  if (ts.isFunctionDeclaration(fn)) return 'default'
  const { holder, value } = holderOf(ts, fn)
  if (ts.isExportAssignment(holder)) return holder.isExportEquals ? undefined : 'default'
  if (ts.isShorthandPropertyAssignment(holder)) return holder.name
  if (ts.hasOnlyExpressionInitializer(holder) && holder.initializer === value) {
    const { name } = holder
    return ts.isObjectBindingPattern(name) || ts.isArrayBindingPattern(name) ? undefined : name
  }
  if (!ts.isBinaryExpression(holder) || holder.right !== value) return undefined
  const operator = ts.tokenToString(holder.operatorToken.kind) ?? ''
  const names = ['=', '||=', '&&=', '??='].includes(operator)
  return names && ts.isIdentifier(holder.left) ? holder.left : undefined
}

/** The name that messages use. An inline function has none: `where` would only mislead. */
export function displayName(ts: Compiler, { node, reason }: Found): string | undefined {
  if (reason === 'key') return ts.isFunctionExpression(node) ? node.name?.text : undefined
  const name = nameSource(ts, node)
  if (name) return typeof name === 'string' ? name : staticKey(ts, name)
  const { holder } = holderOf(ts, node)
  // Compiled CommonJS has `exports.isAdult = …`.
  return ts.isBinaryExpression(holder) && reason === 'tag' ? memberName(ts, holder.left) : undefined
}
