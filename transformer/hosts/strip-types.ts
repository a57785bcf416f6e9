import { dirname } from 'node:path'
import type TS from 'typescript'
import type { PlanOptions } from '../emit/plan.js'
import { loadCompiler } from '../load-compiler.js'
import { report } from './transform-file.js'
import { treeTransformer } from './tree-transformer.js'

/** The options of the nearest tsconfig.json, adjusted to compile one file for this process. */
export function compilerOptionsIn(directory: string): TS.CompilerOptions {
  const ts = loadCompiler()
  const path = ts.findConfigFile(directory, ts.sys.fileExists)
  const host = { ...ts.sys, readDirectory: () => [] }
  const config = path && ts.readConfigFile(path, ts.sys.readFile).config
  const own = path ? ts.parseJsonConfigFileContent(config, host, dirname(path)).options : {}
  return forThisProcess(own)
}

export function forThisProcess(own: TS.CompilerOptions): TS.CompilerOptions {
  const ts = loadCompiler()
  const keepsJsx = !own.jsx || own.jsx === ts.JsxEmit.Preserve
  return {
    ...own,
    target: Math.min(own.target ?? Infinity, ts.ScriptTarget.ES2022),
    jsx: keepsJsx ? ts.JsxEmit.ReactJSX : own.jsx,
    moduleResolution: undefined,
    verbatimModuleSyntax: false,
    // Hints for coverage tools are comments.
    removeComments: false,
    sourceMap: false,
    inlineSourceMap: true,
    inlineSources: true,
  }
}

/** Transforms a TypeScript file and compiles it to JavaScript, with an inline source map. */
export function stripTypes(
  code: string,
  fileName: string,
  options: TS.CompilerOptions,
  { esm, ...forTests }: PlanOptions,
): string {
  const ts = loadCompiler()
  const before = [
    treeTransformer(ts, (diagnostics) => report(diagnostics, code, console.warn), forTests),
  ]
  const compilerOptions = {
    ...options,
    module: esm ? ts.ModuleKind.ESNext : ts.ModuleKind.CommonJS,
  }
  return ts.transpileModule(code, { fileName, compilerOptions, transformers: { before } })
    .outputText
}
