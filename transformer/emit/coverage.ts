// A user's coverage figures must not count the code that we add. Istanbul and Vitest's V8 provider
// obey a hint in a comment. Jest's V8 provider does not, but passes over lines that the source map
// does not mention. Comments that end their line give both, whichever compiler prints the code next.
import type TS from 'typescript'
import type { Compiler } from '../syntax.js'

const HINT = ' istanbul ignore next -- @preserve'
const OPENING = `\n//${HINT}\n`

/** Babel also hangs a comment on the statement before it, and may move it into that one's place. */
export const SEPARATOR = ';'

/** Takes the code of a statement or a function that is added. */
export type Hide = (code: string) => string

export const uncounted: Hide = (code) => `${OPENING}${code} //\n`
export const asItIs: Hide = (code) => code

/** Whether `uncounted` code starts at this position, before any trivia. */
export function startsUncounted(text: string, position: number): boolean {
  return text
    .slice(position, position + 2 * OPENING.length)
    .replace(/^(?:\s*\/\/\n)?\s*/, '\n')
    .startsWith(OPENING)
}

/** What `uncounted` does to text, for a node that the compiler's factory made. */
export function markUncounted(ts: Compiler, node: TS.Node): void {
  const kind = ts.SyntaxKind.SingleLineCommentTrivia
  ts.addSyntheticLeadingComment(node, kind, HINT, true)
  ts.addSyntheticTrailingComment(node, kind, '', true)
}
