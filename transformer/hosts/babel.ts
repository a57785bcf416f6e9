import { isOwnScript } from './own-script.js'
import { transformFile } from './transform-file.js'

/** The part of Babel's parser options that is used here. */
export interface ParserOptions {
  readonly sourceFileName?: string
}

export interface BabelPlugin {
  readonly name: string
  parserOverride<Ast>(
    code: string,
    options: ParserOptions,
    parse: (code: string, options: ParserOptions) => Ast,
  ): Ast | undefined
}

/**
 * The transformer as a plugin for Babel. It changes the text before Babel parses it.
 *
 * @example
 * // babel.config.json
 * { "presets": ["@babel/preset-typescript"], "plugins": ["module:prisma-expressionify/babel"] }
 */
export default function babel(): BabelPlugin {
  return {
    name: 'prisma-expressionify',
    parserOverride(original, options, parse) {
      const { sourceFileName: path } = options
      if (!path || !isOwnScript(path)) return undefined
      // Lines keep their numbers, so Babel's source map leads to the right one.
      const { code } = transformFile(original, path, console.warn)
      return code === original ? undefined : parse(code, options)
    },
  }
}
