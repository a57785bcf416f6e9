import { readdirSync } from 'node:fs'
import { describe, expect, test } from 'vitest'
import { folderWith } from './command.js'

describe('NestJS', () => {
  const N = '"prisma-expressionify/nest"'
  const nestApp = (config, manifest = {}) =>
    folderWith({
      'package.json': { devDependencies: { typescript: '5.9', webpack: '5' }, ...manifest },
      'tsconfig.json': '{}',
      'nest-cli.json': config,
    })

  test.each([
    [
      '{\n  "sourceRoot": "src"\n}\n',
      `{\n  "sourceRoot": "src",\n  "compilerOptions": {\n    "plugins": [${N}]\n  }\n}\n`,
    ],
    [
      '{ "compilerOptions": { "plugins": ["@nestjs/swagger"] } }',
      `{ "compilerOptions": { "plugins": ["@nestjs/swagger", ${N}] } }`,
    ],
    [
      `{ "compilerOptions": { "plugins": [{ "name": ${N} }] }, "projects": { "a": {}, "b": { "compilerOptions": { "plugins": [] } } } }`,
      `{ "compilerOptions": { "plugins": [{ "name": ${N} }] }, "projects": { "a": {}, "b": { "compilerOptions": { "plugins": [${N}] } } } }`,
    ],
  ])('%j gets the entry, once', async (before, after) => {
    const { cli, read } = nestApp(before)
    const { stdout } = await cli('init')
    expect(stdout).toContain('Added the plugin to nest-cli.json.')
    expect(stdout).not.toMatch(/tspc|webpack|SWC/)
    expect(read('nest-cli.json')).toBe(after)
    expect((await cli('init')).stdout).toContain('nest-cli.json already has the plugin.')
    expect(read('nest-cli.json')).toBe(after)
  })

  test.each([
    [{ compilerOptions: { builder: 'swc' } }, {}, 'expressionify transform dist'],
    [{}, { scripts: { dev: 'nest start -b swc -w' } }, '--exec'],
    [
      { projects: { a: { compilerOptions: { builder: { type: 'rspack' } } } } },
      {},
      'expressionify.rspack()',
    ],
  ])('a builder that runs no plugin gets its step: %j %j', async (config, manifest, step) => {
    expect((await nestApp(config, manifest).cli('init')).stdout).toContain(step)
  })

  test.each(['{ "compilerOptions": ', '', '{ "compilerOptions": { "plugins": {} } }'])(
    '%j changes no file',
    async (broken) => {
      const { cli, read } = nestApp(broken)
      expect(await cli('init')).toMatchObject({
        exitCode: 2,
        stderr: expect.stringContaining('nest-cli.json'),
      })
      expect([read('nest-cli.json'), read('tsconfig.json')]).toEqual([broken, '{}'])
    },
  )
})

describe('Bun', () => {
  const H = '"prisma-expressionify/register"'
  const P = `preload = [${H}]`

  test.each([
    [undefined, `${P}\n\n[test]\n${P}\n`],
    ['[install]\nexact = true', `${P}\n[install]\nexact = true\n\n[test]\n${P}\n`],
    [
      'preload = []\r\n[test] # ours\r\nroot = "a"\r\n',
      `${P}\r\n[test] # ours\r\n${P}\r\nroot = "a"\r\n`,
    ],
    ['preload = "./a.ts"\n[test]', `preload = [${H}, "./a.ts"]\n[test]\n${P}\n`],
    [
      `# ${P}\n[test]\npreload = [\n  './[a].ts', # ]\n]\n[run]\nbun = true\n`,
      `${P}\n# ${P}\n[test]\npreload = [${H},\n  './[a].ts', # ]\n]\n[run]\nbun = true\n`,
    ],
  ])('%j gets both entries, once', async (before, after) => {
    const { cli, read } = folderWith({
      'package.json': {},
      'bun.lock': '',
      ...(before && { 'bunfig.toml': before }),
    })
    expect((await cli('init')).stdout).toContain('Added the plugin to bunfig.toml.')
    expect(read('bunfig.toml')).toBe(after)
    expect((await cli('init')).stdout).toContain('bunfig.toml already has the plugin.')
  })

  test.each(['test.preload = ["./a.ts"]', 'preload = 3'])(
    '%s is left to the user',
    async (text) => {
      const { cli, read } = folderWith({ 'package.json': {}, 'bunfig.toml': text })
      expect(await cli('init')).toMatchObject({ exitCode: 2, stderr: expect.stringContaining(P) })
      expect(read('bunfig.toml')).toBe(text)
    },
  )

  test('a project that only installs with Bun gets no bunfig.toml', async () => {
    const { cli, dir } = folderWith({
      'package.json': { dependencies: { next: '16' } },
      'bun.lock': '',
    })
    await cli('init')
    expect(readdirSync(dir)).toEqual(['bun.lock', 'package.json'])
  })
})

test('a Deno project gets its flag', async () => {
  const { stdout, exitCode } = await folderWith({ 'deno.json': {} }).cli('init')
  expect(stdout).toContain('--preload npm:prisma-expressionify/register')
  expect(stdout).not.toContain('node --import')
  expect(exitCode).toBe(0)
})
