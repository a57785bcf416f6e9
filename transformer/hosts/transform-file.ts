import { formatDiagnostic, type Diagnostic } from '../diagnostics.js'
import type { TestOptions } from '../emit/plan.js'
import { projectPath } from '../project-path.js'
import { transformSource, type TransformResult } from '../transform-source.js'

/** What each text host does with a file. */
export function transformFile(
  code: string,
  path: string,
  warn: (message: string) => void,
  forTests: TestOptions = {},
): TransformResult {
  const result = transformSource(code, path, { ...forTests, file: projectPath(path) })
  report(result.diagnostics, code, warn)
  return result
}

/** Passes the warnings on, and throws one error that tells of every mistake in the file. */
export function report(
  diagnostics: readonly Diagnostic[],
  code: string,
  warn: (message: string) => void,
): void {
  const errors: string[] = []
  for (const diagnostic of diagnostics) {
    const message = formatDiagnostic(diagnostic, code)
    if (diagnostic.severity === 'error') errors.push(message)
    else warn(message)
  }
  if (errors.length === 0) return
  const error = new Error(errors.join('\n\n'))
  error.name = 'ExpressionifyError'
  // The fault is in the user's file: a trace through this package would only bury the message.
  error.stack = `${error.name}: ${error.message}`
  throw error
}

/** The code with its map inside. Compiled code keeps its own map, whose lines are still right. */
export function withInlineMap({ code, map }: TransformResult): string {
  return map && !/^\/\/# sourceMappingURL=/m.test(code)
    ? `${code}//# sourceMappingURL=${map.toUrl()}\n`
    : code
}
