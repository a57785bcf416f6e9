import type TS from 'typescript'
import type { Complaint } from '../diagnostics.js'
import type { Capture } from '../lower/context.js'
import { nameSource } from '../naming.js'
import { pathOf, siblingsOf, staticKey, walk, type Compiler, type FunctionLike } from '../syntax.js'
import { baseClassOf, formOf } from './classes.js'
import { keyCode } from './keys.js'

export interface Obstacle {
  readonly node: TS.Node
  readonly complaint: Complaint
}

function obstacle(node: TS.Node, message: string, hint: string): Obstacle {
  return { node, complaint: { code: 'unsupported-target', message, hint } }
}

/** Why emitted code could not be sure to put the tree on this function and on no other. */
export function obstacleTo(
  ts: Compiler,
  fn: FunctionLike,
  captures: readonly Capture[],
): Obstacle | undefined {
  const name = nameSource(ts, fn)
  if (typeof name === 'object' && keyCode(ts, name) === undefined) {
    const message = 'A translated function cannot have a key that is computed in place.'
    return obstacle(name, message, 'Keep the key in a constant, and write [KEY].')
  }
  if (ts.isFunctionDeclaration(fn) && !siblingsOf(ts, fn)) {
    return obstacle(fn.name ?? fn, 'This declaration is not in a block.', 'Put braces around it.')
  }
  if (isRedefined(ts, fn)) {
    const message = 'A later definition with the same name replaces this function.'
    return obstacle(fn.name ?? fn, message, 'Remove or rename one of them.')
  }

  // An object's method moves into an object of its own, which would change what `super` means.
  const inLiteral = ts.isMethodDeclaration(fn) && ts.isObjectLiteralExpression(fn.parent)
  const use = inLiteral
    ? superIn(ts, fn)
    : captures.find((capture) => capture.kind === 'super')?.node
  if (use && (inLiteral || (formOf(ts, fn) !== 'static-block' && !baseClassOf(ts, fn)))) {
    const hint =
      'Use super in a class that extends a named class, or call the other method by name.'
    return obstacle(use, 'The object that super refers to cannot be reached from here.', hint)
  }
  return undefined
}

function superIn(ts: Compiler, fn: FunctionLike): TS.Node | undefined {
  let found: TS.Node | undefined
  walk(fn, (node) => {
    if (node.kind === ts.SyntaxKind.SuperKeyword) found ??= node
  })
  return found
}

const lastDefinitions = new WeakMap<TS.Node, Map<string, TS.Node>>()

/** TypeScript rejects such duplicates, but plain JavaScript lets the last one win. */
function isRedefined(ts: Compiler, fn: FunctionLike): boolean {
  const identify = (node: TS.Node): string | undefined => {
    const defines = ts.isFunctionDeclaration(node) || ts.isMethodDeclaration(node)
    if (!(defines || ts.isGetAccessor(node)) || !node.body || !node.name) return undefined
    const { name } = node
    const isStatic = ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Static
    const computed = ts.isComputedPropertyName(name) ? pathOf(ts, name.expression) : undefined
    return `${isStatic} ${staticKey(ts, name) ?? `[${computed}]`}`
  }
  const key = identify(fn)
  if (key === undefined) return false

  const { parent } = fn
  let last = lastDefinitions.get(parent)
  if (!last) {
    const siblings: readonly TS.Node[] = ts.isClassLike(parent)
      ? parent.members
      : ts.isObjectLiteralExpression(parent)
        ? parent.properties
        : (siblingsOf(ts, fn) ?? [])
    last = new Map(siblings.map((node) => [identify(node) ?? '', node]))
    lastDefinitions.set(parent, last)
  }
  return last.get(key) !== fn
}
