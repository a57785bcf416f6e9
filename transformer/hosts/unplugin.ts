import { createUnplugin, type FilterPattern, type UnpluginInstance } from 'unplugin'
import { KEYWORDS } from '../find/prefilter.js'
import { DEPENDENCY, transformFile } from './transform-file.js'

export interface PluginOptions {
  /** The files to transform. The default is every TypeScript and JavaScript file. */
  readonly include?: FilterPattern
  /** The files to leave alone. The default is everything under node_modules. */
  readonly exclude?: FilterPattern
}

/**
 * The transformer as a plugin for Vite, Vitest, esbuild, Rollup, Rolldown, webpack and Rspack.
 *
 * @example
 * import expressionify from 'prisma-expressionify/unplugin'
 * export default defineConfig({ plugins: [expressionify.vite()] })
 */
const expressionify: UnpluginInstance<PluginOptions | undefined, false> = createUnplugin<
  PluginOptions | undefined,
  false
>(
  ({
    include = /\.[cm]?[jt]sx?(?:\?|$)/,
    exclude = DEPENDENCY,
  }: PluginOptions | undefined = {}) => ({
    name: 'prisma-expressionify',
    // Before the step that strips types, since that drops comments too.
    enforce: 'pre',
    esbuild: { onLoadFilter: /\.[cm]?[jt]sx?$/ },
    transform: {
      filter: { id: { include, exclude }, code: KEYWORDS },
      handler(code, id) {
        const path = id.replace(/\?.*/, '')
        const result = transformFile(code, path, (message) => this.warn(message))
        return result.map && { code: result.code, map: result.map }
      },
    },
  }),
)

export default expressionify
