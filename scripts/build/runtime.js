import { rolldown } from 'rolldown'
import { root } from '../fresh.js'
import { arrows } from './arrows.js'
import { byEntry, byFeature, mainFolderOf } from './chunks.js'
import { compact } from './compact.js'
import { sourcesIn } from './sources.js'

/**
 * The runtime as a few chunks with source maps, because Node spends more time on finding a small file
 * than on reading it. A module goes into exactly one chunk, so all entries share its state. The build
 * `esm` is for bundlers, which drop unused chunks. `node` and `cjs` are quick to load as they are.
 */
export async function runtime(build) {
  const isForBundlers = build === 'esm'
  const entries = sourcesIn('runtime/entries')
  const bundle = await rolldown({
    cwd: root,
    input: Object.fromEntries(entries.map((file) => [file.replace(/\.ts$/, ''), file])),
    external: (id, importer, isResolved) => !!importer && !isResolved && !id.startsWith('.'),
    platform: 'neutral',
    // It would warn on a slow machine.
    checks: { bundlerTimings: false },
    // Inlining would write the NUL characters of some constants into the files as they are.
    optimization: { inlineConst: false },
    preserveEntrySignatures: 'allow-extension',
    plugins: isForBundlers ? [arrows] : compact(),
  })
  const dir = `dist/${build}`
  const { output } = await bundle.generate({
    dir,
    format: build === 'cjs' ? 'cjs' : 'esm',
    chunkFileNames: ({ moduleIds }) => `runtime/chunks/${mainFolderOf(moduleIds)}.js`,
    codeSplitting: {
      includeDependenciesRecursively: false,
      groups: [{ debugName: 'runtime', name: isForBundlers ? byFeature : byEntry }],
    },
    comments: { jsdoc: false },
    esModule: true,
    generatedCode: { symbols: false },
    // It drops and merges statements that an app's minifier may leave. Names and line breaks stay.
    minify: isForBundlers && {
      compress: { keepNames: { function: true, class: true } },
      mangle: false,
      codegen: { removeWhitespace: false },
    },
    minifyInternalExports: !isForBundlers,
    sourcemap: true,
    strict: true,
  })
  await bundle.close()
  return output.map((file) => [`${dir}/${file.fileName}`, file.code ?? file.source])
}
