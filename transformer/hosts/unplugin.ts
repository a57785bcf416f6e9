import { createRequire } from 'node:module'
import type { UnpluginInstance } from 'unplugin'
import { mayNeedTransform } from '../find/prefilter.js'
import {
  FOR_TESTS,
  NAME,
  filterOf,
  plugin,
  type InternalOptions,
  type PluginOptions,
} from './bundler-plugin.js'
import { lazyEsbuildPlugin } from './esbuild-plugin.js'
import { DEPENDENCY, SCRIPT } from './own-script.js'

export type { PluginOptions }

type Instance = UnpluginInstance<PluginOptions | undefined, false>
type Hook = (this: unknown, code: string, id: string) => unknown

let instance: Instance | undefined

/** Loading unplugin takes longer than passing over a thousand files, so it waits for its first use. */
function loaded(): Instance {
  const load = createRequire(import.meta.url)
  return (instance ??= (load('unplugin') as typeof import('unplugin')).createUnplugin(plugin))
}

/** These take Rollup's hooks as they are. unplugin applies the filter where an old version cannot. */
function withRollupHooks<Name extends 'vite' | 'rollup' | 'rolldown'>(name: Name): Instance[Name] {
  const create = (options?: PluginOptions): object => {
    let hook: Hook | undefined
    const handler: Hook = function (code, id) {
      if (!mayNeedTransform(code)) return null
      hook ??= (loaded()[name](options).transform as { handler: Hook }).handler
      return hook.call(this, code, id)
    }
    return { name: NAME, enforce: 'pre', transform: { filter: filterOf(options), handler } }
  }
  return create as Instance[Name]
}

interface Vitest {
  readonly config: { readonly coverage?: { readonly enabled?: boolean } }
}

function vite(options?: PluginOptions): ReturnType<Instance['vite']> {
  let runner: Vitest | undefined
  const internal: InternalOptions = {
    ...options,
    [FOR_TESTS]: () => ({
      testing: runner !== undefined,
      coverage: runner?.config.coverage?.enabled,
    }),
  }
  const configureVitest = ({ vitest }: { readonly vitest: Vitest }): void => void (runner = vitest)
  return Object.assign(withRollupHooks('vite')(internal), { configureVitest })
}

/** With the default choice of files, a rule for our own loader is all that webpack needs. */
function webpack(options?: PluginOptions): ReturnType<Instance['webpack']> {
  if (options) return loaded().webpack(options)
  const loader = createRequire(import.meta.url).resolve('./loader.js')
  const rule = { enforce: 'pre', test: SCRIPT, exclude: DEPENDENCY, loader }
  return {
    apply: (compiler: { options: { module: { rules: unknown[] } } }) =>
      void compiler.options.module.rules.unshift(rule),
  }
}

/**
 * The transformer as a plugin for Vite, Vitest, esbuild, Rollup and webpack.
 *
 * @example
 * import expressionify from 'prisma-expressionify/unplugin'
 * export default defineConfig({ plugins: [expressionify.vite()] })
 */
const expressionify: Instance = {
  vite,
  rollup: withRollupHooks('rollup'),
  rolldown: withRollupHooks('rolldown'),
  esbuild: (options) => lazyEsbuildPlugin(options, () => loaded().esbuild(options)),
  webpack,
  rspack: (options) => loaded().rspack(options),
  rsbuild: (options) => loaded().rsbuild(options),
  farm: (options) => loaded().farm(options),
  unloader: (options) => loaded().unloader(options),
  bun: (options) => loaded().bun(options),
  raw: plugin,
}

export default expressionify
