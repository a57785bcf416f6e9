import { lstatSync, readdirSync, readFileSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { parse } from 'jsonc-parser'
import { expect, test } from 'vitest'
import { folderWith } from './command.js'

const NAME = 'prisma-expressionify/transformer'
const ENTRY = { transform: NAME, name: NAME }
const E = `{ "transform": "${NAME}", "name": "${NAME}" }`
const FRESH = `{\n  "compilerOptions": {\n    "plugins": [\n      ${E}\n    ]\n  }\n}\n`

test.each([
  ['an empty file', '', FRESH],
  ['an empty object', '{}\n', FRESH],
  ['only a comment', '// mine', `// mine\n${FRESH}`],
  [
    'comments',
    '{\n  // top\n  "compilerOptions": {\n    "strict": true // why\n    /* "a": 1, */\n  }\n}',
    `{\n  // top\n  "compilerOptions": {\n    "strict": true, // why\n    /* "a": 1, */\n    "plugins": [\n      ${E}\n    ]\n  }\n}`,
  ],
  [
    'tabs, CRLF and trailing commas',
    '{\r\n\t"compilerOptions": {\r\n\t\t"strict": true,\r\n\t},\r\n}\r\n',
    `{\r\n\t"compilerOptions": {\r\n\t\t"strict": true,\r\n\t\t"plugins": [\r\n\t\t\t${E}\r\n\t\t],\r\n\t},\r\n}\r\n`,
  ],
  [
    'one line',
    '{ "compilerOptions": { "plugins": [{ "name": "next" }] } }',
    `{ "compilerOptions": { "plugins": [{ "name": "next" }, ${E}] } }`,
  ],
  [
    'a key that comes twice',
    '{ "compilerOptions": {}, "compilerOptions": { "strict": true } }',
    `{ "compilerOptions": {}, "compilerOptions": { "strict": true, "plugins": [${E}] } }`,
  ],
  [
    'an entry without a name',
    `{ "compilerOptions": { "plugins": [{ "transform": "${NAME}" }] } }`,
    `{ "compilerOptions": { "plugins": [${E}] } }`,
  ],
])('%s: only the entry is added, and only once', async (_, before, after) => {
  const { cli, read, dir } = folderWith({ 'tsconfig.json': before })
  expect((await cli('init')).stdout).toContain('Added the plugin to tsconfig.json.')
  expect(read('tsconfig.json')).toBe(after)
  const again = await cli('init')
  expect(again.stdout).toContain('tsconfig.json already has the plugin.')
  expect(again.exitCode).toBe(0)
  expect(read('tsconfig.json')).toBe(after)
  expect(readdirSync(dir)).toEqual(['tsconfig.json'])
})

test.each([
  ['UTF-8 with a mark', (text) => Buffer.from(`\uFEFF${text}`)],
  ['UTF-16 LE', (text) => Buffer.from(`\uFEFF${text}`, 'utf16le')],
  ['UTF-16 BE', (text) => Buffer.from(`\uFEFF${text}`, 'utf16le').swap16()],
  ['a legacy code page', (text) => Buffer.from(text, 'latin1')],
])('%s stays as it is', async (_, encode) => {
  const { cli, dir } = folderWith({ 'tsconfig.json': encode('// café\n{}\n') })
  await cli('init')
  expect(readFileSync(join(dir, 'tsconfig.json'))).toEqual(encode(`// café\n${FRESH}`))
})

test('inherited plugins are repeated, since the new list replaces them', async () => {
  const plugins = [{ name: 'next' }, { transform: 'typia/lib/transform', options: { a: 'x\n 岛' } }]
  const { cli, read } = folderWith({
    'node_modules/base/tsconfig.json': { extends: './root.json' },
    'node_modules/base/root.json': { compilerOptions: { plugins } },
    'strict.json': { compilerOptions: { strict: true } },
    'tsconfig.json': { extends: ['base/tsconfig.json', './strict.json'] },
  })
  await cli('init')
  expect(parse(read('tsconfig.json')).compilerOptions.plugins).toEqual([...plugins, ENTRY])
})

test('an inherited entry is enough', async () => {
  const own = '{ "extends": "./base.json" }'
  const { cli, read } = folderWith({ 'base.json': FRESH, 'tsconfig.json': own })
  expect((await cli('init')).stdout).toContain('already has the plugin')
  expect(read('tsconfig.json')).toBe(own)
})

test('a solution passes the entry on to the projects that it references', async () => {
  const solution = '{ "files": [], "references": [{ "path": "./app.json" }, { "path": "lib" }] }'
  const files = { 'tsconfig.json': solution, 'app.json': '{}\n', 'lib/tsconfig.json': '{}\n' }
  const { cli, read } = folderWith(files)
  await cli('init')
  expect(Object.keys(files).map(read)).toEqual([solution, FRESH, FRESH])
})

test('a link stays a link', async () => {
  const { cli, read, dir } = folderWith({ 'shared.json': '{}\n' })
  symlinkSync('shared.json', join(dir, 'tsconfig.json'))
  await cli('init')
  expect(lstatSync(join(dir, 'tsconfig.json')).isSymbolicLink()).toBe(true)
  expect(read('shared.json')).toBe(FRESH)
})

test.each([
  ['{ "compilerOptions": { "strict": true ', 'lib/tsconfig.json:1:39 cannot be read'],
  ['{ "compilerOptions": { "plugins": {} } }', '"plugins" in lib/tsconfig.json is not an array'],
  ['{ "extends": "not-installed" }', 'not-installed'],
  ['[]', 'lib/tsconfig.json'],
])('%s changes no file', async (broken, message) => {
  const files = {
    'tsconfig.json': '{ "references": [{ "path": "lib" }] }',
    'lib/tsconfig.json': broken,
    'a.ts': '',
  }
  const { cli, read } = folderWith(files)
  const { stderr, exitCode } = await cli('init')
  expect(stderr).toContain(message)
  expect(exitCode).toBe(2)
  expect(Object.keys(files).map(read)).toEqual(Object.values(files))
})

test.each([
  [{ typescript: '^6.0.3' }, ['npm install -D ts-patch@4', 'npx tspc'], 'transform out'],
  [{ typescript: '~5.9.2' }, ['ts-patch@3'], 'transform out'],
  [{ typescript: '^7.0.0' }, ['tsc && expressionify transform out', '"sourceMap"'], 'tspc'],
  [{ typescript: '6', vite: '8' }, ['expressionify.vite()'], 'tspc'],
  [{ typescript: '6', vitest: '4' }, ['npx tspc', 'Vitest'], 'register'],
  [{ next: '16', jest: '30' }, ['/loader', '/jest'], 'tspc'],
  [{ tsup: '8' }, ['esbuildPlugins: [expressionify.esbuild()]'], 'tspc'],
  [{ '@babel/cli': '7', 'ts-node': '10' }, ['/babel', 'transpileOnly'], 'tspc'],
  [{ wrangler: '4' }, ['Cloudflare Workers'], 'tspc'],
  [{ jest: '30', 'ts-jest': '29' }, ['astTransformers'], 'set the transformer'],
  [{ esbuild: '0', tsx: '4' }, ['expressionify.esbuild()', '--import tsx'], 'tspc'],
])('the steps for %j', async (devDependencies, present, absent) => {
  const { cli } = folderWith({
    'package.json': { devDependencies },
    'tsconfig.json': { compilerOptions: { outDir: 'out' } },
  })
  const { stdout } = await cli('init')
  for (const text of [...present, '$extends(expressionify())']) expect(stdout).toContain(text)
  expect(stdout).not.toContain(absent)
})

test('a JavaScript project gets steps, and a folder with no project an error', async () => {
  expect((await folderWith({ 'package.json': {} }).cli('init')).stdout).toContain('/register')
  expect((await folderWith({}).cli('init')).exitCode).toBe(2)
})
