import { readFileSync } from 'node:fs'
import { NAME } from './bundler-plugin.js'
import { transformFile } from './transform-file.js'

type Loader = 'ts' | 'tsx' | 'jsx'
type Loaded = { readonly contents: string; readonly loader: Loader } | undefined

interface Builder {
  onLoad(options: { filter: RegExp }, load: (file: { readonly path: string }) => Loaded): void
}

/** The part of the `Bun` global that is used here. */
export interface Bun {
  readonly version: string
  readonly semver: { order(a: string, b: string): number }
  plugin(plugin: { name: string; setup(builder: Builder): void }): unknown
}

const OWN_SCRIPT = /\.[cm]?tsx?$|^(?!.*[\\/]node_modules[\\/]).*\.[cm]?jsx?$/
const OWN_MODULE = /\.m?tsx?$|^(?!.*[\\/]node_modules[\\/]).*\.(?:mjs|jsx)$/

/** Transforms what `bun run` and `bun test` load from now on. */
export function hookBun(bun: Bun): void {
  // Older releases want contents for every file that matches, and run them as an ES module.
  const mayPass = bun.semver.order(bun.version, '1.5.0') >= 0
  const load = ({ path }: { readonly path: string }): Loaded => {
    const original = readFileSync(path, 'utf8')

    // Lines keep their numbers, so stack traces need no map.
    const contents = transformFile(original, path, console.warn).code
    return contents === original && mayPass ? undefined : { contents, loader: loaderFor(path) }
  }
  bun.plugin({
    name: NAME,
    setup: (builder) => builder.onLoad({ filter: mayPass ? OWN_SCRIPT : OWN_MODULE }, load),
  })
}

function loaderFor(path: string): Loader {
  if (path.endsWith('.tsx')) return 'tsx'
  return path.endsWith('ts') ? 'ts' : 'jsx'
}
