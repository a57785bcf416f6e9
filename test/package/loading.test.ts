import { createRequire } from 'node:module'
import { join } from 'node:path'
import { execa } from 'execa'
import { beforeAll, describe, expect, test } from 'vitest'
import { build } from '../../scripts/build.js'
import { filesIn, root } from '../../scripts/fresh.js'
import { transformSource } from '../../transformer/transform-source.js'
import { useDatabase } from '../support/databases.js'
import { bundle, entryPath, read, sourcesOf } from './built.js'

// Node loads either build, where Vitest's own `import` would compile it again.
const load = (file) => createRequire(import.meta.url)(join(root, file))

const database = useDatabase('sqlite')

beforeAll(build)

describe.each([
  ['esm', 40],
  ['node', 3],
  ['cjs', 3],
])('the %s build', (format, mostFiles) => {
  const files = () => filesIn(`dist/${format}/runtime`).filter((file) => file.endsWith('.js'))
  const entry = (name) => entryPath(name, format)

  test(`has the main and SQL entries in at most ${mostFiles} files`, async () => {
    const bundles = [await bundle(entry('index')), await bundle(entry('sql'))]
    expect(new Set(bundles.flatMap(({ inputs }) => inputs)).size).toBeLessThanOrEqual(mostFiles)
  })

  test('holds each module once, so that entries share its state', () => {
    const sources = files().flatMap(sourcesOf)
    expect(sources).toContain('runtime/ir/error.ts')
    expect(sources.filter((source, index) => sources.indexOf(source) < index)).toEqual([])
  })

  test('throws one class of error from every entry', () => {
    const { ExpressionifyError } = load(entry('index'))
    const others = { sql: 'toSql', mongodb: 'toMongo', elasticsearch: 'toElasticsearch' }
    for (const [name, member] of Object.entries(others)) {
      expect(load(entry(name))[member]).toThrow(
        expect.toSatisfy((error) => error.constructor === ExpressionifyError),
      )
    }
  })

  test('gives the right rows when the main and SQL entries work together', async () => {
    const db = database.client.$extends(load(entry('index')).expressionify())
    /** @expressionify */
    const isChosen = (user) => user.age > 20 && user.nick !== 'x'
    const orderBy = { id: 'asc' }
    const expected = (await db.user.findMany({ orderBy })).filter(isChosen)
    expect(expected).not.toEqual([])
    expect(await db.user.findMany({ where: isChosen, orderBy })).toEqual(expected)

    const { sql, values } = load(entry('sql')).toSql(db.user, isChosen)
    const rows = await db.$queryRawUnsafe(`SELECT id FROM User WHERE ${sql} ORDER BY id`, ...values)
    expect(rows.map(({ id }) => Number(id))).toEqual(expected.map(({ id }) => id))
  })

  test('has a source map, with the source in it, for each file that holds code', () => {
    const holdsCode = (file) => /^(?!import |export \{)./m.test(read(file))
    for (const file of files().filter(holdsCode)) {
      expect(read(file)).toMatch(/\n\/\/# sourceMappingURL=[\w-]+\.js\.map$/)
      expect(JSON.parse(read(`${file}.map`)).sourcesContent).toEqual(sourcesOf(file).map(read))
    }
  })

  describe('an uncaught error', () => {
    async function crash(...options) {
      const program = `require('./${entry('index')}').treeOf(1)`
      const args = [...options, '--input-type=commonjs', '--eval', program]
      return (await execa(process.execPath, args, { cwd: root, reject: false })).stderr
    }

    test('names its class and the functions, and prints no long line of code', async () => {
      const stderr = await crash()
      expect(stderr).toMatch(/^ExpressionifyError: .*\n[^]*at requireFunction .*\n +at \S*treeOf /m)
      expect(stderr.split('\n').filter((line) => line.length > root.length + 250)).toEqual([])
    })

    test('points at the line of the source under --enable-source-maps', async () => {
      const [, file, line] = /at .*\((.*):(\d+):\d+\)/.exec(await crash('--enable-source-maps'))
      const source = read(file.slice(root.length))
      expect(source.split('\n')[line - 1]).toContain('throw new ExpressionifyError(')
    })
  })

  // A package that is linked lies outside node_modules, so the app's plugin takes it for the app's code.
  test('passes through the transformer without a complaint', () => {
    expect(files().flatMap((file) => transformSource(read(file), file).diagnostics)).toEqual([])
  })
})

describe('a bundler', () => {
  test.each([
    ['index', 'and, or, not, expr'],
    ['index', 'readSchema'],
    ['index', 'validate'],
    ['index', 'deserialize'],
    ['index', 'toWhere'],
    ['index', 'expressionify'],
    ['sql', 'toSql'],
    ['sql', 'withSql'],
  ])('drops as much from the chunks of %s as from its source, for %s', async (entry, names) => {
    const fromChunks = await bundle(entryPath(entry), `{ ${names} }`)
    const fromSource = await bundle(`runtime/entries/${entry}.ts`, `{ ${names} }`)
    expect(fromChunks.gzipped / fromSource.gzipped).toBeLessThan(1.02)
  })

  test('makes at most 120 kB, minified and gzipped, of an app that imports only expressionify', async () => {
    const { gzipped } = await bundle(entryPath('index'), '{ expressionify }')
    expect(gzipped).toBeLessThanOrEqual(120_000)
  })
})

test.each([
  [[], 'node'],
  [['--conditions=module'], 'esm'],
])('with the options %j, an import gets the %s build', async (options, format) => {
  const program = `console.log(import.meta.resolve('prisma-expressionify/sql'))`
  const args = [...options, '--input-type=module', '--eval', program]
  const { stdout } = await execa(process.execPath, args, { cwd: root })
  expect(stdout).toContain(entryPath('sql', format))
})
