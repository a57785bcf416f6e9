import type TS from 'typescript'
import { ATTACH } from './support.js'

/** Stands for the original node in the code of an edit that wraps it. */
export const HOLE = `${ATTACH}Hole`
export const PURE = '/* @__PURE__ */'

/** One insertion. Nothing is ever removed or moved, and only `end` adds lines, unless coverage is measured. */
export interface Edit {
  readonly kind:
    | 'wrap-expression'
    | 'wrap-method'
    // At the start of a file, block or case, after any directives.
    | 'statements'
    // After a statement.
    | 'after'
    // At the start of a class.
    | 'members'
    // After the last decorator of a class member.
    | 'decorator'
    // The name of an anonymous `export default function`.
    | 'name'
    // At the end of the file.
    | 'end'
  readonly node: TS.Node
  readonly code: string
  /** Where the source reads the outer names in `code`, for a compiler that will rewrite them. */
  readonly references: readonly TS.Node[]
}
