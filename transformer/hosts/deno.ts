// Deno compiles a file before a hook sees it, and runs what the hook gives back as JavaScript.
// So a file that gets trees is compiled here, from its source.
import { existsSync, readFileSync } from 'node:fs'
import type { LoadFnOutput, LoadHookContext } from 'node:module'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import type TS from 'typescript'
import { loadCompiler } from '../load-compiler.js'
import { projectPath } from '../project-path.js'
import { transformSource } from '../transform-source.js'
import { isOwnScript } from './own-script.js'
import { compilerOptionsIn, forThisProcess, stripTypes } from './strip-types.js'
import { report } from './transform-file.js'

/** Without a node_modules folder, this package and all others lie in Deno's own cache. */
const CACHE = /^.*\/npm\/(?=.+\/prisma-expressionify\/\d)/.exec(import.meta.url)?.[0]

export function loadInDeno(
  url: string,
  context: LoadHookContext,
  next: (url: string, context: LoadHookContext) => LoadFnOutput,
): LoadFnOutput {
  const loaded = next(url, context)
  // Deno would run a native addon as JavaScript if it were handed back with a source.
  if (url.endsWith('.node')) return { format: loaded.format }
  if (!url.startsWith('file:') || (CACHE && url.startsWith(CACHE))) return loaded
  const path = fileURLToPath(url)
  if (!isOwnScript(path) || context.importAttributes?.type) return loaded

  const original = readFileSync(path, 'utf8')
  const { code, diagnostics } = transformSource(original, path, { file: projectPath(path) })
  if (code === original || /\.[cm]?js$/.test(path)) {
    report(diagnostics, original, console.warn)
    return code === original ? loaded : { ...loaded, source: code }
  }
  const esm = !path.endsWith('.cts')
  return { ...loaded, source: stripTypes(original, path, optionsFor(dirname(path)), { esm }) }
}

/** Deno prefers its own configuration to a tsconfig.json. */
function optionsFor(directory: string): TS.CompilerOptions {
  const own = denoOptionsIn(directory)
  if (Object.keys(own).length === 0) return compilerOptionsIn(directory)
  const jsx = own.jsx === 'precompile' ? 'react-jsx' : (own.jsx ?? 'react')
  const { options } = loadCompiler().convertCompilerOptionsFromJson({ ...own, jsx }, directory)
  return forThisProcess(options)
}

/** A member of a workspace inherits the options of its root. */
function denoOptionsIn(directory: string): Record<string, unknown> {
  const ts = loadCompiler()
  const parent = dirname(directory)
  const inherited = parent === directory ? {} : denoOptionsIn(parent)
  const path = ['deno.json', 'deno.jsonc'].map((name) => join(directory, name)).find(existsSync)
  return {
    ...inherited,
    ...(path && ts.readConfigFile(path, ts.sys.readFile).config?.compilerOptions),
  }
}
