import { realpathSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname } from 'node:path'
import type TS from 'typescript'
import type { Compiler } from '../syntax.js'
import { reportToCompiler } from './compiler-errors.js'
import { report } from './transform-file.js'
import { treeTransformer } from './tree-transformer.js'

/** Each program's errors from the emit that is under way. */
const pending = new WeakMap<TS.Program, TS.Diagnostic[]>()

/**
 * The plugin for Nest's command line, with its `tsc` and `webpack` builders.
 *
 * @example
 * // nest-cli.json
 * { "compilerOptions": { "plugins": ["prisma-expressionify/nest"] } }
 */
export function before(
  _options: unknown,
  program?: TS.Program,
): TS.TransformerFactory<TS.SourceFile> {
  const ts = compilerOfNest()
  // Only ts-loader sets this option. It drops the errors of an emit, and reports what is
  // thrown. Under `tsc` a throw would end `nest start --watch`.
  if (!program || program.getCompilerOptions().suppressOutputPathCheck) {
    return treeTransformer(ts, (diagnostics, source) =>
      report(diagnostics, source.text, console.warn),
    )
  }
  const errors = errorsOf(program)
  return treeTransformer(ts, (diagnostics, source) =>
    reportToCompiler(ts, diagnostics, source, (error) => errors.push(error)),
  )
}

/** A transformer has no way to report an error. So these join the result of the program's `emit`. */
function errorsOf(program: TS.Program): TS.Diagnostic[] {
  const known = pending.get(program)
  if (known) return known
  const errors: TS.Diagnostic[] = []
  pending.set(program, errors)
  const { emit } = program
  program.emit = (...args) => {
    const result = emit(...args)
    return { ...result, diagnostics: [...result.diagnostics, ...errors.splice(0)] }
  }
  return errors
}

/** Nest hands over no compiler. It takes the project's, and else the one that it brings. */
function compilerOfNest(): Compiler {
  const load = createRequire(import.meta.url)
  const command = process.argv[1]
  const paths = [process.cwd(), ...(command ? [dirname(realpathSync(command))] : [])]
  const ts = load(load.resolve('typescript', { paths })) as Compiler
  const [major = 0, minor = 0] = ts.version.split('.').map(Number)
  if (major > 5 || (major === 5 && minor >= 4)) return ts
  throw new Error(
    `prisma-expressionify/nest needs TypeScript 5.4 or later, and found ${ts.version}. ` +
      'Run `npm install -D typescript@5`.',
  )
}

export default { before }
