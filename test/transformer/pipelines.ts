import { mkdtempSync, readdirSync, readFileSync, realpathSync } from 'node:fs'
import { rmSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { transformSync } from 'esbuild'
import ts from 'typescript'
import { onTestFinished } from 'vitest'
import { attachmentOf } from '../../runtime/ir/attachment.js'
import { treeTransformer } from '../../transformer/hosts/tree-transformer.js'
import transformer from '../../transformer/hosts/ts-patch.js'
import { transformSource } from '../../transformer/transform-source.js'

function folderWith(files, type) {
  const dir = realpathSync(mkdtempSync(join(tmpdir(), 'expressionify-')))
  onTestFinished(() => rmSync(dir, { recursive: true }))
  writeFileSync(join(dir, 'package.json'), JSON.stringify({ type }))
  for (const [name, text] of Object.entries(files)) writeFileSync(join(dir, name), text)
  return dir
}

/** Compiles a whole program the way tspc does. */
export function compile(files, { format = 'esm', plugin = true, before = [], ...options } = {}) {
  const dir = folderWith(files, format === 'esm' ? 'module' : 'commonjs')
  const program = ts.createProgram(
    Object.keys(files).map((name) => join(dir, name)),
    {
      module: ts.ModuleKind.NodeNext,
      target: ts.ScriptTarget.ES2022,
      noLib: true,
      types: [],
      ...options,
      ...(options.outDir && { outDir: join(dir, options.outDir), rootDir: dir }),
    },
  )
  const diagnostics = []
  const extras = { ts, addDiagnostic: (diagnostic) => diagnostics.push(diagnostic) }
  const ours = plugin ? [transformer(program, {}, extras)] : []
  program.emit(undefined, undefined, undefined, false, { before: [...before, ...ours] })
  const emitted = readdirSync(dir).filter((name) => !(name in files) && /\.(js|ts|map)$/.test(name))
  const output = Object.fromEntries(
    emitted.map((name) => [name, readFileSync(join(dir, name), 'utf8')]),
  )
  return { dir, output, diagnostics }
}

function throughText(files, { format, minify, experimentalDecorators, coverage }) {
  const compiled = Object.entries(files).map(([name, text]) => [
    name.replace(/\.tsx?$/, '.js'),
    transformSync(transformSource(text, name, { ts, coverage }).code, {
      loader: 'ts',
      target: 'es2022',
      format,
      minifySyntax: minify,
      minifyWhitespace: minify,
      banner: format === 'cjs' ? "'use strict';" : '',
      tsconfigRaw: { compilerOptions: { experimentalDecorators } },
    }).code,
  ])
  return folderWith(Object.fromEntries(compiled), format === 'esm' ? 'module' : 'commonjs')
}

const inCompiler = (fixed) => (files, options) => compile(files, { ...fixed, ...options }).dir
const inText = (fixed) => (files, options) => throughText(files, { ...fixed, ...options })

/** Each way from source files to a folder of JavaScript. */
export const PIPELINES = {
  'the compiler, ESM': inCompiler({ format: 'esm' }),
  'the compiler, CommonJS': inCompiler({ format: 'cjs', removeComments: true }),
  'the compiler, ES2019': inCompiler({ format: 'cjs', target: ts.ScriptTarget.ES2019 }),
  'text, ESM': inText({ format: 'esm' }),
  'text, CommonJS': inText({ format: 'cjs' }),
  'text, minified': inText({ format: 'esm', minify: true }),
  'text, for coverage': inText({ format: 'esm', coverage: true }),
  'the compiler, for coverage': inCompiler({
    format: 'cjs',
    plugin: false,
    before: [treeTransformer(ts, () => {}, { coverage: true })],
  }),
}

/** Loads with Node's own loader, since Vitest's does not link import cycles as Node does. */
export const load = (dir, name = 'main.js') => createRequire(join(dir, name))(`./${name}`)

export const sourceOf = (fn) => attachmentOf(fn)?.tree.source

/** The current value of each captured name. */
export function capturedBy(fn, object?) {
  const { tree, slots } = attachmentOf(fn)
  return Object.fromEntries(tree.captures.map((name, slot) => [name, slots[slot](object)]))
}

export const transform = (code, name = 'a.ts') => transformSource(code, name, { ts })
