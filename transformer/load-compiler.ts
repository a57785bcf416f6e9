import type { Compiler } from './syntax.js'

let compiler: Compiler | undefined

/**
 * The compiler for hosts that bring none. It takes a third of a second to load, so that happens on
 * first use. Nothing is imported, which lets a browser bundle this file.
 */
export function loadCompiler(): Compiler {
  if (compiler) return compiler
  const load = process.getBuiltinModule('node:module').createRequire(import.meta.url)
  return (compiler = (load('@ts-morph/bootstrap') as { ts: Compiler }).ts)
}
