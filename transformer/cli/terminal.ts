import { relative, sep } from 'node:path'
import { formatDiagnostic, type Diagnostic } from '../diagnostics.js'

export interface Stream {
  readonly isTTY?: boolean
  hasColors?(): boolean
  write(text: string): unknown
}

/** Where a command runs. Results go to `stdout`, and all else to `stderr`. */
export interface Terminal {
  readonly cwd: string
  readonly stdout: Stream
  readonly stderr: Stream
}

export const EXIT = { ok: 0, mistakes: 1, unusable: 2 } as const

/** The command cannot run as it was given. The message names the cause and the fix. */
export class UsageError extends Error {}

/** A diagnostic with any code, whose `file` is a full path. */
export type Report = Omit<Diagnostic, 'code'> & { readonly code: string }

const COLOURS = { bold: 1, red: 31, yellow: 33, cyan: 36 } as const

export function paint(stream: Stream, colour: keyof typeof COLOURS, text: string): string {
  // `hasColors` knows of NO_COLOR and TERM=dumb.
  return stream.isTTY && stream.hasColors?.() ? `\x1b[${COLOURS[colour]}m${text}\x1b[0m` : text
}

export function shortPath({ cwd }: Terminal, path: string): string {
  return relative(cwd, path).replaceAll(sep, '/') || '.'
}

export function count(number: number, noun: string): string {
  return `${number} ${noun}${number === 1 ? '' : 's'}`
}

/** Prints a diagnostic with its code frame. `text` is the text of its file. */
export function printReport(
  terminal: Terminal,
  stream: Stream,
  report: Report,
  text: string,
): void {
  const { code, severity, line, column } = report
  const file = shortPath(terminal, report.file)
  const colour = severity === 'error' ? 'red' : 'yellow'
  const place = paint(stream, 'cyan', `${file}:${line}:${column}`)
  const label = paint(stream, colour, severity === 'error' ? code : `${code} (warning)`)
  const body = formatDiagnostic(report as Diagnostic, text)
    .replace(/.*\n/, '')
    .replace(/(?<=^ +)~+$/m, (underline) => paint(stream, colour, underline))
  stream.write(`${place}  ${label}\n${body}\n\n`)
}

export function exitCodeFor(reports: readonly Report[]): number {
  return reports.some(({ severity }) => severity === 'error') ? EXIT.mistakes : EXIT.ok
}
