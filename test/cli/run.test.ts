import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { root } from '../../scripts/fresh.js'
import { transformSource } from '../../transformer/transform-source.js'
import { expressionify, folderWith } from './command.js'

test.each(['--version', '-v'])('%s', async (flag) => {
  const { version } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'))
  const expected = { stdout: `${version}\n`, stderr: '', exitCode: 0 }
  expect(await expressionify(root, [flag])).toEqual(expected)
})

test.each([
  ['--help', /init[^]*check[^]*show <file>[^]*transform <path>[^]*Exit codes/],
  ['help', /Commands:/],
  ['check -h', /^Usage: expressionify check[^]*--project[^]*--json/],
  ['help show', /^Usage: expressionify show <file>/],
])('%s', async (line, help) => {
  const expected = { stdout: expect.stringMatching(help), stderr: '', exitCode: 0 }
  expect(await expressionify(root, line.split(' '))).toEqual(expected)
})

test.each([
  [[], 'Name a command'],
  [['chek'], 'Did you mean check?'],
  [['constructor'], 'There is no command "constructor"'],
  [['check', '--nope'], "Unknown option '--nope'"],
  [['check', '--project'], 'argument missing'],
  [['check', 'src'], 'check did not expect "src"'],
  [['init', '--json'], 'init has no option --json'],
  [['show'], 'show needs a path'],
  [['show', 'gone.ts'], 'gone.ts is not a file'],
  [['show', 'notes.md'], 'neither a TypeScript nor a JavaScript file'],
  [['transform', 'dist'], 'dist does not exist. Run tsc first.'],
  [['transform', '.'], '. holds no JavaScript'],
])('%j exits with 2', async (args, message) => {
  const expected = { stdout: '', stderr: expect.stringContaining(message), exitCode: 2 }
  expect(await folderWith({ 'notes.md': '' }).cli(...args)).toEqual(expected)
})

const RULE = '/** @expressionify */\nexport const isAdult = (u: User) => u.age >= MIN\n'

test('show prints the emitted code and the trees', async () => {
  const { cli } = folderWith({ 'package.json': {}, 'src/a.ts': RULE })
  const { code, trees } = transformSource(RULE, 'src/a.ts')
  expect(await cli('show', 'src/a.ts')).toEqual({
    stdout: `// Emitted code
${code}
// Tree of isAdult at src/a.ts:2:24
function
  params[0]:
    target: local id=0 name="u"
  body: binary operator=">="
    left: member key="age"
      object: local id=0 name="u"
    right: capture MIN
`,
    stderr: '',
    exitCode: 0,
  })
  expect(JSON.parse((await cli('show', 'src/a.ts', '--json')).stdout)).toEqual({ code, trees })
})

test('diagnostics have colour only on a terminal that wants it', async () => {
  const { dir } = folderWith({ 'a.ts': RULE.replace('(u:', 'async (u:') })
  const shown = (stream) => expressionify(dir, ['show', 'a.ts'], stream)
  const plain = await shown({ hasColors: () => true })
  expect(plain.stderr).toContain('a.ts:2:24  async-function')
  expect(plain.exitCode).toBe(1)
  expect(JSON.stringify(plain)).not.toContain('\\u001b')
  expect(await shown({ isTTY: true, hasColors: () => false })).toEqual(plain)
  const { stderr } = await shown({ isTTY: true, hasColors: () => true })
  expect(stderr).toContain('\x1b[31m~~~~~\x1b[0m')
})
