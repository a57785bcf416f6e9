import { ExpressionifyError } from '../../../../runtime/entries/index.js'
import { messageOf, offsetOf, type Problem } from '../problem.js'

/** Code that may be fine in an app, and that the playground cannot run. */
export class UsageError extends Error {
  readonly hint: string

  constructor(message: string, hint: string) {
    super(message)
    this.hint = hint
  }
}

export function problemOf(error: unknown, source: string): Problem {
  const severity = 'error'
  if (error instanceof UsageError) {
    return { severity, code: 'playground', message: error.message, hint: error.hint }
  }
  if (!(error instanceof ExpressionifyError)) {
    const code = error instanceof Error ? String(error.name) : 'thrown'
    return { severity, code, message: messageOf(error).trim() }
  }
  // The message is a heading, the cause, a code frame if there is a place, and the hint.
  const { code, hint, line, column } = error
  const lines = error.message.slice(0, -hint.length).trimEnd().split('\n').slice(1)
  const underline = line ? lines.splice(-2)[1]!.trim() : ''
  const from = offsetOf(source, line ?? 1, column ?? 1)
  const range = line ? { from, to: from + underline.length } : undefined
  return { severity, code, message: lines.join('\n').trim(), hint, range }
}
