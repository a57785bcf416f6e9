import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { expressionify, folderWith } from './command.js'

const CODE = {
  'tsconfig.json': { compilerOptions: { lib: ['es5'], types: [] } },
  'main.ts': 'declare const client: any\nexport const db = client.$extends({})\n',
}
const SILENT = { stdout: '', stderr: '', exitCode: 0 }

const project = (devDependencies, files = {}) =>
  folderWith({ 'package.json': { devDependencies }, ...CODE, ...files })

const installed = (name, version) => ({ [`node_modules/${name}/package.json`]: { name, version } })

async function findingsIn({ dir }, folder = '.') {
  return JSON.parse((await expressionify(join(dir, folder), ['check', '--json'])).stdout)
}

const ERROR = { code: 'wrong-prisma', severity: 'error' }
const WARNING = { code: 'wrong-prisma', severity: 'warning' }

describe('Prisma 8 alone', () => {
  test('is an error that check and init explain, with both fixes', async () => {
    const { cli } = project({ prisma: '^8.0.1' }, installed('prisma', '8.0.1'))
    const report = `package.json:3:5  wrong-prisma
  This project has prisma 8.0.1. Prisma 8 is a different client with no $extends, and prisma-expressionify works with Prisma 7, or 6.10 or later.
    "prisma": "^8.0.1"
    ~~~~~~~~~~~~~~~~~~
  Run \`npm install -D prisma@7\` and \`npm install @prisma/client@7\`. To keep Prisma 8 beside them, install @prisma/prisma7 in place of prisma@7, and generate with \`prisma7 generate\`.

`
    expect(await cli('check')).toMatchObject({ stdout: report, exitCode: 1 })
    const { stdout, exitCode } = await cli('init')
    expect(stdout).toContain(`\n${report}Remaining steps:`)
    expect(exitCode).toBe(0)
  })

  test('is explained by init in a project without a tsconfig.json', async () => {
    const { cli } = folderWith({ 'package.json': { dependencies: { prisma: 'latest' } } })
    expect((await cli('init')).stdout).toContain('prisma "latest", which installs Prisma 8.')
  })

  test('is only a warning for code that extends no client', async () => {
    const { cli } = project({ prisma: '8' }, { 'main.ts': 'export {}\n' })
    expect(await cli('check')).toMatchObject({
      stdout: expect.stringContaining('wrong-prisma (warning)'),
      exitCode: 0,
    })
  })

  test('is found by its client, without its command', async () => {
    expect(await findingsIn(project({ '@prisma/orm-postgres': '^8.0.1' }))).toMatchObject([ERROR])
  })

  test('is found when package.json does not list it', async () => {
    const folder = project({}, installed('prisma', '8.0.0-rc.25'))
    expect(await findingsIn(folder)).toMatchObject([{ ...ERROR, line: 1, column: 1 }])
  })

  test('is found when its exports hide its package.json', async () => {
    const manifest = { version: '8.0.1', exports: { '.': './index.js' } }
    const folder = project({ prisma: '^7' }, { 'node_modules/prisma/package.json': manifest })
    expect(await findingsIn(folder)).toMatchObject([ERROR])
  })

  test.each([
    ['pnpm-lock.yaml', '`pnpm add -D prisma@7` and `pnpm add @prisma/client@7`'],
    ['yarn.lock', '`yarn add -D prisma@7` and `yarn add @prisma/client@7`'],
    ['bun.lock', '`bun add -D prisma@7` and `bun add @prisma/client@7`'],
  ])('gets the commands that go with %s', async (lock, commands) => {
    const [{ hint }] = await findingsIn(project({ prisma: '8' }, { [lock]: '' }))
    expect(hint).toContain(commands)
  })

  const MANIFEST = '{\r\n\t"name": "café",\r\n\t"dependencies": {\r\n\t\t"prisma": "8",\r\n\t}\r\n}'
  test.each([
    ['a byte-order mark', `\uFEFF${MANIFEST}`],
    ['UTF-16', Buffer.from(`\uFEFF${MANIFEST}`, 'utf16le')],
    ['Latin-1', Buffer.from(MANIFEST, 'latin1')],
  ])('is pointed at in a package.json with %s', async (_, manifest) => {
    expect(await findingsIn(project({}, { 'package.json': manifest }))).toMatchObject([
      { ...ERROR, line: 4, column: 3, endLine: 4, endColumn: 16 },
    ])
  })
})

describe('with nothing installed', () => {
  const reportOn = async (prisma) =>
    (await folderWith({ 'package.json': { dependencies: { prisma } } }).cli('init')).stdout

  // prettier-ignore
  test.each([
    '8', '8.x', '^8.0.1', '~8.1.0', '8.0.0-rc.25', '^8.0.0-rc.6', '9', 'latest', '*', '', '>=7',
    '^7 || ^8', '7 - 8', 'npm:prisma@8',
  ])('"%s" is Prisma 8', async (range) => {
    expect(await reportOn(range)).toContain('wrong-prisma')
  })

  // prettier-ignore
  test.each([
    '7', '^7.10.0', '~6.19.0', '7.8.0', '<8', '<8.0.0', '>=6 <8', '^6 || ^7', 'npm:@prisma/prisma7@7',
    'workspace:*', 'catalog:', 'file:../prisma-8', 'github:prisma/orm#8', null, 8,
  ])('%j is not', async (range) => {
    expect(await reportOn(range)).not.toContain('wrong-prisma')
  })
})

test('the installed version counts before the range', async () => {
  const folder = project({ prisma: 'latest' }, installed('prisma', '7.10.1'))
  expect(await folder.cli('check')).toEqual(SILENT)
})

describe('Prisma 8 beside an earlier client', () => {
  test.each([
    [
      '^7.10.0',
      'Run `npm install -D prisma@7`. To keep Prisma 8, run `npm install -D @prisma/prisma7`, and generate with `prisma7 generate`.',
    ],
    ['^6.19.0', 'Run `npm install -D prisma@6`.'],
  ])('is a warning if nothing can generate client %s', async (client, hint) => {
    const folder = project({ prisma: '^8.0.1', '@prisma/client': client })
    const message = expect.stringContaining('Prisma 8 has no `prisma generate`')
    expect(await findingsIn(folder)).toMatchObject([{ ...WARNING, message, hint }])
    expect((await folder.cli('init')).stdout).toContain(hint)
  })

  test.each([
    { prisma: '8', '@prisma/orm-postgres': '8', '@prisma/prisma7': '7.10.0' },
    { prisma: '8', prisma7: 'npm:prisma@7' },
    { prisma: '7', prisma8: 'npm:prisma@8' },
    { prisma: '7', '@prisma/orm-postgres': '8' },
  ])('is fine with %j', async (others) => {
    const { cli } = project({ '@prisma/client': 'latest', ...others })
    expect(await cli('check')).toEqual(SILENT)
    expect((await cli('init')).stdout).not.toContain('wrong-prisma')
  })
})

describe('in a monorepo', () => {
  const PRISMA_7 = { prisma: '7', '@prisma/client': '7' }

  const monorepo = ({ root = {}, api = {}, db = {} }, files = {}) =>
    folderWith({
      'package.json': { workspaces: ['apps/*', 'packages/*'], devDependencies: root },
      'tsconfig.json': { files: [], references: [{ path: 'apps/api' }] },
      'apps/api/package.json': { name: 'api', dependencies: api },
      'apps/api/tsconfig.json': CODE['tsconfig.json'],
      'apps/api/main.ts': CODE['main.ts'],
      'packages/db/package.json': { name: '@shop/db', dependencies: db },
      ...files,
    })

  test.each([
    ['the root', { root: { prisma: '8' } }, '../../package.json'],
    [
      'a member that the app depends on',
      { api: { '@shop/db': 'workspace:*' }, db: { prisma: '8' } },
      '../../packages/db/package.json',
    ],
  ])('it is found in %s', async (_, dependencies, file) => {
    const folder = monorepo(dependencies)
    expect(await findingsIn(folder, 'apps/api')).toMatchObject([{ ...ERROR, file }])
    const { stdout } = await expressionify(join(folder.dir, 'apps/api'), ['init'])
    expect(stdout).toMatch(/wrong-prisma\n.*\n +"prisma": "8"\n/)
  })

  test('it is found in any member from the root', async () => {
    expect(await findingsIn(monorepo({ db: { prisma: '8' } }))).toMatchObject([
      { ...ERROR, file: 'packages/db/package.json' },
    ])
  })

  test('it is found in a referenced project, without workspaces', async () => {
    const folder = monorepo({ api: { prisma: '8' } }, { 'package.json': {} })
    expect(await findingsIn(folder)).toMatchObject([{ ...ERROR, file: 'apps/api/package.json' }])
  })

  test("it is found in pnpm's catalog, and the fix uses the root's package manager", async () => {
    const workspace = `packages:\r\n  - apps/*\r\ncatalogs:\r\n  old:\r\n    prisma: ^7\r\ncatalog:\r\n  '@types/node': ^22\r\n  prisma: "^8.0.1" # ORM\r\n`
    const folder = monorepo(
      { api: { prisma: 'catalog:' } },
      { 'package.json': {}, 'pnpm-workspace.yaml': workspace, 'pnpm-lock.yaml': '' },
    )
    const [{ message, hint }] = await findingsIn(folder, 'apps/api')
    expect(message).toContain('asks for prisma "^8.0.1"')
    expect(hint).toContain('pnpm add -D prisma@7')
  })

  test('the hoisted client of an unrelated member does not hide it', async () => {
    const folder = monorepo(
      { api: { prisma: '8' }, db: PRISMA_7 },
      installed('@prisma/client', '7.10.1'),
    )
    expect(await findingsIn(folder, 'apps/api')).toMatchObject([ERROR])
  })

  test.each([
    ['an unrelated member has 8', { api: PRISMA_7, db: { prisma: '8' } }],
    [
      'the root has 8, and the app gets 7 from a member',
      { root: { prisma: '8' }, api: { '@shop/db': '*' }, db: PRISMA_7 },
    ],
  ])('nothing is reported if %s', async (_, dependencies) => {
    const folder = monorepo(dependencies, { 'node_modules/x/package.json': { dependencies: {} } })
    expect(await findingsIn(folder, 'apps/api')).toEqual([])
    expect(await findingsIn(folder)).toEqual([])
  })

  test.each(['', '{ "name": ', 'null', '[]', '{ "dependencies": null }'])(
    'a member whose package.json is %j is passed over',
    async (text) => {
      const folder = monorepo({ db: { prisma: '8' } }, { 'apps/odd/package.json': text })
      expect(await findingsIn(folder)).toMatchObject([ERROR])
    },
  )
})
