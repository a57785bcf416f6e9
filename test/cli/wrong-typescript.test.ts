import { expect, test } from 'vitest'
import { folderWith } from './command.js'

const project = (manifest, files = {}) =>
  folderWith({
    'package.json': manifest,
    'tsconfig.json': { compilerOptions: { lib: ['es5'], types: [] } },
    'main.ts': 'export {}\n',
    ...files,
  })

const building = (typescript, patch) => ({
  scripts: { build: 'tspc -p .' },
  devDependencies: { typescript, 'ts-patch': patch },
})

test('a script that runs tspc under TypeScript 7 is an error with both fixes', async () => {
  const { cli } = project(building('^7.1.2', '^4.0.1'))
  const report = `package.json:3:15  wrong-typescript
  tspc can run the transformer with TypeScript 6 or 5.9, and this project has 7.1.
    "build": "tspc -p ."
              ~~~~
  Run \`npm install -D typescript@6 ts-patch@4\`. Or keep your compiler, remove ts-patch, and build with \`tsc && expressionify transform dist\`.

`
  expect(await cli('check')).toMatchObject({ stdout: report, exitCode: 1 })
  expect((await cli('init')).stdout).toContain(`\n${report}Remaining steps:`)
})

test.each([
  ['an old TypeScript', building('5.8.3', '3.3.0'), 'error', 'typescript@6 ts-patch@4'],
  ['a ts-patch that is too new', building('5.9.3', '4.0.1'), 'error', '-D ts-patch@3'],
  [
    'a ts-patch that no script runs',
    { devDependencies: { typescript: '7', 'ts-patch': '4' } },
    'warning',
    'remove ts-patch',
  ],
])('%s', async (_, manifest, severity, fix) => {
  const { stdout } = await project(manifest).cli('check', '--json')
  const hint = expect.stringContaining(fix)
  expect(JSON.parse(stdout)).toMatchObject([{ code: 'wrong-typescript', severity, hint }])
})

test('the installed version counts, and the fix names the package manager', async () => {
  const { cli } = project(building('latest', '4'), {
    'node_modules/typescript/package.json': { version: '7.0.2' },
    'pnpm-lock.yaml': '',
  })
  expect((await cli('check')).stdout).toMatch(/has 7\.0\.[^]*pnpm add -D typescript@6/)
})

test.each([
  building('6.0.3', '4.0.1'),
  building('6.0.3', '3.3.0'),
  building('5.9.3', '3.3.0'),
  building('workspace:*', 'catalog:'),
  { scripts: { build: 'tsc' }, devDependencies: { typescript: '7' } },
])('%j gets no report', async (manifest) => {
  expect(await project(manifest).cli('check')).toEqual({ stdout: '', stderr: '', exitCode: 0 })
})
