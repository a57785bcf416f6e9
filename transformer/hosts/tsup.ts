// With `emitDecoratorMetadata`, tsup puts a step of its own before every plugin. That step gives
// each file's path to SWC, and esbuild then asks no one else. So while such a build runs, SWC is
// handed the transformed text instead.
import { readFile } from 'node:fs/promises'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import type { EsbuildPlugin } from 'unplugin'
import { mayNeedTransform } from '../find/prefilter.js'
import { isOwnScript } from './own-script.js'

type Build = Parameters<EsbuildPlugin['setup']>[0]

interface Swc {
  transform(code: string, options: object): Promise<unknown>
  transformFile(path: string, options: object): Promise<unknown>
}

/** Builds of several formats run at once, and share the one module. */
const hooks = new WeakMap<Swc, { builds: number; restore(): void }>()

/** Does nothing unless the build has tsup's SWC step. */
export function hookTsup(build: Build): void {
  const { plugins = [], define } = build.initialOptions
  if (!define?.TSUP_FORMAT || !plugins.some(({ name }) => name === 'swc')) return
  const swc = loadSwc()
  if (!swc) return
  const hook = hooks.get(swc) ?? { builds: 0, restore: replaceTransformFile(swc) }
  hooks.set(swc, hook)
  hook.builds++
  build.onDispose(() => {
    if (--hook.builds > 0) return
    hook.restore()
    hooks.delete(swc)
  })
}

/** From where tsup loads it. If it is not installed, tsup skips its step. */
function loadSwc(): Swc | undefined {
  try {
    return createRequire(join(process.cwd(), 'package.json'))('@swc/core') as Swc
  } catch {
    return undefined
  }
}

function replaceTransformFile(swc: Swc): () => void {
  const { transformFile: compileFile } = swc
  swc.transformFile = async (path, options) => {
    const original = isOwnScript(path) ? await readFile(path, 'utf8') : ''
    if (!mayNeedTransform(original)) return compileFile(path, options)
    const { transformFile } = await import('./transform-file.js')
    const { code, map } = transformFile(original, path, console.warn)
    if (!map) return compileFile(path, options)
    return swc.transform(code, { ...options, filename: path, inputSourceMap: map.toString() })
  }
  return () => void (swc.transformFile = compileFile)
}
