import MagicString from 'magic-string'
import type TS from 'typescript'
import { countDirectives, type Compiler } from '../syntax.js'
import { HOLE, type Edit } from './edit.js'

const OWN_COMMENT = /@expressionify|\b(?:istanbul|[cv]8) ignore (?:next|if|else)\b/

/** Applies a plan to the file's text. Every original line keeps its number. */
export function applyToText(
  ts: Compiler,
  source: TS.SourceFile,
  edits: readonly Edit[],
): MagicString {
  const text = new MagicString(source.text)
  const terminated = new Set<number>()
  for (const { kind, node, code } of edits) {
    switch (kind) {
      case 'wrap-expression':
      case 'wrap-method': {
        const hole = code.indexOf(HOLE)
        text.appendRight(node.getStart(source), code.slice(0, hole))
        text.prependLeft(node.end, code.slice(hole + HOLE.length))
        // `() => {}` ends a statement at a line break where a call would carry on.
        if (endsStatement(ts, node) && !terminated.has(node.end)) text.appendLeft(node.end, ';')
        terminated.add(node.end)
        break
      }
      case 'statements':
        insertStatements(ts, text, node as TS.BlockLike, code)
        break
      case 'after':
        text.appendLeft(node.end, node.getText().endsWith(';') ? code : `;${code}`)
        break
      case 'members':
        text.appendLeft((node as TS.ClassLikeDeclaration).members.pos, ` ${code}`)
        break
      case 'decorator': {
        const last = ts.getDecorators(node as TS.MethodDeclaration)?.at(-1)
        text.appendLeft(last?.end ?? node.getStart(source), ` ${code} `)
        break
      }
      case 'name': {
        const children = node.getChildren(source)
        const keyword = children.findLast(
          ({ kind: token }) =>
            token === ts.SyntaxKind.FunctionKeyword || token === ts.SyntaxKind.AsteriskToken,
        )
        text.appendLeft(keyword?.end ?? node.end, ` ${code}`)
        break
      }
      case 'end': {
        // A `sourceMappingURL` comment has to stay last.
        const tail = source.text.slice(source.endOfFileToken.pos)
        const comment = tail.search(/\/\/[#@] sourceMappingURL=/)
        const position = comment < 0 ? source.text.length : source.endOfFileToken.pos + comment
        text.appendLeft(position, `${source.text[position - 1] === '\n' ? '' : '\n'}${code}\n`)
        break
      }
    }
  }
  return text
}

function endsStatement(ts: Compiler, node: TS.Node): boolean {
  for (let outer = node.parent; outer?.end === node.end; outer = outer.parent) {
    if (ts.isStatement(outer) || ts.isPropertyDeclaration(outer)) return true
  }
  return false
}

function insertStatements(ts: Compiler, text: MagicString, list: TS.BlockLike, code: string): void {
  const { statements } = list
  const directive = statements[countDirectives(ts, statements) - 1]
  const [first] = statements
  if (directive) {
    text.appendLeft(directive.end, `${directive.getText().endsWith(';') ? '' : ';'} ${code}`)
  } else if (ts.isSourceFile(list) && first) {
    // Pragmas must stay above all code, while a tag or a coverage hint belongs to what follows it.
    const comments = ts.getLeadingCommentRanges(list.text, 0) ?? []
    const last = comments.findLastIndex(
      ({ pos, end }) => !OWN_COMMENT.test(list.text.slice(pos, end)),
    )
    text.appendLeft(comments[last + 1]?.pos ?? first.getStart(), `${code} `)
  } else {
    text.appendLeft(statements.pos, ` ${code}`)
  }
}
