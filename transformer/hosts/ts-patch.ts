import type TS from 'typescript'
import { analyze } from '../analyze.js'
import type { Diagnostic } from '../diagnostics.js'
import { applyToTree } from '../emit/ast.js'
import { plan } from '../emit/plan.js'
import { mayNeedTransform } from '../find/prefilter.js'
import { projectPath } from '../project-path.js'
import type { Compiler } from '../syntax.js'

/** The part of ts-patch's third argument that is used here. */
export interface TransformerExtras {
  readonly ts: Compiler
  addDiagnostic(diagnostic: TS.Diagnostic): unknown
}

/** TypeScript wants a number. The code that matters is the word at the start of the message. */
const DIAGNOSTIC_NUMBER = 90_001

/**
 * The transformer for ts-patch, which `tspc` loads from tsconfig.json.
 *
 * @example
 * { "compilerOptions": { "plugins": [{ "transform": "prisma-expressionify/transformer" }] } }
 */
export default function transformer(
  _program: TS.Program,
  _config: unknown,
  { ts, addDiagnostic }: TransformerExtras,
): TS.TransformerFactory<TS.SourceFile> {
  return (context) => (current) => {
    const source = ts.getOriginalNode(current, ts.isSourceFile)
    if (!mayNeedTransform(source.text)) return current
    const { sites, diagnostics } = analyze(ts, source, projectPath(source.fileName))
    for (const diagnostic of diagnostics)
      addDiagnostic(toCompilerDiagnostic(ts, source, diagnostic))
    const esm = emitsModule(ts, source, context.getCompilerOptions())
    const edits = plan(ts, source, sites, { esm })
    return edits.length > 0 ? applyToTree(ts, current, edits, context) : current
  }
}

function emitsModule(ts: Compiler, source: TS.SourceFile, { module }: TS.CompilerOptions): boolean {
  if (/\.[cm][jt]s$/.test(source.fileName)) return /\.m[jt]s$/.test(source.fileName)
  const followsNode = module && module >= ts.ModuleKind.Node16 && module <= ts.ModuleKind.NodeNext
  return followsNode
    ? source.impliedNodeFormat === ts.ModuleKind.ESNext
    : module !== ts.ModuleKind.CommonJS
}

function toCompilerDiagnostic(
  ts: Compiler,
  file: TS.SourceFile,
  { severity, code, message, hint, start, end }: Diagnostic,
): TS.Diagnostic {
  return {
    file,
    start,
    length: end - start,
    category: severity === 'error' ? ts.DiagnosticCategory.Error : ts.DiagnosticCategory.Warning,
    code: DIAGNOSTIC_NUMBER,
    source: 'prisma-expressionify',
    messageText: `${code}: ${message} ${hint}`,
  }
}
