import { createRequire } from 'node:module'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import * as esbuild from 'esbuild'
import ts from 'typescript'
import { beforeAll, describe, expect, test } from 'vitest'
import { build } from '../../scripts/build.js'
import { root } from '../../scripts/fresh.js'

// prettier-ignore
const EXPORTS = {
  index: ['ExpressionifyError', 'and', 'asc', 'desc', 'deserialize', 'explain', 'expr', 'expressionify', 'not', 'or', 'readSchema', 'restrict', 'serialize', 'toWhere', 'translate', 'treeOf', 'validate'],
  sql: ['toSql', 'withSql'],
  mongodb: ['toMongo'],
  elasticsearch: ['toElasticsearch'],
}

const typesOf = (entry) => join(root, `dist/esm/runtime/entries/${entry}.d.ts`)

function bundle(entry) {
  return esbuild.build({
    absWorkingDir: root,
    entryPoints: [`dist/esm/runtime/entries/${entry}.js`],
    bundle: true,
    minify: true,
    format: 'esm',
    platform: 'neutral',
    metafile: true,
    write: false,
  })
}

let program
beforeAll(async () => {
  await build()
  const options = { module: ts.ModuleKind.NodeNext, types: [], noLib: true }
  program = ts.createProgram(Object.keys(EXPORTS).map(typesOf), options)
})

describe.each(Object.entries(EXPORTS))('%s', (entry, names) => {
  test('exports exactly the public names', () => {
    const exported = createRequire(import.meta.url)(
      join(root, `dist/cjs/runtime/entries/${entry}.js`),
    )
    expect(Object.keys(exported).sort()).toEqual(names)
  })

  test('has an example in the doc comment of each', () => {
    const checker = program.getTypeChecker()
    const module = checker.getSymbolAtLocation(program.getSourceFile(typesOf(entry)))
    const hasExample = (name) => {
      const symbol = checker.tryGetMemberInModuleExports(name, module)
      const declared =
        symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol
      return declared.getJsDocTags(checker).some((tag) => tag.name === 'example')
    }
    expect(names.filter((name) => !hasExample(name))).toEqual([])
  })

  test('bundles for any platform from the runtime alone', async () => {
    const inputs = Object.keys((await bundle(entry)).metafile.inputs)
    expect(inputs.filter((file) => !file.startsWith('dist/esm/runtime/'))).toEqual([])
  })
})

test('the main entry holds no target but Prisma', async () => {
  const inputs = Object.keys((await bundle('index')).metafile.inputs)
  expect(inputs.filter((file) => /targets\/(sql|mongodb|elasticsearch)/.test(file))).toEqual([])
})

test('the main entry does not grow past 140 kB, minified and gzipped', async () => {
  const [{ contents }] = (await bundle('index')).outputFiles
  expect(gzipSync(contents, { level: 9 }).length).toBeLessThanOrEqual(140_000)
})
