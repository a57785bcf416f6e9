import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import ts from 'typescript'
import { afterAll, afterEach, beforeAll, expect, onTestFinished, test, vi } from 'vitest'
import { build } from '../../scripts/build.js'
import { root } from '../../scripts/fresh.js'
import { openDatabase } from '../support/databases.js'
import { extend } from './extend.js'
import { pages } from './pages.js'

const examples = pages
  .flatMap(({ blocks }) => blocks)
  .filter(({ info }) => info === 'ts' || info === 'typescript')
  .map((block) => [`${block.page}:${block.line}`, block])

let folder
let program
const fileOf = ({ page, line }) => join(folder, `${page.replaceAll('/', '-')}-${line}.ts`)

beforeAll(async () => {
  await build()
  // Inside the repository, so that the package and its dependencies resolve.
  mkdirSync(join(root, 'test/docs/extracted'), { recursive: true })
  folder = mkdtempSync(join(root, 'test/docs/extracted/run-'))
  for (const [, block] of examples) {
    // Blank lines keep the line numbers of the page.
    writeFileSync(fileOf(block), `${'\n'.repeat(block.line)}${block.code}\nexport {}\n`)
  }
  const files = [
    join(root, 'test/docs/globals.d.ts'),
    ...examples.map(([, block]) => fileOf(block)),
  ]
  program = ts.createProgram(files, {
    module: ts.ModuleKind.NodeNext,
    target: ts.ScriptTarget.ES2023,
    types: ['node'],
    strict: true,
    noEmit: true,
  })
})
afterAll(() => rmSync(folder, { recursive: true, force: true }))
afterEach(() => {
  vi.unstubAllGlobals()
  vi.restoreAllMocks()
})

function typeErrors(path) {
  const file = program.getSourceFile(path)
  const found = [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)]
  return found.map(({ start, messageText }) => {
    const { line } = file.getLineAndCharacterOfPosition(start)
    return `line ${line + 1}: ${ts.flattenDiagnosticMessageText(messageText, '\n')}`
  })
}

test('there are examples, and the names that they may assume have real types', () => {
  expect(examples.length).toBeGreaterThan(0)
  expect(typeErrors(join(root, 'test/docs/globals.d.ts'))).toEqual([])
  expect(typeErrors(join(root, 'test/docs/extend.ts'))).toEqual([])
})

test.each(examples)('%s compiles and runs', async (_, block) => {
  expect.soft(typeErrors(fileOf(block))).toEqual([])

  const { client, adapter, PrismaClient, close } = await openDatabase('sqlite')
  onTestFinished(close)
  vi.stubGlobal('db', extend(client))
  vi.stubGlobal('adapter', adapter)
  vi.stubGlobal('PrismaClient', PrismaClient)
  vi.spyOn(console, 'log').mockImplementation(() => {})
  await import(fileOf(block))
})
