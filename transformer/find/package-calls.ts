import type TS from 'typescript'
import { memberName, staticKey, unwrap, type Compiler } from '../syntax.js'
import { TRANSLATED_ARGUMENTS } from './keys.js'

const PACKAGE = /^(?:npm:)?prisma-expressionify(?:[/@]|$)/

/**
 * Any module may re-export this package, and one file does not show whether it does. So a function
 * from elsewhere that has one of our names counts as well, but is not `certain`.
 */
interface Origin {
  readonly certain: boolean
}

interface Export extends Origin {
  readonly name: string
}

export interface PackageCall extends Export {
  readonly translated: readonly TS.Expression[]
}

/** The names under which a file knows other modules and their functions. */
export interface PackageNames {
  readonly functions: Map<string, Export>
  readonly namespaces: Map<string, Origin>
}

/** Records what an import, or a variable set by `require` or `import()`, takes from a module. */
export function readImport(ts: Compiler, node: TS.Node, names: PackageNames): void {
  if (ts.isImportDeclaration(node)) {
    const origin = originNamedBy(ts, node.moduleSpecifier)
    const { name: main, namedBindings: bindings } = node.importClause ?? {}
    if (main) remember(names.namespaces, main.text, origin)
    if (!bindings) return
    if (ts.isNamespaceImport(bindings))
      return remember(names.namespaces, bindings.name.text, origin)
    for (const { name, propertyName = name } of bindings.elements) {
      rememberExport(names, name.text, { ...origin, name: propertyName.text })
    }
  } else if (ts.isImportEqualsDeclaration(node)) {
    const reference = node.moduleReference
    if (!ts.isExternalModuleReference(reference)) return
    remember(names.namespaces, node.name.text, originNamedBy(ts, reference.expression))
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
  const origin = moduleOf(ts, value, names)
  if (ts.isIdentifier(target)) {
    const exported = exportNamedBy(ts, value, names)
    if (exported) rememberExport(names, target.text, exported)
    else if (origin) remember(names.namespaces, target.text, origin)
  } else if (ts.isObjectBindingPattern(target) && origin) {
    for (const { name, propertyName } of target.elements) {
      if (!ts.isIdentifier(name)) continue
      rememberExport(names, name.text, {
        ...origin,
        name: staticKey(ts, propertyName ?? name) ?? '',
      })
    }
  }
}

/** Scopes are not told apart, so a guess must not displace what is certain. */
function remember<Value extends Origin>(
  known: Map<string, Value>,
  local: string,
  value: Value,
): void {
  if (value.certain || !known.get(local)?.certain) known.set(local, value)
}

function rememberExport(names: PackageNames, local: string, exported: Export): void {
  remember(names.functions, local, exported)
  // As in `export * as rules from 'prisma-expressionify'`.
  if (!exported.certain) remember(names.namespaces, local, { certain: false })
}

function originNamedBy(ts: Compiler, specifier: TS.Expression): Origin {
  return { certain: ts.isStringLiteralLike(specifier) && PACKAGE.test(specifier.text) }
}

/** The module that an expression stands for. */
function moduleOf(ts: Compiler, wrapped: TS.Expression, names: PackageNames): Origin | undefined {
  const node = unwrap(ts, wrapped)
  if (ts.isIdentifier(node)) return names.namespaces.get(node.text)
  if (ts.isAwaitExpression(node)) return moduleOf(ts, node.expression, names)
  if (!ts.isCallExpression(node) || !node.arguments[0]) return undefined
  const {
    expression: callee,
    arguments: [argument],
  } = node
  const origin = originNamedBy(ts, argument)
  const loads =
    callee.kind === ts.SyntaxKind.ImportKeyword ||
    (ts.isIdentifier(callee) && callee.text === 'require')
  if (origin.certain || loads) return origin
  // Compiled CommonJS wraps the `require` in a helper such as `__importStar`.
  return ts.isCallExpression(argument) ? moduleOf(ts, argument, names) : undefined
}

function exportNamedBy(ts: Compiler, node: TS.Expression, names: PackageNames): Export | undefined {
  if (ts.isIdentifier(node)) return names.functions.get(node.text)
  if (!ts.isPropertyAccessExpression(node) && !ts.isElementAccessExpression(node)) return undefined
  const name = memberName(ts, node)
  if (name === undefined || !TRANSLATED_ARGUMENTS.has(name)) return undefined
  const origin = moduleOf(ts, node.expression, names)
  return origin && { ...origin, name }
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
  const exported = exportNamedBy(ts, calleeOf(ts, call), names)
  const range = exported && TRANSLATED_ARGUMENTS.get(exported.name)
  return range && { ...exported, translated: call.arguments.slice(...range) }
}
