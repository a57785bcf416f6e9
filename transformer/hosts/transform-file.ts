import { formatDiagnostic } from '../diagnostics.js'
import { projectPath } from '../project-path.js'
import { transformSource, type TransformResult } from '../transform-source.js'

export const SCRIPT = /\.[cm]?[jt]sx?$/
export const DEPENDENCY = /[\\/]node_modules[\\/]/

/** Packages are published with their trees, so only the project's own scripts are read. */
export function isOwnScript(path: string): boolean {
  return SCRIPT.test(path) && !DEPENDENCY.test(path)
}

/** What each text host does with a file. One error tells of every mistake in it. */
export function transformFile(
  code: string,
  path: string,
  warn: (message: string) => void,
): TransformResult {
  const result = transformSource(code, path, { file: projectPath(path) })
  const errors: string[] = []
  for (const diagnostic of result.diagnostics) {
    const message = formatDiagnostic(diagnostic, code)
    if (diagnostic.severity === 'error') errors.push(message)
    else warn(message)
  }
  if (errors.length === 0) return result
  const error = new Error(errors.join('\n\n'))
  error.name = 'ExpressionifyError'
  // The fault is in the user's file: a trace through this package would only bury the message.
  error.stack = `${error.name}: ${error.message}`
  throw error
}
