import type TS from 'typescript'
import { memberName, staticKey, unwrap, type Compiler } from '../syntax.js'

const PACKAGE = /^prisma-expressionify(?:\/|$)/

/** For each function of this package, the `slice` of its arguments that holds translatable code. */
const TRANSLATED_ARGUMENTS = new Map<string, readonly [start: number, end?: number]>([
  ['and', [0]],
  ['asc', [0, 1]],
  ['desc', [0, 1]],
  ['explain', [1, 2]],
  ['expr', [0, 1]],
  ['expressionify', [0, 1]],
  ['not', [0, 1]],
  ['or', [0]],
  ['serialize', [0, 1]],
  ['toElasticsearch', [0, 1]],
  ['toMongo', [0, 1]],
  ['toSql', [1, 2]],
  ['toWhere', [1, 2]],
  ['translate', [1, 2]],
  ['treeOf', [0, 1]],
  ['validate', [1]],
])

export interface PackageCall {
  readonly name: string
  readonly translated: readonly TS.Expression[]
}

/** The names under which a file knows this package and its functions. */
export interface PackageNames {
  readonly functions: Map<string, string>
  readonly namespaces: Set<string>
}

/** Records what an import, or a variable set by `require` or `import()`, takes from this package. */
export function readImport(ts: Compiler, node: TS.Node, names: PackageNames): void {
  if (ts.isImportDeclaration(node) && isPackageName(ts, node.moduleSpecifier)) {
    const bindings = node.importClause?.namedBindings
    if (node.importClause?.name) names.namespaces.add(node.importClause.name.text)
    if (!bindings) return
    if (ts.isNamespaceImport(bindings)) return void names.namespaces.add(bindings.name.text)
    for (const { name, propertyName = name } of bindings.elements) {
      names.functions.set(name.text, propertyName.text)
    }
  } else if (ts.isImportEqualsDeclaration(node)) {
    const reference = node.moduleReference
    if (ts.isExternalModuleReference(reference) && isPackageName(ts, reference.expression)) {
      names.namespaces.add(node.name.text)
    }
  } else if (ts.isVariableDeclaration(node) && node.initializer) {
    readVariable(ts, node.name, unwrap(ts, node.initializer), names)
  }
}

function readVariable(
  ts: Compiler,
  target: TS.BindingName,
  value: TS.Expression,
  names: PackageNames,
): void {
  if (ts.isIdentifier(target)) {
    const exported = exportNamedBy(ts, value, names)
    if (exported) names.functions.set(target.text, exported)
    else if (isPackage(ts, value, names)) names.namespaces.add(target.text)
  } else if (ts.isObjectBindingPattern(target) && isPackage(ts, value, names)) {
    for (const { name, propertyName } of target.elements) {
      if (!ts.isIdentifier(name)) continue
      names.functions.set(name.text, staticKey(ts, propertyName ?? name) ?? '')
    }
  }
}

function isPackageName(ts: Compiler, node: TS.Expression): boolean {
  return ts.isStringLiteralLike(node) && PACKAGE.test(node.text)
}

function isPackage(ts: Compiler, wrapped: TS.Expression, names: PackageNames): boolean {
  const node = unwrap(ts, wrapped)
  if (ts.isIdentifier(node)) return names.namespaces.has(node.text)
  if (ts.isAwaitExpression(node)) return isPackage(ts, node.expression, names)
  const argument = ts.isCallExpression(node) ? node.arguments[0] : undefined
  if (!argument) return false
  // Compiled CommonJS wraps the `require` in a helper such as `__importStar`.
  return (
    isPackageName(ts, argument) || (ts.isCallExpression(argument) && isPackage(ts, argument, names))
  )
}

function exportNamedBy(ts: Compiler, node: TS.Expression, names: PackageNames): string | undefined {
  if (ts.isIdentifier(node)) return names.functions.get(node.text)
  const isMember = ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node)
  return isMember && isPackage(ts, node.expression, names) ? memberName(ts, node) : undefined
}

/** The function that a call calls, also in the `(0, module.name)(…)` of compiled CommonJS. */
export function calleeOf(ts: Compiler, call: TS.CallExpression): TS.Expression {
  const callee = unwrap(ts, call.expression)
  return ts.isBinaryExpression(callee) && callee.operatorToken.kind === ts.SyntaxKind.CommaToken
    ? callee.right
    : callee
}

export function packageCall(
  ts: Compiler,
  call: TS.CallExpression,
  names: PackageNames,
): PackageCall | undefined {
  const name = exportNamedBy(ts, calleeOf(ts, call), names)
  const range = name && TRANSLATED_ARGUMENTS.get(name)
  return range ? { name, translated: call.arguments.slice(...range) } : undefined
}
