import type { Span, Tree } from './tree.js'

/** Why a function was refused. Codes are stable: a release may add one, and never renames one. */
export type ErrorCode =
  | 'not-transformed'
  | 'untagged-call'
  | 'needs-sql'
  | 'unsupported-syntax'
  | 'unsupported-operation'
  | 'unsupported-version'
  | 'unknown-field'
  | 'unknown-model'
  | 'identity-comparison'
  | 'mixed-types'
  | 'order-dependent'
  | 'row-recursion'
  | 'row-dependent-mutation'
  | 'too-complex'
  | 'sql-marker'
  | 'invalid-argument'
  | 'invalid-rule'
  | 'forbidden-field'
  | 'unknown-type'
  | 'unsupported-by-store'
  | 'denied'
  | 'invalid-value'
  | 'conflict'

/** A place in a tagged function. */
export interface Origin {
  readonly tree: Tree
  readonly at: Span
}

/** The source text at an origin. */
export function textAt({ tree, at }: Origin): string {
  return tree.source.slice(at[0], at[1])
}

const BRAND = Symbol.for('prisma-expressionify.error')

/**
 * Thrown, before any statement is sent, when a function cannot be run faithfully in the database.
 * The exceptions are `denied`, `invalid-value` and `conflict`, which may come after a write has been rolled back.
 *
 * @example
 * try {
 *   await db.user.findMany({ where: isVip })
 * } catch (error) {
 *   if (error instanceof ExpressionifyError) console.log(error.code, error.file, error.line)
 * }
 */
export class ExpressionifyError extends Error {
  override readonly name = 'ExpressionifyError'
  readonly code: ErrorCode
  /** How to fix it. */
  readonly hint: string
  /** The name of the function that holds the refused code. */
  readonly helper: string | undefined
  readonly file: string | undefined
  readonly line: number | undefined
  readonly column: number | undefined

  constructor(code: ErrorCode, problem: string, hint: string, origin?: Origin) {
    const place = origin && locate(origin)
    super(
      place
        ? `${origin.tree.file}:${place.line}:${place.column}  ${code}\n  ${problem}\n${place.frame}\n  ${hint}`
        : `${code}\n  ${problem}\n  ${hint}`,
    )
    this.code = code
    this.hint = hint
    this.helper = origin?.tree.name
    this.file = origin?.tree.file
    this.line = place?.line
    this.column = place?.column
    Object.defineProperty(this, BRAND, { value: true })
  }

  /** One program can load both the ESM and the CommonJS build of this class. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    return value instanceof Object && BRAND in value
  }
}

function locate({ tree, at: [start, end] }: Origin): {
  line: number
  column: number
  frame: string
} {
  const linesBefore = tree.source.slice(0, start).split('\n')
  const lead = linesBefore.at(-1) ?? ''
  const rest = tree.source.slice(start).split('\n', 1)[0] ?? ''
  const shownLead = lead.trimStart().slice(-60)
  const shownRest = rest.slice(0, 120)
  const underline = '~'.repeat(Math.max(1, Math.min(end - start, shownRest.length)))
  return {
    line: tree.line + linesBefore.length - 1,
    column: lead.length + (linesBefore.length === 1 ? tree.column : 1),
    frame: `    ${shownLead}${shownRest}\n    ${' '.repeat(shownLead.length)}${underline}`,
  }
}

export const WRAP_ADAPTER =
  "Import withSql from 'prisma-expressionify/sql', and use new PrismaClient({ adapter: withSql(adapter) })."
