// The transformer has to see a file before tsx does, as tsx drops comments. But tsx may be the
// inner hook, and for CommonJS it reads the file again. So each hook here transforms first, and
// makes reading that one file give the result for as long as the file is being loaded.
import fs from 'node:fs'
import Module, { type LoadFnOutput, type LoadHookContext } from 'node:module'
import { fileURLToPath } from 'node:url'
import { rewrite as rewriteEmitted } from '../cli/emitted/rewrite.js'
import { readMap } from '../cli/emitted/source-map.js'
import { UsageError } from '../cli/terminal.js'
import { mayNeedTransform } from '../find/prefilter.js'
import { loadCompiler } from '../load-compiler.js'
import { isOwnScript } from './own-script.js'
import { transformFile, withInlineMap } from './transform-file.js'

interface Rewrite {
  readonly path: string
  readonly original: string
  readonly code: string
}

type Context = LoadHookContext & { source?: string }

function rewrite(path: string): Rewrite | undefined {
  if (!isOwnScript(path) || !fs.existsSync(path)) return undefined
  const original = fs.readFileSync(path, 'utf8')
  const code =
    fromItsSource(path, original) ?? withInlineMap(transformFile(original, path, console.warn))
  return code === original ? undefined : { path, original, code }
}

/**
 * Compiled code may have lost its tags, and its source map leads to them. Lines keep their numbers,
 * so the map stays right. Undefined where the source is of no help.
 */
function fromItsSource(path: string, text: string): string | undefined {
  if (!/\.[cm]?js$/.test(path) || !/^\/\/# sourceMappingURL=/m.test(text)) return undefined
  try {
    const source = readMap(path, text)?.map.sourcesContent?.[0]
    if (source && !mayNeedTransform(source)) return undefined
    return rewriteEmitted(loadCompiler(), path, () => []).writes[0]?.[1].toString()
  } catch (error) {
    // A damaged map does not stop a program.
    if (error instanceof UsageError) return undefined
    throw error
  }
}

function rewriteUrl(url: string): Rewrite | undefined {
  return url.startsWith('file:') ? rewrite(fileURLToPath(url)) : undefined
}

const overlays = new Map<unknown, string>()
let removePatch: (() => void) | undefined

/** Makes the file read as its rewritten text, until the function given back is called. */
function overlay({ path, code }: Rewrite): () => void {
  removePatch ??= patchReading()
  overlays.set(path, code)
  return () => {
    overlays.delete(path)
    if (overlays.size > 0) return
    removePatch?.()
    removePatch = undefined
  }
}

function patchReading(): () => void {
  const { readFileSync, promises } = fs
  const { readFile } = promises
  const overlaid = (file: unknown, encoding: unknown): string | undefined =>
    encoding === 'utf8'
      ? overlays.get(file instanceof URL && file.protocol === 'file:' ? fileURLToPath(file) : file)
      : undefined
  const install = (sync: unknown, async: unknown): void => {
    Object.assign(fs, { readFileSync: sync })
    Object.assign(promises, { readFile: async })
    Module.syncBuiltinESMExports()
  }
  install(
    (...args: Parameters<typeof readFileSync>) =>
      overlaid(args[0], args[1]) ?? readFileSync(...args),
    async (...args: Parameters<typeof readFile>) => overlaid(args[0], args[1]) ?? readFile(...args),
  )
  return () => install(readFileSync, readFile)
}

/** The asynchronous hook, which `module.register` looks up by this name. */
export async function load(
  url: string,
  context: Context,
  next: (url: string, context: Context) => Promise<LoadFnOutput>,
): Promise<LoadFnOutput> {
  const rewritten = rewriteUrl(url)
  if (!rewritten) return next(url, context)
  const restore = overlay(rewritten)
  // CommonJS with a source would get a lesser `require`, so it is left to `hookRequire`.
  const given = context.format?.startsWith('module') ? { source: rewritten.code } : undefined
  return substitute(await next(url, { ...context, ...given }).finally(restore), rewritten)
}

export function loadSync(
  url: string,
  context: Context,
  next: (url: string, context: Context) => LoadFnOutput,
): LoadFnOutput {
  const rewritten = rewriteUrl(url)
  if (!rewritten) return next(url, context)
  const restore = overlay(rewritten)
  try {
    return substitute(next(url, { ...context, source: rewritten.code }), rewritten)
  } finally {
    restore()
  }
}

function substitute(loaded: LoadFnOutput, { original, code }: Rewrite): LoadFnOutput {
  return loaded.source?.toString() === original ? { ...loaded, source: code } : loaded
}

/** Node's own, long-standing internals, on which tsx, ts-node and Babel's hook rely as well. */
interface CommonJsModule {
  load(path: string): void
  _compile(code: string, ...rest: unknown[]): unknown
}

export function hookRequire(): void {
  const prototype = Module.prototype as unknown as CommonJsModule
  const { load: loadModule } = prototype
  prototype.load = function (path) {
    const rewritten = rewrite(path)
    if (!rewritten) return loadModule.call(this, path)
    const restore = overlay(rewritten)
    const compile = this._compile
    this._compile = function (code, ...rest) {
      // The module is about to run, and must find the file system as it is.
      restore()
      return compile.call(this, code === rewritten.original ? rewritten.code : code, ...rest)
    }
    try {
      return loadModule.call(this, path)
    } finally {
      restore()
    }
  }
}
