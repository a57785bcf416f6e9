import {
  createUnplugin,
  type FilterPattern,
  type UnpluginInstance,
  type UnpluginOptions,
} from 'unplugin'
import { KEYWORDS, mayNeedTransform } from '../find/prefilter.js'
import { DEPENDENCY, SCRIPT } from './own-script.js'

export interface PluginOptions {
  /** The files to transform. The default is every TypeScript and JavaScript file. */
  readonly include?: FilterPattern
  /** The files to leave alone. The default is everything under node_modules. */
  readonly exclude?: FilterPattern
}

function plugin(options: PluginOptions | undefined): UnpluginOptions {
  const { include = /\.[cm]?[jt]sx?(?:\?|$)/, exclude = DEPENDENCY } = options ?? {}
  return {
    name: 'prisma-expressionify',
    // Before the step that strips types, since that drops comments too.
    enforce: 'pre',
    esbuild: { onLoadFilter: SCRIPT },
    transform: {
      filter: { id: { include, exclude }, code: KEYWORDS },
      async handler(code, id) {
        if (!mayNeedTransform(code)) return null
        // A build with nothing to transform loads none of the stages.
        const { transformFile } = await import('./transform-file.js')
        const path = id.replace(/\?.*/, '')
        const result = transformFile(code, path, (message) => this.warn(message))
        return result.map && { code: result.code, map: result.map }
      },
    },
  }
}

/**
 * The transformer as a plugin for Vite, Vitest, esbuild, Rollup and webpack.
 *
 * @example
 * import expressionify from 'prisma-expressionify/unplugin'
 * export default defineConfig({ plugins: [expressionify.vite()] })
 */
const expressionify: UnpluginInstance<PluginOptions | undefined, false> = createUnplugin(plugin)

export default expressionify
