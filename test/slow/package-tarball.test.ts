import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { execa } from 'execa'
import { afterAll, beforeAll, expect, test } from 'vitest'
import manifest from '../../package.json' with { type: 'json' }
import { root } from '../../scripts/fresh.js'
import { createProject, packedTarball } from '../support/project.js'

const tool = (name, ...args) => execa(name, args, { cwd: root, preferLocal: true, reject: false })

let project
let tarball
beforeAll(async () => {
  tarball = await packedTarball()
  project = await createProject()
})
afterAll(() => project?.remove())

test('passes publint', async () => {
  const { stdout, exitCode } = await tool('publint', 'run', tarball, '--strict')
  expect(exitCode, stdout).toBe(0)
})

test.each([
  ['every entry', ['--exclude-entrypoints', 'register']],
  ['the entry for node --import', ['--entrypoints', 'register', '--profile', 'esm-only']],
])('passes are-the-types-wrong for %s', async (_, options) => {
  const { stdout, exitCode } = await tool('attw', tarball, '--format', 'ascii', ...options)
  expect(exitCode, stdout).toBe(0)
})

test('installs none of its peers', () => {
  const isInstalled = (name) => existsSync(join(project.dir, 'node_modules', name))
  expect(Object.keys(manifest.peerDependencies).filter(isInstalled)).toEqual([])
})

test.each([
  ['', 'expressionify'],
  ['/sql', 'withSql'],
  ['/mongodb', 'toMongo'],
  ['/elasticsearch', 'toElasticsearch'],
  ['/transformer', 'default'],
  ['/loader', 'default'],
  ['/unplugin', 'default.vite'],
  ['/nest', 'default.before'],
  ['/babel', 'default'],
  ['/jest', 'default.createTransformer'],
])('import and require of "%s" both give %s', async (subpath, member) => {
  const entry = `'prisma-expressionify${subpath}'`
  const required = `require(${entry})${`.${member}`.replace('.default', '')}`
  const script = `import(${entry}).then((m) => console.log(typeof m.${member}, typeof ${required}))`
  const { stdout } = await project.run('node', ['--input-type=commonjs', '--eval', script])
  expect(stdout).toBe('function function')
})

test('the command runs', async () => {
  expect((await project.run('expressionify', ['--version'])).stdout).toContain(manifest.version)
})
