import { readdirSync, readFileSync, rmSync, watch } from 'node:fs'
import { join } from 'node:path'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { root } from '../../scripts/fresh.js'
import { contentsOf, FIRST_SLOTS, runMain, SOURCES, THROWN_AT, TREES } from '../cli/emitted.js'
import { createProject, versionsOf } from '../support/project.js'

const QUERY = `import { readSchema, toWhere } from 'prisma-expressionify'
import { MIN } from './values.js'

const User = readSchema(\`datasource db {
  provider = "sqlite"
}
model User {
  id  Int @id
  age Int
}\`).model('User')

/** @expressionify */
function isAdult(user: any) {
  return user.age >= MIN
}
console.log(JSON.stringify(toWhere(User, (user: any) => isAdult(user))))
`

const compilerOptions = {
  target: 'es2022',
  module: 'nodenext',
  rootDir: 'src',
  outDir: 'dist',
  strict: true,
  skipLibCheck: true,
}

let project
const cli = (...args) => project.run('expressionify', args, { reject: false })
const dist = () => contentsOf(join(project.dir, 'dist'))

async function compile(type, ...flags) {
  rmSync(join(project.dir, 'dist'), { recursive: true, force: true })
  project.write({ 'package.json': { ...JSON.parse(project.read('package.json')), type } })
  await project.run('tsc', flags)
}

beforeAll(async () => {
  project = await createProject({
    dependencies: { typescript: '^7.1.2', ...versionsOf('ts-patch') },
    files: {
      ...SOURCES,
      'src/query.ts': QUERY,
      'tsconfig.json': { compilerOptions, include: ['src'] },
    },
  })
})
afterAll(() => project?.remove())

test('init finds TypeScript 7, which accepts the entry', async () => {
  const { version } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'))
  expect((await cli('--version')).stdout).toBe(version)
  expect((await cli('init')).stdout).toMatch(/TypeScript 7[^]*tsc && expressionify transform dist/)
  expect((await project.run('tsc', ['--version'])).stdout).toMatch(/^Version 7\./)
  expect((await project.run('tsc', ['--noEmit'])).stdout).toBe('')
})

test('a user who came for tspc is told what to do by init, check and the first query', async () => {
  // Once ts-patch loads transformers under TypeScript 7, ours can say this itself.
  expect((await project.run('tspc', [], { reject: false })).stderr).toContain("'LineFeed'")
  const advice = /typescript@6 ts-patch@4[^]*tsc && expressionify transform dist/
  expect((await cli('init')).stdout).toMatch(advice)
  expect((await cli('check')).stdout).toMatch(advice)
  await compile('module')
  const { stderr } = await project.run('node', ['dist/query.js'], { reject: false })
  expect(stderr).toContain('With TypeScript 7, build with `tsc && expressionify transform dist`')
})

test.each([
  ['module', ['--sourceMap']],
  ['commonjs', ['--sourceMap', '--removeComments']],
  ['commonjs', ['--inlineSourceMap']],
])('%s with %j: the trees of every other host, and a right stack trace', async (type, flags) => {
  await compile(type, ...flags)
  expect(await cli('transform', 'dist')).toMatchObject({ stderr: '', exitCode: 0 })
  const { trees, slots, stack } = await runMain(project)
  expect(trees).toEqual(TREES)
  expect(slots[0]).toEqual(FIRST_SLOTS)
  expect(stack).toBe(THROWN_AT)
  expect((await project.run('node', ['dist/query.js'])).stdout).toBe('{"age":{"gte":18}}')

  const once = dist()
  await cli('transform', 'dist')
  expect(dist()).toEqual(once)
})

test('without source maps it works on the emitted code, unless the tags are gone', async () => {
  await compile('commonjs')
  expect((await cli('transform', 'dist/query.js')).exitCode).toBe(0)
  expect((await project.run('node', ['dist/query.js'])).stdout).toBe('{"age":{"gte":18}}')

  await compile('module', '--removeComments')
  const { stderr, exitCode } = await cli('transform', 'dist')
  expect(stderr).toMatch(/src\/query\.ts:13:10 {2}tags-removed[^]*removeComments/)
  expect(exitCode).toBe(1)
})

test.each(['SIGINT', 'SIGKILL'])('after %s every file is whole', async (signal) => {
  await compile('module', '--sourceMap')
  const { 'rules.js': code, 'rules.js.map': map } = dist()
  const copies = Array.from({ length: 60 }, (_, index) => `copy${index}.js`)
  for (const name of copies) project.write({ [`dist/${name}`]: code, [`dist/${name}.map`]: map })

  const running = cli('transform', 'dist')
  const watcher = watch(join(project.dir, 'dist'), (_, name) => {
    if (name === 'copy1.js') running.kill(signal)
  })
  const result = await running
  watcher.close()
  expect(result).toMatchObject(signal === 'SIGINT' ? { exitCode: 130 } : { signal })
  const interrupted = dist()
  const drafts = () => readdirSync(join(project.dir, 'dist')).filter((name) => /draft/.test(name))
  if (signal === 'SIGINT') expect(drafts()).toEqual([])

  await cli('transform', 'dist')
  const finished = dist()
  expect(new Set(copies.map((name) => interrupted[name]))).toEqual(
    new Set([code, finished['rules.js']]),
  )
  expect(new Set(copies.map((name) => finished[name] + finished[`${name}.map`]))).toEqual(
    new Set([finished['rules.js'] + finished['rules.js.map']]),
  )
  expect(drafts()).toEqual([])
})

test('check and show need no TypeScript of their own', async () => {
  project.write({
    'src/query.ts': QUERY.replace(
      'user.age >= MIN',
      'user.age >= MIN && Boolean(rate(user))',
    ).concat('function rate(user: any) { return user.age }\ntoWhere(User, rate)\n'),
  })
  const codes = async () =>
    JSON.parse((await cli('check', '--json')).stdout).map(({ code }) => code)
  expect(await codes()).toEqual(['wrong-typescript', 'untagged-call', 'not-transformed'])
  rmSync(join(project.dir, 'node_modules/typescript'), { recursive: true })
  project.write({ 'package.json': { type: 'module' } })
  expect(await codes()).toEqual(['untagged-call', 'not-transformed'])
  expect((await cli('show', 'src/values.ts')).stdout).toContain('// Tree of isNamed')
})
