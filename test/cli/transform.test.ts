import { chmodSync, mkdirSync, rmSync, statSync } from 'node:fs'
import { join } from 'node:path'
import ts from 'typescript'
import { expect, test } from 'vitest'
import { folderWith } from './command.js'
import { contentsOf, FIRST_SLOTS, runMain, SOURCES, THROWN_AT, TREES } from './emitted.js'

/** A folder after a plain `tsc`. The slow tests do the same with TypeScript 7. */
function compiled(options, sources = SOURCES, type = 'module') {
  const compilerOptions = {
    target: 'es2022',
    module: 'nodenext',
    rootDir: 'src',
    outDir: 'dist',
    types: [],
    noLib: true,
    ...options,
  }
  const config = { compilerOptions, include: ['src'] }
  const folder = folderWith({ 'package.json': { type }, 'tsconfig.json': config, ...sources })
  const parsed = ts.parseJsonConfigFileContent(config, ts.sys, folder.dir)
  ts.createProgram(parsed.fileNames, parsed.options).emit()
  return { ...folder, dist: () => contentsOf(join(folder.dir, 'dist')) }
}

test.each([
  ['module', { sourceMap: true }],
  ['commonjs', { sourceMap: true, removeComments: true }],
  ['commonjs', { inlineSourceMap: true, inlineSources: true, emitBOM: true, newLine: 'crlf' }],
  ['module', { sourceMap: true, sourceRoot: '/somewhere/else' }],
])('%s with %j gets the trees of the source', async (type, options) => {
  const folder = compiled(options, SOURCES, type)
  const before = await runMain(folder)
  expect(await folder.cli('transform', 'dist')).toEqual({
    stdout: 'Gave trees to 14 functions in 2 files.\n',
    stderr: '',
    exitCode: 0,
  })
  const { trees, slots, results, stack } = await runMain(folder)
  expect(trees).toEqual(TREES)
  expect(slots[0]).toEqual(FIRST_SLOTS)
  expect(results).toEqual(before.results)
  expect(stack).toBe(THROWN_AT)

  const once = folder.dist()
  expect((await folder.cli('transform', 'dist')).stdout).toContain('2 files needed nothing more')
  expect(folder.dist()).toEqual(once)
})

test('a function that an old target rewrites gets the tree of its emitted code', async () => {
  const folder = compiled({ sourceMap: true, target: 'es2016' })
  expect((await folder.cli('transform', 'dist')).exitCode).toBe(0)
  const { trees } = await runMain(folder)
  const rewritten = trees.filter(({ file }) => file === 'dist/rules.js')
  expect(rewritten.map(({ name }) => name)).toEqual(['default', 'method'])
  expect(trees[0]).toEqual(TREES[0])
})

const RULE = '/** @expressionify */\nexport const isAdult = (u: any) => u.age >= 18\n'
const one = (options, text = RULE) => compiled(options, { 'src/a.ts': text })

test.each([
  ['there is no source map', {}, () => {}],
  ['the source is gone', { sourceMap: true }, ({ dir }) => rmSync(join(dir, 'src/a.ts'))],
  [
    'the body has changed since',
    { sourceMap: true },
    ({ write }) => write({ 'src/a.ts': RULE.replace('18', '21') }),
  ],
])('the tree is that of the emitted code when %s', async (_, options, change) => {
  const folder = one(options)
  change(folder)
  expect((await folder.cli('transform', 'dist')).exitCode).toBe(0)
  folder.write({
    'dist/main.js': `import { isAdult } from './a.js'
console.log(JSON.stringify(isAdult[Symbol.for('prisma-expressionify')]))`,
  })
  const { tree } = await runMain(folder)
  expect(tree).toMatchObject({ name: 'isAdult', file: 'dist/a.js', source: '(u) => u.age >= 18' })
})

const COMPUTED = 'export class A {\n  /** @expressionify */ @log\n  [keys.a](u: any) {}\n}'
const OVERLOAD = '/** @expressionify */\nexport function f(u: 1): 1\nexport function f(u: any) {}'

test.each([
  ['src/a.ts:2:24  tags-removed', { removeComments: true }, RULE, RULE],
  ['src/a.ts:3:17  tags-removed', {}, OVERLOAD, OVERLOAD],
  ['src/a.ts:4:24  stale-output', { sourceMap: true }, RULE, `\n\n${RULE}`],
  ['src/a.ts:2:24  async-function', { sourceMap: true }, RULE.replace('(u', 'async (u')],
  ['src/a.ts:3:3  unsupported-target', { sourceMap: true }, COMPUTED],
  ['dist/a.js:2:24  async-function', {}, RULE.replace('(u', 'async (u')],
])('%s fails, and leaves the file alone', async (report, options, text, later = text) => {
  const folder = one(options, text)
  folder.write({ 'src/a.ts': later })
  const before = folder.dist()
  const { stderr, exitCode } = await folder.cli('transform', 'dist')
  expect(stderr).toContain(report)
  expect(exitCode).toBe(1)
  expect(folder.dist()).toEqual(before)
})

test('other files, dependencies and modes stay as they are', async () => {
  const folder = compiled({}, { 'src/a.ts': `#!/usr/bin/env node\n${RULE}`, 'src/b.ts': 'let b' })
  const dependency = RULE.replace(': any', '')
  folder.write({ 'dist/node_modules/x/index.js': dependency })
  const stat = (name) => statSync(join(folder.dir, 'dist', name))
  chmodSync(join(folder.dir, 'dist/a.js'), 0o750)
  const { ino } = stat('b.js')
  await folder.cli('transform', 'dist')
  expect(folder.read('dist/a.js')).toMatch(/^#!\/usr\/bin\/env node\n[^]*__expressionify/)
  expect(stat('a.js').mode & 0o777).toBe(0o750)
  expect(stat('b.js').ino).toBe(ino)
  expect(folder.read('dist/node_modules/x/index.js')).toBe(dependency)
})

test('the next run completes one that was killed at any point', async () => {
  const folder = one({ sourceMap: true })
  const before = folder.dist()
  await folder.cli('transform', 'dist')
  const after = folder.dist()
  const [code, map] = ['a.js.expressionify-draft', 'a.js.map.expressionify-draft']
  for (const state of [
    { ...before, [code]: 'half' },
    { ...before, [code]: after['a.js'], [map]: '{"half' },
    { ...before, 'a.js': after['a.js'], [map]: after['a.js.map'] },
  ]) {
    for (const [name, text] of Object.entries(state)) folder.write({ [`dist/${name}`]: text })
    await folder.cli('transform', 'dist')
    expect(folder.dist()).toEqual(after)
  }
})

test('if the map cannot be written or read, the code stays too', async () => {
  const folder = one({ sourceMap: true })
  const before = folder.dist()
  const obstacle = join(folder.dir, 'dist/a.js.map.expressionify-draft')
  mkdirSync(obstacle)
  expect((await folder.cli('transform', 'dist')).exitCode).toBe(2)
  rmSync(obstacle, { recursive: true })
  expect(folder.dist()).toEqual(before)

  folder.write({ 'dist/a.js.map': '{"version' })
  expect((await folder.cli('transform', 'dist')).stderr).toContain('is damaged')
  expect(folder.read('dist/a.js')).toBe(before['a.js'])
})
