import { join } from 'node:path'
import { build } from 'esbuild'
import expressionify from 'prisma-expressionify/unplugin'

/** Modules that find files from their own address, and so must stay where they are. */
const inPlace = {
  name: 'in-place',
  setup: (bundler) =>
    bundler.onResolve({ filter: /\/(scripts|peers)\/[\w-]+\.js$/ }, ({ path, resolveDir }) => ({
      path: join(resolveDir, path),
      external: true,
    })),
}

/** Compiles a program with the transformer. The package itself is then loaded from dist. */
export function bundle(entry, outfile) {
  const plugins = [inPlace, expressionify.esbuild()]
  return build({
    entryPoints: [entry],
    outfile,
    bundle: true,
    format: 'esm',
    platform: 'node',
    packages: 'external',
    plugins,
  })
}
