import type TS from 'typescript'

/** The compiler is always passed in: ts-patch hands over its own, and a browser bundles one. */
export type Compiler = typeof TS

/** A function with a body, of a kind that can carry a tree. */
export type FunctionLike = (
  | TS.FunctionDeclaration
  | TS.FunctionExpression
  | TS.ArrowFunction
  | TS.MethodDeclaration
  | TS.GetAccessorDeclaration
) & { readonly body: TS.ConciseBody }

export function isFunctionLike(ts: Compiler, node: TS.Node): node is FunctionLike {
  return (
    ts.isArrowFunction(node) ||
    ts.isFunctionExpression(node) ||
    ((ts.isFunctionDeclaration(node) || ts.isMethodDeclaration(node) || ts.isGetAccessor(node)) &&
      node.body !== undefined)
  )
}

/** Syntax that leaves the value as it is: parentheses, `as`, `satisfies`, `!`, type arguments. */
export function isTransparent(
  ts: Compiler,
  node: TS.Node,
): node is TS.Node & { readonly expression: TS.Expression } {
  return (
    ts.isParenthesizedExpression(node) ||
    ts.isAsExpression(node) ||
    ts.isNonNullExpression(node) ||
    ts.isSatisfiesExpression(node) ||
    ts.isTypeAssertionExpression(node) ||
    ts.isExpressionWithTypeArguments(node)
  )
}

export function unwrap(ts: Compiler, node: TS.Expression): TS.Expression {
  while (isTransparent(ts, node)) node = node.expression
  return node
}

/** Visits nodes in source order, and skips the children of one for which `visit` gives false. */
export function walk(root: TS.Node, visit: (node: TS.Node) => boolean | void): void {
  // No recursion: a generated file may hold a run of 10,000 `||`.
  const pending = [root]
  const children: TS.Node[] = []
  const collect = (child: TS.Node): void => void children.push(child)
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (visit(node) === false) continue
    node.forEachChild(collect)
    for (let child = children.pop(); child; child = children.pop()) pending.push(child)
  }
}

export function hasModifier(ts: Compiler, node: TS.Node, kind: TS.SyntaxKind): boolean {
  return ts.canHaveModifiers(node) && !!node.modifiers?.some((modifier) => modifier.kind === kind)
}

/** The property key, if the source spells it out. */
export function staticKey(ts: Compiler, name: TS.PropertyName): string | undefined {
  if (!ts.isComputedPropertyName(name)) return name.text
  return ts.isStringLiteralLike(name.expression) ? name.expression.text : undefined
}

/** The parameters that exist at run time, which leaves out TypeScript's `this`. */
export function parametersOf(ts: Compiler, fn: FunctionLike): readonly TS.ParameterDeclaration[] {
  return fn.parameters.filter(({ name }) => !ts.isIdentifier(name) || name.text !== 'this')
}

/** The name that a callee ends in: `findMany` for `db.user.findMany`. */
export function memberName(ts: Compiler, node: TS.Expression): string | undefined {
  if (ts.isPropertyAccessExpression(node)) return node.name.text
  return ts.isElementAccessExpression(node) && ts.isStringLiteralLike(node.argumentExpression)
    ? node.argumentExpression.text
    : undefined
}

/** `a`, `a.b.c` or `a['b']` as one line of code, or undefined for any other expression. */
export function pathOf(ts: Compiler, node: TS.Node): string | undefined {
  let path = ''
  while (ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node)) {
    const key = memberName(ts, node)
    if (key === undefined || node.questionDotToken) return undefined
    if (ts.isElementAccessExpression(node)) path = `[${JSON.stringify(key)}]${path}`
    else if (ts.isIdentifier(node.name)) path = `.${key}${path}`
    else return undefined
    node = node.expression
  }
  if (ts.isIdentifier(node)) return node.text + path
  return ts.isMetaProperty(node) && node.name.text === 'meta' ? `import.meta${path}` : undefined
}

/** The statements in whose scope a function declaration stands. */
export function siblingsOf(ts: Compiler, { parent }: TS.Node): readonly TS.Statement[] | undefined {
  if (ts.isSourceFile(parent) || ts.isBlock(parent) || ts.isModuleBlock(parent)) {
    return parent.statements
  }
  return ts.isCaseOrDefaultClause(parent)
    ? parent.parent.clauses.flatMap((clause) => clause.statements)
    : undefined
}

/** How many directives, such as `'use server'`, a list of statements starts with. */
export function countDirectives(ts: Compiler, statements: readonly TS.Statement[]): number {
  const index = statements.findIndex(
    (statement) =>
      !ts.isExpressionStatement(statement) || !ts.isStringLiteral(statement.expression),
  )
  return index < 0 ? statements.length : index
}
