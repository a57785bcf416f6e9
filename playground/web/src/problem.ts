/** Offsets into the editor's text. */
export interface Range {
  readonly from: number
  readonly to: number
}

export interface Problem {
  readonly severity: 'error' | 'warning'
  readonly code: string
  readonly message: string
  readonly hint?: string | undefined
  readonly range?: Range | undefined
}

/** The offset of a line and column, both counted from 1. Lines end where TypeScript ends them. */
export function offsetOf(source: string, line: number, column: number): number {
  const before = source.split(/[\n\u2028\u2029]/, line - 1)
  return before.reduce((offset, text) => offset + text.length + 1, column - 1)
}

export const messageOf = (error: unknown): string =>
  error instanceof Error ? error.message : String(error)
