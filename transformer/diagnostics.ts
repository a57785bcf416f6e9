import type TS from 'typescript'

/** Every code that the transformer reports. A release may add one, and never renames one. */
export const DIAGNOSTIC_CODES = {
  'async-function': 'error',
  'generator-function': 'error',
  'captured-assignment': 'error',
  'unsupported-syntax': 'error',
  'unsupported-target': 'error',
  'too-complex': 'error',
  'misspelt-tag': 'warning',
  'misplaced-tag': 'warning',
  'unparsable-file': 'warning',
} as const

/** TypeScript wants a number. The code that matters is the word at the start of the message. */
export const DIAGNOSTIC_NUMBER = 90_001

export type DiagnosticCode = keyof typeof DIAGNOSTIC_CODES

/** What is wrong and how to fix it. */
export interface Complaint {
  readonly code: DiagnosticCode
  readonly message: string
  readonly hint: string
}

/** A complaint about the text between two offsets of a file. */
export interface Problem extends Complaint {
  readonly start: number
  readonly end: number
}

export interface Diagnostic extends Problem {
  readonly severity: 'error' | 'warning'
  readonly file: string
  /** Counted from 1. */
  readonly line: number
  readonly column: number
}

export function problemAt(node: TS.Node, complaint: Complaint): Problem {
  return { ...complaint, start: node.getStart(), end: node.end }
}

/** The line and column of an offset, counted from 1. A byte-order mark takes no column. */
export function positionOf(
  source: TS.SourceFile,
  offset: number,
): { line: number; column: number } {
  const { line, character } = source.getLineAndCharacterOfPosition(offset)
  const mark = line === 0 && source.text.startsWith('\uFEFF') ? 1 : 0
  return { line: line + 1, column: character + 1 - mark }
}

export function toDiagnostic(problem: Problem, source: TS.SourceFile, file: string): Diagnostic {
  const severity = DIAGNOSTIC_CODES[problem.code]
  return { ...problem, severity, file, ...positionOf(source, problem.start) }
}

/** A diagnostic with its code frame, laid out like an ExpressionifyError. */
export function formatDiagnostic(diagnostic: Diagnostic, text: string): string {
  const { file, line, column, code, message, hint, start, end } = diagnostic
  const lead = text
    .slice(start - column + 1, start)
    .trimStart()
    .slice(-60)
  const rest = text.slice(start, start + 120).split(/[\r\n]/, 1)[0] ?? ''
  const underline = '~'.repeat(Math.max(1, Math.min(end - start, rest.length)))
  return [
    `${file}:${line}:${column}  ${code}`,
    `  ${message}`,
    `    ${lead}${rest}`,
    `    ${' '.repeat(lead.length)}${underline}`,
    `  ${hint}`,
  ].join('\n')
}
