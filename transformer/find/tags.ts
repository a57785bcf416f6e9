import type TS from 'typescript'
import type { Problem } from '../diagnostics.js'
import {
  hasModifier,
  isFunctionLike,
  siblingsOf,
  staticKey,
  unwrap,
  type Compiler,
  type FunctionLike,
} from '../syntax.js'

export const TAG = '@expressionify'
const MENTION = /@expressionify(?![\w/-])/gi

/** A tag, or a near miss of one, and the node that it stands before. */
export interface Tag {
  readonly node: TS.Node
  readonly start: number
  readonly end: number
  readonly nearMiss?: Problem
}

/**
 * Gives a function that is to be called with each node of the file, in source order, and reports
 * the tags before it. It reads comment text, because `tsc` does not parse JSDoc.
 */
export function tagReader(
  ts: Compiler,
  source: TS.SourceFile,
  report: (tag: Tag) => void,
): (node: TS.Node) => void {
  const { text } = source
  const mentions = Array.from(text.matchAll(MENTION), (match) => match.index)
  let next = 0

  function readTrivia(position: number, node: TS.Node): void {
    const comments = [
      ...(ts.getTrailingCommentRanges(text, position) ?? []),
      ...(ts.getLeadingCommentRanges(text, position) ?? []),
    ]
    for (const comment of comments) {
      for (let start; (start = mentions[next]) !== undefined && start < comment.end; next++) {
        const tag = start > comment.pos ? readTag(text, comment, start, node) : undefined
        if (tag) report(tag)
      }
    }
  }

  return (node) => {
    while ((mentions[next] ?? Infinity) < node.pos) next++
    const mention = mentions[next]
    if (mention === undefined || node === source || ts.isJsxText(node)) return
    if (mention < node.end && mention < node.getStart(source)) readTrivia(node.pos, node)
    else if (ts.isModifierLike(node) && mention >= node.end) readTrivia(node.end, node.parent)
  }
}

function readTag(
  text: string,
  comment: TS.CommentRange,
  start: number,
  node: TS.Node,
): Tag | undefined {
  const end = start + TAG.length
  const before = text.slice(comment.pos, start)
  const isDoc = before.startsWith('/**')
  const leadsLine = /(?:^|[\r\n])[\s/*]*$/.test(before)
  const endsLine =
    /\s$/.test(before) && /^[ \t]*(?:[\r\n@]|\*\/)/.test(text.slice(end, comment.end))
  // Anything else is prose about the tag, or code that was commented out.
  if (isDoc ? !leadsLine && !endsLine : !/^\/[/*][\s/*]*$/.test(before)) return undefined
  if (!isDoc && before.includes('/**')) return undefined

  const spelling = text.slice(start, end)
  if (isDoc && spelling === TAG) return { node, start, end }
  const message = isDoc
    ? `${spelling} has no effect: the tag is all lower case.`
    : `${spelling} has no effect in this kind of comment.`
  const hint = `Write /** ${TAG} */, with two stars at the start.`
  return { node, start, end, nearMiss: { code: 'misspelt-tag', message, hint, start, end } }
}

/** The functions that a tag before this node means. */
export function taggedFunctions(ts: Compiler, node: TS.Node): FunctionLike[] {
  if (isFunctionLike(ts, node)) return [node]
  if (ts.isFunctionDeclaration(node) || ts.isMethodDeclaration(node)) {
    return implementationOf(ts, node)
  }
  return valuesOf(ts, node).flatMap((value) => taggedFunctions(ts, value))
}

/** What a declaration, an assignment or a wrapper holds. */
export function valuesOf(ts: Compiler, node: TS.Node): readonly TS.Node[] {
  if (ts.isVariableStatement(node)) return node.declarationList.declarations
  if (ts.hasOnlyExpressionInitializer(node)) return node.initializer ? [node.initializer] : []
  if (ts.isExportAssignment(node) || ts.isExpressionStatement(node) || ts.isReturnStatement(node)) {
    return node.expression ? [node.expression] : []
  }
  if (ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.EqualsToken) {
    return [node.right]
  }
  return ts.isExpression(node) && unwrap(ts, node) !== node ? [unwrap(ts, node)] : []
}

function implementationOf(
  ts: Compiler,
  overload: TS.FunctionDeclaration | TS.MethodDeclaration,
): FunctionLike[] {
  const identify = (node: typeof overload): string =>
    `${hasModifier(ts, node, ts.SyntaxKind.StaticKeyword)} ${
      node.name && (staticKey(ts, node.name) ?? node.name.getText())
    }`
  const { parent } = overload
  const siblings: readonly TS.Node[] = ts.isClassLike(parent)
    ? parent.members
    : (siblingsOf(ts, overload) ?? [])
  for (const node of siblings.slice(siblings.indexOf(overload) + 1)) {
    if (!ts.isFunctionDeclaration(node) && !ts.isMethodDeclaration(node)) break
    if (identify(node) !== identify(overload)) break
    if (isFunctionLike(ts, node)) return [node]
  }
  return []
}
