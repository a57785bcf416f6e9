import { build } from 'esbuild'
import { root } from '../fresh.js'
import { fromRoot, sourcesIn } from './sources.js'

/** Node starts these itself. */
const ESM_ONLY = ['transformer/hosts/register.ts', 'transformer/cli/main.ts']

/** The transformer, file by file: a host loads the stages by their paths, and only once it needs them. */
export async function transformer(format) {
  const sources = sourcesIn('transformer')
  const { outputFiles } = await build({
    absWorkingDir: root,
    entryPoints: format === 'esm' ? sources : sources.filter((file) => !ESM_ONLY.includes(file)),
    bundle: true,
    plugins: [inlineOnlyRuntime],
    format,
    outbase: '.',
    outdir: `dist/${format}`,
    platform: 'node',
    target: 'es2022',
    write: false,
    define: format === 'cjs' ? { 'import.meta.url': '__fileUrl' } : {},
  })
  return outputFiles.map(({ path, text }) => [fromRoot(path), defineFileUrl(text)])
}

/** The runtime's modules have no files of their own in dist, so the few constants it lends are copied. */
const inlineOnlyRuntime = {
  name: 'inline-only-runtime',
  setup: (bundler) =>
    bundler.onResolve({ filter: /./ }, ({ path, importer, kind }) => {
      const isRuntime = path.includes('../runtime/') || fromRoot(importer).startsWith('runtime/')
      return kind === 'entry-point' || isRuntime ? undefined : { path, external: true }
    }),
}

function defineFileUrl(code) {
  return code.replaceAll('__fileUrl', 'require("node:url").pathToFileURL(__filename).href')
}
