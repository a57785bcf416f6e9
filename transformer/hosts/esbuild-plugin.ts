import { readFileSync } from 'node:fs'
import type { EsbuildPlugin } from 'unplugin'
import { mayNeedTransform } from '../find/prefilter.js'
import { NAME, type PluginOptions } from './bundler-plugin.js'
import { DEPENDENCY, SCRIPT } from './own-script.js'
import { hookTsup } from './tsup.js'

type Build = Parameters<EsbuildPlugin['setup']>[0]

interface Callbacks {
  load?: Parameters<Build['onLoad']>[1]
  end?: Parameters<Build['onEnd']>[0]
}

/** esbuild cannot filter by content, and one synchronous read is the quickest way to pass a file. */
function hasNothing(path: string): boolean {
  try {
    return !mayNeedTransform(readFileSync(path, 'utf8'))
  } catch {
    // Another plugin may know how to load it.
    return false
  }
}

/** Stands in for the plugin that `create` makes, until the first file that may need it. */
export function lazyEsbuildPlugin(
  options: PluginOptions | undefined,
  create: () => EsbuildPlugin,
): EsbuildPlugin {
  const setup = (build: Build): void => {
    hookTsup(build)
    const callbacks: Callbacks = {}
    let ready: Promise<void> | undefined
    const start = async (): Promise<void> =>
      create().setup({
        ...build,
        onLoad: (_, load) => void (callbacks.load = load),
        onEnd: (end) => void (callbacks.end = end),
      })
    build.onEnd((result) => callbacks.end?.(result))
    build.onLoad({ filter: SCRIPT }, (file) => {
      const isExcluded = options?.exclude === undefined && DEPENDENCY.test(file.path)
      if (isExcluded || hasNothing(file.path)) return undefined
      return (ready ??= start()).then(() => callbacks.load!(file))
    })
  }
  return { name: NAME, setup }
}
