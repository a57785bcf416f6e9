import type TS from 'typescript'
import type { Diagnostic } from '../diagnostics.js'
import { TAG, taggedFunctions } from '../find/tags.js'
import { isTransparent, type Compiler, type FunctionLike } from '../syntax.js'

/** Puts `text` between two offsets of a file. */
export interface Fix {
  readonly title: string
  readonly file: string
  readonly start: number
  readonly end: number
  readonly text: string
}

/** Tags a function, in the doc comment that it has or in a new one. */
export function tagFix(ts: Compiler, fn: FunctionLike, name: string | undefined): Fix {
  const node = declarationOf(ts, fn)
  const { text: code, fileName: file } = fn.getSourceFile()
  const title = `Add the ${TAG} tag${name ? ` to ${name}` : ''}`
  const insert = (start: number, text: string): Fix => ({ title, file, start, end: start, text })
  const newline = code.includes('\r\n') ? '\r\n' : '\n'
  const indentAt = (position: number): string | undefined => {
    const lead = code.slice(code.lastIndexOf('\n', position - 1) + 1, position)
    return /^\uFEFF?([ \t]*)$/.exec(lead)?.[1]
  }

  const start = node.getStart()
  const doc = ts
    .getLeadingCommentRanges(code, node.pos)
    ?.findLast(({ pos }) => code.startsWith('/**', pos) && code[pos + 3] !== '/')
  // After a blank line, a comment is about the file.
  if (doc && !/\n\s*\n/.test(code.slice(doc.end, start))) {
    const close = doc.end - 2
    const indent = indentAt(close)
    if (indent !== undefined) return insert(close, `* ${TAG}${newline}${indent}`)
    return insert(close, `${code[close - 1] === ' ' ? '' : ' '}${TAG} `)
  }
  const indent = indentAt(start)
  return insert(start, `/** ${TAG} */${indent === undefined ? ' ' : newline + indent}`)
}

/** The outermost node before which a tag means this function and no other. */
function declarationOf(ts: Compiler, fn: FunctionLike): TS.Node {
  let node: TS.Node = fn
  while (isTransparent(ts, node.parent)) node = node.parent
  const holder = ts.isVariableDeclaration(node.parent) ? node.parent.parent.parent : node.parent
  const tagged = ts.isFunctionLike(holder) ? [] : taggedFunctions(ts, holder)
  return tagged.length === 1 && tagged[0] === fn ? holder : fn
}

/** Corrects a tag in the wrong case, or alone in the wrong kind of comment. */
export function spellingFix(
  source: TS.SourceFile,
  { code, start, end }: Diagnostic,
): Fix | undefined {
  if (code !== 'misspelt-tag') return undefined
  const { text, fileName: file } = source
  const title = `Write /** ${TAG} */`
  const opening = /(?:\/\/+|\/\*)[ \t]*$/.exec(text.slice(Math.max(0, start - 20), start))?.[0]
  if (!opening) {
    return text.startsWith(TAG, start) ? undefined : { title, file, start, end, text: TAG }
  }
  const ending = opening.startsWith('//') ? /^[ \t]*(?=[\r\n])/ : /^[ \t]*\*\//
  const closing = ending.exec(text.slice(end, end + 20))?.[0]
  if (closing === undefined) return undefined
  const whole = { start: start - opening.length, end: end + closing.length }
  return { title, file, ...whole, text: `/** ${TAG} */` }
}
