import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { dirname, join, relative, sep } from 'node:path'
import { filesIn, root, unlessFresh } from './fresh.js'

const SOURCES = ['runtime', 'transformer']

/** Node starts these itself. */
const ESM_ONLY = ['transformer/hosts/register.ts', 'transformer/cli/main.ts']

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

/** Compiles the source file by file to dist/esm and dist/cjs. Types are checked by `npm run lint`. */
export function build() {
  const job = {
    name: 'build',
    inputs: [...SOURCES, 'tsconfig.json', 'scripts/build.js', 'package-lock.json'],
    outputs: ['dist/cjs/package.json'],
  }
  return unlessFresh(job, async () => {
    const sources = SOURCES.flatMap(filesIn).filter((file) => /(?<!\.d)\.ts$/.test(file))
    const dual = sources.filter((file) => !ESM_ONLY.includes(file))
    const parts = await Promise.all([
      javascript(sources, 'esm'),
      javascript(dual, 'cjs'),
      declarations(sources),
    ])
    replaceDist(
      new Map([
        ...parts.flat(),
        ...Object.entries(HOSTS).flatMap(commonJsEntry),
        ['dist/cjs/package.json', `${JSON.stringify(COMMONJS_PACKAGE)}\n`],
      ]),
    )
  })
}

const fromRoot = (path) => relative(root, path).replaceAll(sep, '/')

async function javascript(entryPoints, format) {
  const esbuild = await import('esbuild')
  const { outputFiles } = await esbuild.build({
    absWorkingDir: root,
    entryPoints,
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

function defineFileUrl(code) {
  return code.replaceAll('__fileUrl', 'require("node:url").pathToFileURL(__filename).href')
}

async function declarations(sources) {
  const { default: ts } = await import('typescript')
  const { config } = ts.readConfigFile(join(root, 'tsconfig.json'), ts.sys.readFile)
  const program = ts.createProgram(
    sources.map((file) => join(root, file)),
    {
      ...ts.parseJsonConfigFileContent(config, ts.sys, root).options,
      declaration: true,
      emitDeclarationOnly: true,
      noCheck: true,
      noEmit: false,
      rootDir: root,
      stripInternal: true,
    },
  )
  const files = []
  const { diagnostics } = program.emit(undefined, (path, text) => {
    files.push([`dist/esm/${fromRoot(path)}`, text], [`dist/cjs/${fromRoot(path)}`, text])
  })
  if (diagnostics.length) {
    throw new Error(ts.formatDiagnostics(diagnostics, ts.createCompilerHost({})))
  }
  return files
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
