import { ts as bundled } from '@ts-morph/bootstrap'
import { expose } from 'comlink'
import type TS from 'typescript'
import type { Compiler as TypeScript } from '../../../../transformer/syntax.js'
import { transformSource } from '../../../../transformer/transform-source.js'
import type { Problem } from '../problem.js'
import { outlineOf, type Outline } from './outline.js'

/** The same source as CommonJS, with and without the transformer. */
export interface Programs {
  readonly transformed: string
  readonly untransformed: string
}

export interface Compiled {
  readonly problems: readonly Problem[]
  /** These three are absent when a problem is an error. */
  readonly emitted?: string
  readonly outlines?: readonly Outline[]
  readonly programs?: Programs
}

const ts = bundled as unknown as TypeScript
const FILE = 'rules.ts'

function transpile(code: string, module: TS.ModuleKind): TS.TranspileOutput {
  const { ScriptTarget, ModuleDetectionKind } = ts
  return ts.transpileModule(code, {
    fileName: FILE,
    reportDiagnostics: true,
    compilerOptions: {
      module,
      target: ScriptTarget.ES2022,
      moduleDetection: ModuleDetectionKind.Force,
    },
  })
}

function syntaxProblem({ messageText, start = 0, length = 0 }: TS.Diagnostic): Problem {
  const message = ts.flattenDiagnosticMessageText(messageText, ' ')
  return { severity: 'error', code: 'syntax', message, range: { from: start, to: start + length } }
}

function compile(source: string): Compiled {
  const plain = transpile(source, ts.ModuleKind.CommonJS)
  // Later syntax errors mostly follow from the first.
  const [mistake] = plain.diagnostics ?? []
  if (mistake) return { problems: [syntaxProblem(mistake)] }

  const { code, diagnostics, trees } = transformSource(source, FILE, { ts })
  const problems = diagnostics.map(({ severity, code, message, hint, start, end }) => {
    return { severity, code, message, hint, range: { from: start, to: end } }
  })
  if (problems.some(({ severity }) => severity === 'error')) return { problems }
  return {
    problems,
    emitted: transpile(code, ts.ModuleKind.ESNext).outputText,
    outlines: trees.map((tree) => outlineOf(tree, source)),
    programs: {
      transformed: transpile(code, ts.ModuleKind.CommonJS).outputText,
      untransformed: plain.outputText,
    },
  }
}

const compiler = { compile }
export type Compiler = typeof compiler
expose(compiler)
