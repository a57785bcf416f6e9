import { createRequire } from 'node:module'
import { mayNeedTransform } from '../find/prefilter.js'

/** The part of webpack's loader context that is used here. Turbopack and Rspack have it too. */
export interface LoaderContext {
  readonly resourcePath: string
  emitWarning(warning: Error): void
  callback(error: null, code: string, map?: object): void
}

/**
 * The transformer as a loader for Turbopack and webpack. It must run before the loader that
 * strips types.
 *
 * @example
 * // next.config.js
 * export default {
 *   turbopack: { rules: { '*.{ts,tsx}': { loaders: ['prisma-expressionify/loader'] } } },
 * }
 */
export default function loader(this: LoaderContext, source: string, inputMap?: object): void {
  if (!mayNeedTransform(source)) return this.callback(null, source, inputMap)
  // A build with nothing to transform loads none of the stages.
  const load = createRequire(import.meta.url)
  const { transformFile } = load('./transform-file.js') as typeof import('./transform-file.js')
  const warn = (message: string): void => this.emitWarning(new Error(message))
  const { code, map } = transformFile(source, this.resourcePath, warn)
  // Lines keep their numbers, so the map of an earlier loader still leads to the right one.
  this.callback(null, code, inputMap ?? (map ? { ...map } : undefined))
}
