import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { beforeAll, describe, expect, test } from 'vitest'
import { root } from '../../scripts/fresh.js'
import { expressionify, folderWith } from '../cli/command.js'

describe('an app on a real Prisma client', () => {
  const app = join(root, 'test/check/fixtures/app')
  let found
  beforeAll(async () => {
    const { stdout, stderr } = await expressionify(app, ['check', '--json'])
    expect(stderr).toBe('')
    found = JSON.parse(stdout).map(({ file, line, code }) => `${file}:${line} ${code}`)
  })

  test('each mistake is reported once, on the line that names its code', () => {
    const expected = readFileSync(join(app, 'mistakes.ts'), 'utf8')
      .split('\n')
      .flatMap((text, index) => {
        const code = /\/\/ ([a-z]+-[a-z]+)$/.exec(text)?.[1]
        return code ? [`mistakes.ts:${index + 1} ${code}`] : []
      })
    expect(expected.length).toBeGreaterThan(30)
    expect(found.filter((entry) => entry.startsWith('mistakes.ts'))).toEqual(expected)
  })

  test('correct code gets no report', () => {
    expect(found.filter((entry) => !entry.startsWith('mistakes.ts'))).toEqual([])
  })
})

test('the playground gets no report', async () => {
  const result = await expressionify(root, ['check', '--project', 'playground'])
  expect(result).toEqual({ stdout: '', stderr: '', exitCode: 0 })
})

const compilerOptions = { lib: ['es5'], types: [], strict: true }
const RULES = `const score = (user: { age: number }) => user.age
/** @expressionify */
export const isVip = (user: { age: number }) => score(user) > 1
`

test('a report has a place, a code frame and a fix, as text and as JSON', async () => {
  const { cli } = folderWith({ 'tsconfig.json': { compilerOptions }, 'src/rules.ts': RULES })
  const message =
    'This hands the row to score(), which has no @expressionify tag, so the database cannot run it.'
  const hint = 'Add /** @expressionify */ above score, or give it a twin with translate().'
  expect(await cli('check')).toEqual({
    stdout: `src/rules.ts:3:49  untagged-call
  ${message}
    export const isVip = (user: { age: number }) => score(user) > 1
                                                    ~~~~~~~~~~~
  ${hint}

`,
    stderr: '1 error and 0 warnings in 1 checked file.\n',
    exitCode: 1,
  })
  const place = { file: 'src/rules.ts', line: 3, column: 49, endLine: 3, endColumn: 60 }
  expect(JSON.parse((await cli('check', '--json')).stdout)).toEqual([
    { ...place, severity: 'error', code: 'untagged-call', message, hint },
  ])
})

test.each([
  ['a byte-order mark', `\uFEFF${RULES}`],
  ['CRLF', RULES.replaceAll('\n', '\r\n')],
  ['UTF-16', Buffer.from(`\uFEFF${RULES}`, 'utf16le')],
])('a source with %s gives the same report', async (_, content) => {
  const { cli, write } = folderWith({ 'tsconfig.json': { compilerOptions }, 'a.ts': RULES })
  const expected = await cli('check')
  write({ 'a.ts': content })
  expect(await cli('check')).toEqual(expected)
})

test('warnings alone leave the exit code at 0', async () => {
  const { cli } = folderWith({
    'tsconfig.json': { compilerOptions: { ...compilerOptions, anOptionOfTomorrow: true } },
    'a.ts': '// @expressionify\nexport const f = () => 1\n',
    'b.ts': '/** @expressionify */\nexport const g = (u) => u.a >\n',
  })
  const { stdout, exitCode } = await cli('check')
  expect(stdout).toContain('a.ts:1:4  misspelt-tag (warning)')
  expect(stdout).toMatch(/b\.ts:\d+:\d+ {2}unparsable-file \(warning\)/)
  expect(exitCode).toBe(0)
})

test('referenced projects are read from their source, and reported once', async () => {
  const composite = { compilerOptions: { ...compilerOptions, composite: true, outDir: 'dist' } }
  const { cli } = folderWith({
    'tsconfig.json': { files: [], references: [{ path: 'app' }, { path: 'lib' }] },
    'lib/tsconfig.json': composite,
    'lib/rules.ts': `${RULES}export const isOld = (user: { age: number }) => user.age > 60\n`,
    'app/tsconfig.json': { ...composite, references: [{ path: '../lib' }] },
    'app/main.ts': `import { isOld, isVip } from '../lib/rules'
/** @expressionify */
export const both = (user: { age: number }) => isVip(user) && isOld(user)`,
  })
  const found = JSON.parse((await cli('check', '--json')).stdout)
  expect(found.map(({ file, line }) => `${file}:${line}`)).toEqual([
    'app/main.ts:3',
    'lib/rules.ts:3',
  ])
})

test('recursion and a very long condition come to an end', async () => {
  const long = Array.from({ length: 500 }, (_, index) => `user.age === ${index}`).join(' || ')
  const { cli } = folderWith({
    'tsconfig.json': { compilerOptions },
    'a.ts': `const make = (): any => make()(make()) || make().next
/** @expressionify */
export function f(user: { age: number }): boolean {
  const matches = ${long}
  return matches || f(user) || make()(user)
}`,
  })
  expect(await cli('check')).toEqual({ stdout: '', stderr: '', exitCode: 0 })
})

test.each([
  [{}, [], 'There is no tsconfig.json'],
  [{}, ['-p', 'nowhere'], 'nowhere is neither a tsconfig file nor a folder'],
  [{ 'tsconfig.json': '{}' }, [], 'tsconfig.json includes no files'],
  [{ 'tsconfig.json': '{\n "a" 1 }', 'a.ts': '' }, [], 'tsconfig.json:2:6 cannot be read'],
  [{ 'tsconfig.json': { extends: './gone.json' }, 'a.ts': '' }, [], 'gone.json'],
  [{ 'tsconfig.json': { references: [{ path: 'gone' }] } }, [], 'gone/tsconfig.json'],
])('a project that cannot be checked is no success: %j %j', async (files, args, message) => {
  const { stdout, stderr, exitCode } = await folderWith(files).cli('check', ...args)
  expect(stderr).toContain(message)
  expect({ stdout, exitCode }).toEqual({ stdout: '', exitCode: 2 })
})
