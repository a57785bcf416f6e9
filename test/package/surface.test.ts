import { createRequire } from 'node:module'
import { join } from 'node:path'
import ts from 'typescript'
import { beforeAll, describe, expect, test } from 'vitest'
import { build } from '../../scripts/build.js'
import { root } from '../../scripts/fresh.js'
import { bundle, entryPath, sourcesOf } from './built.js'

// prettier-ignore
const EXPORTS = {
  index: ['ExpressionifyError', 'and', 'asc', 'desc', 'deserialize', 'explain', 'expr', 'expressionify', 'not', 'or', 'readSchema', 'restrict', 'serialize', 'toWhere', 'translate', 'treeOf', 'validate'],
  sql: ['toSql', 'withSql'],
  mongodb: ['toMongo'],
  elasticsearch: ['toElasticsearch'],
}

const typesOf = (entry) => join(root, `dist/esm/runtime/entries/${entry}.d.ts`)

let program
beforeAll(async () => {
  await build()
  const options = { module: ts.ModuleKind.NodeNext, types: [], noLib: true }
  program = ts.createProgram(Object.keys(EXPORTS).map(typesOf), options)
})

describe.each(Object.entries(EXPORTS))('%s', (entry, names) => {
  test.each(['esm', 'node', 'cjs'])('exports exactly the public names in %s', (format) => {
    const exported = createRequire(import.meta.url)(join(root, entryPath(entry, format)))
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
    const { inputs } = await bundle(entryPath(entry))
    expect(inputs.filter((file) => !file.startsWith('dist/esm/runtime/'))).toEqual([])
    expect(inputs.flatMap(sourcesOf).filter((file) => !file.startsWith('runtime/'))).toEqual([])
  })
})

test.each(['esm', 'node', 'cjs'])(
  'the main entry of %s holds no target but Prisma',
  async (format) => {
    const sources = (await bundle(entryPath('index', format))).inputs.flatMap(sourcesOf)
    expect(sources.filter((file) => file.includes('targets/prisma'))).not.toEqual([])
    expect(sources.filter((file) => /targets\/(sql|mongodb|elasticsearch)/.test(file))).toEqual([])
  },
)
