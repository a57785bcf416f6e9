import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { filesIn, root, unlessFresh } from './fresh.js'

const SOURCES = ['runtime', 'transformer']
const FORMATS = ['esm', 'cjs']

/** Tools that `require` one of these expect its default export to be the module itself. */
const HOSTS = {
  transformer: 'hosts/ts-patch',
  unplugin: 'hosts/unplugin',
  loader: 'hosts/loader',
  jest: 'hosts/jest',
  nest: 'hosts/nest',
  babel: 'hosts/babel',
  editor: 'editor/plugin',
}

/** Bundlers read `sideEffects` from the nearest package.json, which for dist/cjs is this one. */
const COMMONJS_PACKAGE = {
  type: 'commonjs',
  sideEffects: ['./runtime/entries/date-fns.js', './runtime/entries/dayjs.js'],
}

/** Compiles the source to dist/esm, dist/node and dist/cjs. Types are checked by `npm run lint`. */
export function build() {
  const job = {
    name: 'build',
    inputs: [...SOURCES, 'tsconfig.json', 'scripts/build.js', 'scripts/build', 'package-lock.json'],
    outputs: ['dist/cjs/package.json'],
  }
  return unlessFresh(job, async () => {
    // The compilers are slow to load, and a build that is up to date needs none of them.
    const { runtime } = await import('./build/runtime.js')
    const { transformer } = await import('./build/transformer.js')
    const { declarations } = await import('./build/declarations.js')
    const code = await Promise.all([
      ...[...FORMATS, 'node'].map(runtime),
      ...FORMATS.map(transformer),
    ])
    replaceDist(
      new Map([
        ...code.flat(),
        ...declarations(SOURCES),
        ...Object.entries(HOSTS).flatMap(commonJsEntry),
        ['dist/cjs/package.json', `${JSON.stringify(COMMONJS_PACKAGE)}\n`],
      ]),
    )
  })
}

function commonJsEntry([name, path]) {
  const host = `require('./transformer/${path}.js')`
  const code = `const host = ${host}\nmodule.exports = Object.assign(host.default, host)\n`
  const types = `import host = ${host}\ndeclare const entry: typeof host.default & typeof host\nexport = entry\n`
  return [
    [`dist/cjs/${name}.js`, `'use strict'\n${code}`],
    [`dist/cjs/${name}.d.ts`, types],
  ]
}

/** Unchanged files are left alone, so a process that is loading dist never finds it missing. */
function replaceDist(files) {
  for (const [file, text] of files) {
    const path = join(root, file)
    if (existsSync(path) && readFileSync(path, 'utf8') === text) continue
    mkdirSync(dirname(path), { recursive: true })
    writeFileSync(path, text, { mode: text.startsWith('#!') ? 0o755 : 0o644 })
  }
  for (const file of filesIn('dist')) if (!files.has(file)) rmSync(join(root, file))
}
