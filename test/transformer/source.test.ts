import { SourceMap } from 'node:module'
import { join } from 'node:path'
import { buildSync } from 'esbuild'
import ts from 'typescript'
import { describe, expect, test } from 'vitest'
import { attachmentOf, treeOf, WAKE_SIGNAL } from '../../runtime/ir/attachment.js'
import transformer from '../../transformer/hosts/ts-patch.js'
import { transformSource } from '../../transformer/transform-source.js'
import { compile, load, PIPELINES, transform } from './pipelines.js'

const TAG = '/** @expressionify */'
const RULES = `${TAG} export const größe = (u) => u.name === \`a
b\`
${TAG}
export function isAdult(u) {
  return u.age >= 18 && check(u)
}
export const query = () => [{ where: (u) => u.id }, marker()]
`

describe('source as people save it', () => {
  const { trees } = transform(RULES)

  test('positions count from 1, and the path is relative', () => {
    expect(trees.map(({ name, file, line, column }) => [name, file, line, column])).toEqual([
      ['größe', 'a.ts', 1, 44],
      ['isAdult', 'a.ts', 4, 1],
      [undefined, 'a.ts', 7, 38],
    ])
  })

  test.each([
    ['a byte-order mark', `\uFEFF${RULES}`],
    ['CRLF', RULES.replaceAll('\n', '\r\n')],
    ['CR', RULES.replaceAll('\n', '\r')],
    ['no last line end', RULES.trimEnd()],
    ['a last comment', `${RULES}// end`],
  ])('%s gives the same trees in every pipeline', (_, text) => {
    for (const build of Object.values(PIPELINES)) {
      const { größe, isAdult } = load(build({ 'a.ts': text }), 'a.js')
      expect([treeOf(größe), treeOf(isAdult)]).toEqual(trees.slice(0, 2))
    }
  })

  test('the compiler reads UTF-16', () => {
    const { dir } = compile({ 'a.ts': Buffer.from(`\uFEFF${RULES}`, 'utf16le') })
    expect(treeOf(load(dir, 'a.js').größe)).toEqual(trees[0])
  })

  test('the default compiler gives the same trees', () => {
    expect(transformSource(RULES, 'a.ts').trees).toEqual(trees)
  })

  test.each([
    '#!/usr/bin/env node\n',
    "'use server';\n",
    "#!/usr/bin/env node\n'use strict';\n'use client';\n",
    '/** @jsxImportSource preact */\n',
    '/// <reference types="vendor" />\n',
  ])('%j stays at the top', (head) => {
    const text = `${head}\n${RULES}`
    expect(transform(text).code.startsWith(head.trimEnd())).toBe(true)
    const emitted = compile({ 'a.ts': text }).output['a.js']
    expect(emitted.slice(0, head.length - 1)).toBe(head.trimEnd())
  })

  test("a function's own directive stays its first statement", () => {
    const text = `import './b.js'\n${TAG} function f(u) { 'use cache'; return 1 }`
    expect(transform(text).code).toContain("{ 'use cache'; if (typeof this")
    expect(compile({ 'a.ts': text }).output['a.js']).toMatch(/\{\s+'use cache';\s+if \(typeof this/)
  })
})

describe('nothing else changes', () => {
  test('a file with nothing to do comes out identical', () => {
    const text = "import 'prisma-expressionify'\nexport const a = { where: { id: /1/ } } // note\n"
    expect(transform(text)).toEqual({ code: text, map: null, diagnostics: [], trees: [] })
    expect(compile({ 'a.ts': text }).output).toEqual(
      compile({ 'a.ts': text }, { plugin: false }).output,
    )
  })

  test('declaration files are the same, and imports used only as types still go', () => {
    const files = {
      'a.ts': `import { T } from './b.js'\nlet t: T\n${RULES}`,
      'b.ts': 'export type T = 1',
    }
    const { output } = compile(files, { declaration: true })
    expect(output['a.d.ts']).toContain('function isAdult')
    expect(output['a.d.ts']).toBe(
      compile(files, { declaration: true, plugin: false }).output['a.d.ts'],
    )
    expect(output['a.js']).not.toContain('./b.js')
  })

  test("the compiler's output keeps each comment once", () => {
    const files = {
      'a.ts': `// Head\n\n/** Doc. @expressionify */\nfunction f(u) {\n// Inner\nreturn /* limit */ LIMIT\n}\nx = {\n// Key\nwhere(u) {} }\n// Tail\n`,
    }
    const comments = (options) =>
      compile(files, options)
        .output['a.js'].replace(/'\{.*'/g, '')
        .match(/\/\/ [A-Z]\w+|\/\*\*? \w.*?\*\//g)
    expect(comments({})).toEqual(comments({ plugin: false }))
  })

  test('an imported JSON file passes through', () => {
    const data = { name: 'prisma-expressionify', note: TAG, select: { where: 1 } }
    const files = {
      'main.ts': "export { default } from './data.json'",
      'data.json': JSON.stringify(data),
    }
    const options = { format: 'cjs', resolveJsonModule: true }
    const { dir } = compile(files, { ...options, outDir: 'out' })
    expect(load(join(dir, 'out')).default).toEqual(data)
  })

  test('transforming twice changes nothing more', () => {
    const { code } = transform(`${RULES}//# sourceMappingURL=a.js.map`)
    expect(code).toMatch(/\n\/\/# sourceMappingURL=a.js.map$/)
    expect(transform(code).code).toBe(code)
    const emitted = compile({ 'a.ts': RULES }).output['a.js']
    expect(transform(emitted, 'a.js').code).toBe(emitted)
  })

  test('source maps lead to the original line and column', () => {
    const originOf = (code, map, text) => {
      const lines = code.slice(0, code.indexOf(text)).split('\n')
      const entry = new SourceMap(JSON.parse(map)).findEntry(lines.length - 1, lines.at(-1).length)
      return RULES.split('\n')[entry.originalLine].slice(entry.originalColumn)
    }
    const { code, map } = transform(RULES)
    const { output } = compile({ 'a.ts': RULES }, { sourceMap: true })
    for (const text of ['check(u)', 'marker()]']) {
      expect(originOf(code, map.toString(), text)).toBe(text)
      expect(originOf(output['a.js'], output['a.js.map'], text)).toBe(text)
    }
    expect(code.split('\n').findIndex((line) => line.includes('marker()'))).toBe(6)
  })

  test('an earlier transformer may have replaced nodes', () => {
    const rename = (context) => (file) => {
      const visit = (node) =>
        ts.isIdentifier(node) && node.text === 'marker'
          ? ts.factory.createIdentifier('Date')
          : ts.visitEachChild(node, visit, context)
      return visit(file)
    }
    const { query } = load(compile({ 'main.ts': RULES }, { before: [rename] }).dir)
    expect(treeOf(query()[0].where).source).toBe('(u) => u.id')
  })
})

describe('the check for an import cycle', () => {
  test.each([
    ["import './b.js'", true],
    ["export * from './b.js'", true],
    ["import { a } from '@/b'", true],
    ["import type { A } from './b.js'", false],
    ["import { and } from 'prisma-expressionify'; import 'node:fs'", false],
    ["const b = require('./b.js')", false],
  ])('after %s is there: %s', (head, expected) => {
    expect(transform(`${head}\n${TAG} function f(u) {}`).code.includes(WAKE_SIGNAL)).toBe(expected)
  })

  test.each([
    `function outer() { ran(); function inner() { if (this === '${WAKE_SIGNAL}') return } }`,
    `function(){return ran(),function(){return"${WAKE_SIGNAL}"===this}}`,
    `() => { ran(); return function () { if (this === '${WAKE_SIGNAL}') return } }`,
    `function () { ran('${WAKE_SIGNAL}') }`,
  ])('never runs %s', (code) => {
    let ran = false
    const fn = new Function('ran', `return ${code}`)(() => (ran = true))
    expect([attachmentOf(fn), ran]).toEqual([undefined, false])
  })
})

test('a bundler drops the helpers that nothing uses', () => {
  const { code } = transform(`
    ${TAG} const used = (u) => u.usedField
    ${TAG} const arrow = (u) => u.droppedField
    ${TAG} const named = function named(u) { return u.droppedField }
    const object = { ${TAG} method(u) { return u.droppedField }, ${TAG} get a() { return droppedField } }
    console.log(used)`)
  const [{ text }] = buildSync({
    stdin: { contents: code },
    bundle: true,
    write: false,
  }).outputFiles
  expect(text).toContain('usedField')
  expect(text).not.toContain('droppedField')
})

test('a compiler that is too old, or a host that is not ts-patch, is told what to do', () => {
  expect(() => transformer({}, {}, { ts: { version: '4.9.5' } })).toThrow(/4\.9\.5.+typescript@6/)
  expect(() => transformer({})).toThrow(/loaded by ts-patch/)
})
