// Usage: node bundle-once.js <bundler> <none|empty|ours> <entry>
// One build in a process of its own, as a user's build script would run it.
import { ok } from 'node:assert'
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import { pathToFileURL } from 'node:url'

const [bundler, side, entry] = process.argv.slice(2)
const require = createRequire(import.meta.url)

// webpack has a folder of its own that is called typescript.
const COMPILER = /ts-morph|node_modules[\\/]typescript/

const rollupHooks = { name: 'empty', transform: { filter: { code: /never/ }, handler() {} } }

/** The least that each bundler lets a plugin do and still be offered every file's text. */
const EMPTY = {
  vite: rollupHooks,
  rollup: rollupHooks,
  esbuild: { name: 'empty', setup: (build) => build.onLoad({ filter: /\.js$/ }, () => undefined) },
  webpack: {
    apply: ({ options }) =>
      options.module.rules.push({ test: /\.js$/, loader: require.resolve('./empty-loader.cjs') }),
  },
}

/** Each gives the bundle's text. */
const BUILDS = {
  async vite(plugins) {
    const { build } = await import('vite')
    const lib = { entry, formats: ['es'] }
    const settings = { root: dirname(entry), configFile: false, logLevel: 'error' }
    const [{ output }] = await build({ ...settings, plugins, build: { lib, write: false } })
    return output[0].code
  },
  async rollup(plugins) {
    const { rollup } = await import('rollup')
    const { output } = await (await rollup({ input: entry, plugins })).generate({})
    return output[0].code
  },
  async esbuild(plugins) {
    const { build } = await import('esbuild')
    const settings = { bundle: true, format: 'esm', write: false }
    return (await build({ ...settings, entryPoints: [entry], plugins })).outputFiles[0].text
  },
  async webpack(plugins) {
    const path = join(dirname(entry), 'out')
    const compiler = require('webpack')({ mode: 'none', entry, output: { path }, plugins })
    await require('node:util').promisify(compiler.run).call(compiler)
    return require('node:fs').readFileSync(join(path, 'main.js'), 'utf8')
  },
}

async function pluginsOf() {
  if (side !== 'ours') return side === 'empty' ? [EMPTY[bundler]] : []
  const host = require.resolve('../../dist/esm/transformer/hosts/unplugin.js')
  return [(await import(pathToFileURL(host))).default[bundler]()]
}

ok((await BUILDS[bundler](await pluginsOf())).includes(' in 999'), 'The last file is missing.')
ok(!Object.keys(require.cache).some((path) => COMPILER.test(path)), 'A compiler was loaded.')
