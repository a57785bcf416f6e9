import type { FilterPattern, UnpluginOptions } from 'unplugin'
import type { TestOptions } from '../emit/plan.js'
import { KEYWORDS, mayNeedTransform } from '../find/prefilter.js'
import { DEPENDENCY, SCRIPT } from './own-script.js'

export const NAME = 'prisma-expressionify'

export interface PluginOptions {
  /** The files to transform. The default is every TypeScript and JavaScript file. */
  readonly include?: FilterPattern
  /** The files to leave alone. The default is everything under node_modules but TypeScript. */
  readonly exclude?: FilterPattern
}

/** @internal */
export const FOR_TESTS = Symbol('forTests')

/** @internal */
export interface InternalOptions extends PluginOptions {
  readonly [FOR_TESTS]?: () => TestOptions
}

export function filterOf(options: PluginOptions | undefined): {
  id: Required<PluginOptions>
  code: RegExp
} {
  const { include = /\.[cm]?[jt]sx?(?:\?|$)/, exclude = DEPENDENCY } = options ?? {}
  return { id: { include, exclude }, code: KEYWORDS }
}

/** The plugin in unplugin's own terms. */
export function plugin(options: PluginOptions | undefined): UnpluginOptions {
  const { [FOR_TESTS]: forTests } = (options ?? {}) as InternalOptions
  return {
    name: NAME,
    // Before the step that strips types, since that drops comments too.
    enforce: 'pre',
    esbuild: { onLoadFilter: SCRIPT },
    transform: {
      filter: filterOf(options),
      async handler(code, id) {
        if (!mayNeedTransform(code)) return null
        // A build with nothing to transform loads none of the stages.
        const { transformFile } = await import('./transform-file.js')
        const path = id.replace(/\?.*/, '')
        const result = transformFile(code, path, (message) => this.warn(message), forTests?.())
        return result.map && { code: result.code, map: result.map }
      },
    },
  }
}
