import type { SourceMap } from 'magic-string'
import type TS from 'typescript'
import type { Tree } from '../runtime/ir/tree.js'
import { analyze } from './analyze.js'
import { toDiagnostic, type Diagnostic } from './diagnostics.js'
import { plan, type TestOptions } from './emit/plan.js'
import { applyToText } from './emit/text.js'
import { mayNeedTransform } from './find/prefilter.js'
import { loadCompiler } from './load-compiler.js'
import type { Compiler } from './syntax.js'

export interface TransformOptions extends TestOptions {
  /** The compiler to parse with. Needed in a browser; on Node the default is loaded on demand. */
  readonly ts?: Compiler
  /** The path that trees and diagnostics name. The default is `fileName`. */
  readonly file?: string
}

export interface TransformResult {
  /** In the language of the input: types and JSX are left for the next tool. */
  readonly code: string
  /** Null when `code` is the input, unchanged. */
  readonly map: SourceMap | null
  readonly diagnostics: readonly Diagnostic[]
  readonly trees: readonly Tree[]
}

/** Gives the functions of one TypeScript or JavaScript file their trees. */
export function transformSource(
  code: string,
  fileName: string,
  options: TransformOptions = {},
): TransformResult {
  const unchanged = { code, map: null, diagnostics: [], trees: [] }
  if (!mayNeedTransform(code)) return unchanged

  const { ts = loadCompiler(), file = fileName, ...forTests } = options
  const parsing = {
    languageVersion: ts.ScriptTarget.Latest,
    jsDocParsingMode: ts.JSDocParsingMode.ParseNone,
  }
  const source = ts.createSourceFile(fileName, code, parsing, true)
  const { sites, diagnostics } = analyze(ts, source, file)
  const unparsable = sites.length > 0 && syntaxErrorIn(ts, source, file)
  if (unparsable) return { ...unchanged, diagnostics: [unparsable] }

  const edits = plan(ts, source, sites, { ...forTests, esm: ts.isExternalModule(source) })
  if (edits.length === 0) return { ...unchanged, diagnostics }
  const text = applyToText(ts, source, edits)
  let map: SourceMap | undefined
  return {
    code: text.toString(),
    get map() {
      return (map ??= text.generateMap({
        source: fileName,
        includeContent: true,
        hires: 'boundary',
      }))
    },
    diagnostics,
    trees: sites.map((site) => site.tree),
  }
}

/** The parser guesses its way past a syntax error, and a tree must not rest on a guess. */
function syntaxErrorIn(ts: Compiler, source: TS.SourceFile, file: string): Diagnostic | undefined {
  const { parseDiagnostics } = source as { parseDiagnostics?: TS.DiagnosticWithLocation[] }
  const error = parseDiagnostics?.[0]
  if (!error) return undefined
  const reason = ts.flattenDiagnosticMessageText(error.messageText, ' ')
  const problem = {
    code: 'unparsable-file',
    message: `This file was not transformed, because TypeScript cannot parse it: ${reason}`,
    hint: 'Fix the syntax, or move the functions to a plain TypeScript or JavaScript file.',
    start: error.start,
    end: error.start + error.length,
  } as const
  return toDiagnostic(problem, source, file)
}
