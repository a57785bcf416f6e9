import { lstatSync, realpathSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import type { Stacks } from './project.js'

const source = (name, dependencies) => ({
  name,
  version: '1.0.0',
  type: 'module',
  exports: './index.ts',
  dependencies,
})

const workspace = (injected) => ({
  'package.json': { private: true },
  'pnpm-workspace.yaml': `packages: [app, packages/*]\nupdateNotifier: false\ndedupeInjectedDeps: false\ninjectWorkspacePackages: ${injected}`,

  'packages/db/package.json': source('@acme/db', {}),
  'packages/db/index.ts': `import { readSchema } from 'prisma-expressionify'
    export * from 'prisma-expressionify'
    export const user = readSchema('datasource db {\\n provider = "sqlite"\\n}\\nmodel User {\\n age Int @id\\n name String\\n}').model('User')`,

  // These two files never name this package.
  'packages/rules/package.json': source('@acme/rules', { '@acme/db': 'workspace:*' }),
  'packages/rules/index.ts': `import { expr } from '@acme/db'
    export const isAdult = expr((user: { age: number }) => user.age >= 18)`,
  'app/package.json': source('app', {
    '@acme/db': 'workspace:*',
    '@acme/rules': 'workspace:*',
    other: 'workspace:*',
  }),
  'app/index.ts': `import { and, asc, desc, not, or, toWhere, treeOf, user } from '@acme/db'
    import { isAdult } from '@acme/rules'
    import * as other from 'other'
    const where = (u) => u.age < 90
    const query = { where }
    let calls = 0
    console.log(JSON.stringify([
      toWhere(user, and(isAdult, query.where, or((u) => u.name === 'a', not((u) => u.name !== 'b')))),
      [asc((u) => u.age), desc((u) => u.name)].map(({ key }) => treeOf(key).source),
      await other.and(async (n) => { try { return n + 1 } finally { calls++ } }),
      calls,
    ]))`,

  'packages/other/package.json': source('other', {}),
  'packages/other/index.ts': 'export const and = (run: (n: number) => unknown) => run(1)',

  'app/build.js': `import { build } from 'esbuild'
    import expressionify from 'prisma-expressionify/unplugin'
    await build({ entryPoints: ['index.ts'], outdir: 'dist', bundle: true, format: 'esm', plugins: [expressionify.esbuild()] })`,
  'app/vite.config.js': `import expressionify from 'prisma-expressionify/unplugin'
    export default { plugins: [expressionify.vite()], ssr: { noExternal: [/@acme/, 'other'] }, build: { ssr: 'index.ts' } }`,
})

const PRINTED = [
  { age: { gte: 18, lt: 90 }, name: { in: ['a', 'b'] } },
  ['(u) => u.age', '(u) => u.name'],
  2,
  1,
]

export function describeMonorepo(stacks: Stacks) {
  test.each([
    ['links', false],
    ['copies', true],
  ])("rules from a workspace's source, which pnpm %s into the app", async (name, injected) => {
    const repo = stacks.app(`pnpm-${name}`, workspace(injected))
    await repo.run('pnpm', ['install', '--offline', '--ignore-scripts', '--store-dir', '.store'])
    const cwd = join(repo.dir, 'app')
    const link = join(cwd, 'node_modules/@acme/rules')
    expect(lstatSync(link).isSymbolicLink()).toBe(true)
    expect(realpathSync(link).includes('node_modules')).toBe(injected)

    const printed = async (command, ...args) =>
      JSON.parse((await repo.run(command, args, { cwd })).stdout)
    for (const [command, ...args] of [
      ['node', 'build.js'],
      ['vite', 'build'],
    ]) {
      await repo.run(command, args, { cwd })
      expect(await printed('node', 'dist/index.js')).toEqual(PRINTED)
    }
    expect(
      await printed(
        'bun',
        '--no-install',
        '--preload',
        'prisma-expressionify/register',
        'index.ts',
      ),
    ).toEqual(PRINTED)
  })
}
