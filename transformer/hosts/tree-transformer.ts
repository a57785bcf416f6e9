import type TS from 'typescript'
import { analyze } from '../analyze.js'
import type { Diagnostic } from '../diagnostics.js'
import { applyToTree } from '../emit/ast.js'
import { plan, type TestOptions } from '../emit/plan.js'
import { mayNeedTransform } from '../find/prefilter.js'
import { projectPath } from '../project-path.js'
import type { Compiler } from '../syntax.js'

/** What each host inside the compiler's own pipeline does with a file. */
export function treeTransformer(
  ts: Compiler,
  report: (diagnostics: readonly Diagnostic[], source: TS.SourceFile) => void,
  forTests: TestOptions = {},
): TS.TransformerFactory<TS.SourceFile> {
  return (context) => (current) => {
    const source = ts.getOriginalNode(current, ts.isSourceFile)
    if (!mayNeedTransform(source.text)) return current
    const { sites, diagnostics } = analyze(ts, source, projectPath(source.fileName))
    report(diagnostics, source)
    const esm = emitsModule(ts, source, context.getCompilerOptions())
    const edits = plan(ts, source, sites, { ...forTests, esm })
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
