import { existsSync, readFileSync } from 'node:fs'
import { join, posix } from 'node:path'
import { gzipSync } from 'node:zlib'
import * as esbuild from 'esbuild'
import { root } from '../../scripts/fresh.js'

export const read = (file) => readFileSync(join(root, file), 'utf8')

export const entryPath = (entry, format = 'esm') => `dist/${format}/runtime/entries/${entry}.js`

/** The source files that went into a built file. One that only re-exports has no map, and none. */
export function sourcesOf(file) {
  if (!existsSync(join(root, `${file}.map`))) return []
  const { sources } = JSON.parse(read(`${file}.map`))
  return sources.map((source) => posix.join(posix.dirname(file), source))
}

/** What an app's bundler makes of `export <names> from <file>`: the files it read, and its size. */
export async function bundle(file, names = '*') {
  const { metafile, outputFiles } = await esbuild.build({
    absWorkingDir: root,
    stdin: { contents: `export ${names} from './${file}'`, resolveDir: root },
    bundle: true,
    minify: true,
    format: 'esm',
    platform: 'neutral',
    metafile: true,
    write: false,
  })
  return {
    inputs: Object.keys(metafile.inputs).filter((input) => input !== '<stdin>'),
    gzipped: gzipSync(outputFiles[0].contents, { level: 9 }).length,
  }
}
