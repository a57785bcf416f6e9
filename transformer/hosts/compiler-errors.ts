import type TS from 'typescript'
import { formatDiagnostic, type Diagnostic, DIAGNOSTIC_NUMBER } from '../diagnostics.js'
import type { Compiler } from '../syntax.js'

/** Makes each error one of the compiler's own, and prints the warnings. */
export function reportToCompiler(
  ts: Compiler,
  diagnostics: readonly Diagnostic[],
  source: TS.SourceFile,
  add: (error: TS.Diagnostic) => unknown,
): void {
  for (const diagnostic of diagnostics) {
    // Any diagnostic makes the compiler exit with a failure, even a warning.
    if (diagnostic.severity === 'warning') console.warn(formatDiagnostic(diagnostic, source.text))
    else add(toCompilerError(ts, source, diagnostic))
  }
}

function toCompilerError(
  ts: Compiler,
  file: TS.SourceFile,
  { code, message, hint, start, end }: Diagnostic,
): TS.Diagnostic {
  return {
    file,
    start,
    length: end - start,
    category: ts.DiagnosticCategory.Error,
    code: DIAGNOSTIC_NUMBER,
    source: 'prisma-expressionify',
    messageText: `${code}: ${message} ${hint}`,
  }
}
