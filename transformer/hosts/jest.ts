import { createHash } from 'node:crypto'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import type TS from 'typescript'
import type { Compiler } from '../syntax.js'
import { isOwnScript } from './own-script.js'
import { compilerOptionsIn, stripTypes } from './strip-types.js'
import { report, transformFile, withInlineMap } from './transform-file.js'
import { treeTransformer } from './tree-transformer.js'

/** Inside the compiler the hints cost nothing, and ts-jest does not tell whether coverage is on. */
const IN_COMPILER = { testing: true, coverage: true }

export interface JestOptions {
  /**
   * The Jest transformer that compiles the file after this one, with its options. By default types
   * are stripped as tsconfig.json says, and the result goes to Jest's own babel-jest.
   */
  readonly transformer?: string | readonly [name: string, options: object]
}

/** The part of Jest's transform options that is used here. */
export interface JestContext {
  readonly config: { readonly rootDir: string }
  readonly collectCoverage?: boolean
  readonly configString: string
  readonly instrument: boolean
  readonly supportsStaticESM: boolean
  readonly transformerConfig: unknown
}

/** A synchronous Jest transformer. */
export interface JestTransformer {
  getCacheKey?(code: string, path: string, context: JestContext): string
  process(code: string, path: string, context: JestContext): { code: string }
}

/**
 * The transformer for Jest. It hands its result to the transformer that compiles the file.
 *
 * @example
 * // jest.config.js
 * export default {
 *   transform: { '\\.[jt]sx?$': 'prisma-expressionify/jest' },
 * }
 */
export function createTransformer({ transformer }: JestOptions = {}): JestTransformer {
  const [specifier, options] =
    typeof transformer === 'object' ? transformer : [transformer ?? 'babel-jest', {}]
  let next: JestTransformer | undefined
  let compilerOptions: TS.CompilerOptions | undefined
  const nextFor = ({ config }: JestContext): JestTransformer =>
    (next ??= loadTransformer(specifier, options, config.rootDir))
  // Jest adds coverage counters to the result by itself.
  const forNext = (context: JestContext): JestContext => ({
    ...context,
    transformerConfig: options,
    instrument: false,
  })
  // babel-jest hoists `jest.mock`, but reads no TypeScript unless it is configured to.
  const strippingFor = (path: string, { config }: JestContext): TS.CompilerOptions | undefined =>
    !transformer && /\.[cm]?tsx?$/.test(path)
      ? (compilerOptions ??= compilerOptionsIn(config.rootDir))
      : undefined

  return {
    getCacheKey(code, path, context) {
      const key = nextFor(context).getCacheKey?.(code, path, forNext(context)) ?? code
      const { instrument, collectCoverage, configString, supportsStaticESM } = context
      const settings = [
        instrument,
        collectCoverage,
        configString,
        supportsStaticESM,
        strippingFor(path, context),
      ]
      const parts = JSON.stringify([version, key, path, settings])
      return createHash('sha256').update(parts).digest('hex').slice(0, 32)
    },
    process(code, path, context) {
      const stripping = strippingFor(path, context)
      if (stripping)
        code = stripTypes(code, path, stripping, { ...IN_COMPILER, esm: context.supportsStaticESM })
      else if (isOwnScript(path))
        code = withInlineMap(
          transformFile(code, path, console.warn, {
            testing: true,
            coverage: context.collectCoverage,
          }),
        )
      return nextFor(context).process(code, path, forNext(context))
    },
  }
}

type Loaded = JestTransformer & {
  readonly default?: Loaded
  createTransformer?(options: object): JestTransformer
}

function loadTransformer(specifier: string, options: object, rootDir: string): JestTransformer {
  const exported: Loaded = createRequire(join(rootDir, 'package.json'))(specifier)
  const loaded = exported.default ?? exported
  return loaded.createTransformer?.(options) ?? loaded
}

// ts-jest checks types in the text that it is given, so it gets the transformer through its own
// `astTransformers` option, which asks for the next three names.

export const name = 'prisma-expressionify'

/** Part of ts-jest's cache key. */
export const version: string = createRequire(import.meta.url)(`${name}/package.json`).version

/**
 * The transformer for ts-jest.
 *
 * @example
 * transform: { '\\.tsx?$': ['ts-jest', { astTransformers: { before: ['prisma-expressionify/jest'] } }] }
 */
export function factory(compiler: {
  readonly configSet: { readonly compilerModule: Compiler }
}): TS.TransformerFactory<TS.SourceFile> {
  return treeTransformer(
    compiler.configSet.compilerModule,
    (diagnostics, source) => report(diagnostics, source.text, console.warn),
    IN_COMPILER,
  )
}

export default { createTransformer, factory, name, version }
