import type TS from 'typescript'
import { countDirectives, pathOf, walk, type Compiler } from '../syntax.js'
import { markUncounted, startsUncounted } from './coverage.js'
import { HOLE, PURE, type Edit } from './edit.js'

/**
 * Applies a plan to a syntax tree inside the compiler's pipeline. The plan names nodes of the
 * parsed file, which an earlier transformer may have replaced with updated copies.
 */
export function applyToTree(
  ts: Compiler,
  source: TS.SourceFile,
  edits: readonly Edit[],
  context: TS.TransformationContext,
): TS.SourceFile {
  const editsByNode = new Map<TS.Node, Edit[]>()
  for (const edit of edits) {
    for (let node = edit.node; node && !editsByNode.has(node); node = node.parent) {
      editsByNode.set(node, [])
    }
    editsByNode.get(edit.node)?.push(edit)
  }

  function visit(node: TS.Node): TS.Node | TS.Node[] {
    const original = ts.getParseTreeNode(node)
    const own = original && editsByNode.get(original)
    if (original && !own) return node
    const visited = ts.visitEachChild(node, visit, context)
    if (!own || node.kind !== original.kind) return visited
    const isFollowed = own[0]?.kind === 'after'
    return isFollowed ? [visited, ...parse(ts, '', own, '')] : applyAll(ts, visited, own, context)
  }
  return visit(source) as TS.SourceFile
}

function applyAll(
  ts: Compiler,
  node: TS.Node,
  edits: readonly Edit[],
  context: TS.TransformationContext,
): TS.Node {
  const { factory } = context
  const ofKind = (kind: Edit['kind']): Edit[] => edits.filter((edit) => edit.kind === kind)
  const fill = (template: TS.Node, inner: TS.Node): TS.Node => {
    const replace = (part: TS.Node): TS.Node => {
      const name = ts.isShorthandPropertyAssignment(part) ? part.name : part
      if (ts.isIdentifier(name) && name.text === HOLE) return inner
      return ts.visitEachChild(part, replace, context)
    }
    return replace(template)
  }

  if (
    ts.isSourceFile(node) ||
    ts.isBlock(node) ||
    ts.isModuleBlock(node) ||
    ts.isCaseOrDefaultClause(node)
  ) {
    const list = node.statements
    const start = countDirectives(ts, list)
    const first = parse(ts, '', ofKind('statements'), '')
    const last = parse(ts, '', ofKind('end'), '')
    if (first.length + last.length === 0) return node
    const statements = [...list.slice(0, start), ...first, ...list.slice(start), ...last]
    return withStatements(ts, node, ts.setTextRange(factory.createNodeArray(statements), list))
  }

  if (ts.isClassLike(node) && edits.length > 0) {
    const [holder] = parse(ts, 'class C {', edits, '}') as [TS.ClassDeclaration]
    const members = [...holder.members, ...node.members]
    const head = [node.modifiers, node.name, node.typeParameters, node.heritageClauses] as const
    return ts.isClassDeclaration(node)
      ? factory.updateClassDeclaration(node, ...head, members)
      : factory.updateClassExpression(node, ...head, members)
  }

  // An earlier edit of the same node is the outer one.
  return edits.reduceRight((inner: TS.Node, edit) => {
    switch (edit.kind) {
      case 'wrap-expression': {
        const [statement] = parse(ts, 'x = ', [edit], '') as [TS.ExpressionStatement]
        const wrapped = fill((statement.expression as TS.BinaryExpression).right, inner)
        // As a variable's or a field's value, it has to be found at the function's place.
        return ts.setSourceMapRange(wrapped, edit.node)
      }
      case 'wrap-method': {
        const [statement] = parse(ts, 'x = {', [edit], '}') as [TS.ExpressionStatement]
        const literal = (statement.expression as TS.BinaryExpression).right
        const [property] = (literal as TS.ObjectLiteralExpression).properties
        return fill(property ?? inner, inner)
      }
      case 'decorator': {
        const [holder] = parse(ts, '', [edit], ' class C {}') as [TS.ClassDeclaration]
        const member = inner as TS.MethodDeclaration
        return factory.replaceDecoratorsAndModifiers(member, [
          ...(ts.getDecorators(member) ?? []),
          ...(ts.getDecorators(holder) ?? []),
          ...(ts.getModifiers(member) ?? []),
        ])
      }
      case 'name': {
        const fn = inner as TS.FunctionDeclaration
        const name = factory.createIdentifier(edit.code)
        const rest = [fn.typeParameters, fn.parameters, fn.type, fn.body] as const
        return factory.updateFunctionDeclaration(fn, fn.modifiers, fn.asteriskToken, name, ...rest)
      }
      default:
        return inner
    }
  }, node)
}

function withStatements(
  ts: Compiler,
  node: TS.BlockLike,
  statements: readonly TS.Statement[],
): TS.Node {
  const { factory } = ts
  if (ts.isSourceFile(node)) return factory.updateSourceFile(node, statements)
  if (ts.isBlock(node)) return factory.updateBlock(node, statements)
  if (ts.isModuleBlock(node)) return factory.updateModuleBlock(node, statements)
  return ts.isCaseClause(node)
    ? factory.updateCaseClause(node, node.expression, statements)
    : factory.updateDefaultClause(node, statements)
}

/** Parses the code of edits into nodes that look as if the compiler's factory had made them. */
function parse(
  ts: Compiler,
  before: string,
  edits: readonly Edit[],
  after: string,
): TS.Statement[] {
  if (edits.length === 0) return []
  const text = before + edits.map((edit) => edit.code).join('\n') + after
  const file = ts.createSourceFile('emitted.ts', text, ts.ScriptTarget.Latest)

  // The compiler rewrites an import to `module_1.name`, and inlines a `const enum` member, only
  // for a node that it can trace to the source.
  const originals = new Map<string | undefined, TS.Node>()
  for (let reference of edits.flatMap((edit) => edit.references)) {
    for (; reference; reference = (reference as TS.PropertyAccessExpression).expression) {
      originals.set(pathOf(ts, reference), reference)
    }
  }

  const forgetRange = (range: TS.TextRange): void =>
    void ts.setTextRange(range, { pos: -1, end: -1 })
  let hinted = -1
  walk(file, (node) => {
    Object.assign(node, { flags: node.flags | ts.NodeFlags.Synthesized })
    const path = pathOf(ts, node)
    const original = path === undefined ? undefined : originals.get(path)
    if (original) ts.setOriginalNode(node, original)
    if (ts.isCallExpression(node) && text.startsWith(` ${PURE}`, node.pos)) {
      ts.addSyntheticLeadingComment(node, ts.SyntaxKind.MultiLineCommentTrivia, PURE.slice(2, -2))
    }
    // Of the nodes that start at one place, the outermost comes first.
    if (node !== file && node.pos > hinted && startsUncounted(text, node.pos)) {
      hinted = node.pos
      markUncounted(ts, node)
    }
    // Keeps the double quotes of a tree's JSON free of backslashes.
    if (ts.isStringLiteral(node)) Object.assign(node, { singleQuote: true })
    forgetRange(node)
    node.forEachChild(() => {}, forgetRange)
  })
  return [...file.statements]
}
