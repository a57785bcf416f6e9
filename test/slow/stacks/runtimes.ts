import { describe, expect, test } from 'vitest'
import { appFiles, BROKEN, expectBroken, expectReport } from '../hosts/app.js'
import { expectListed, type Stacks } from './project.js'

const QUERY = `import { PrismaLibSql } from '@prisma/adapter-libsql'
import { expressionify } from 'prisma-expressionify'
import { PrismaClient } from './generated/client.ts'
import { report } from './report.ts'
import { isAdult } from './rules.ts'

const adapter = new PrismaLibSql({ url: process.env.DATABASE_URL! })
const db = new PrismaClient({ adapter }).$extends(expressionify())
const users = await db.user.findMany({ where: (u) => isAdult(u) && u.nick !== 'x', orderBy: (u) => u.name })
console.log(JSON.stringify(report()))
console.log(\`listed: \${users.map((user) => user.name)}.\`)
await db.$disconnect()
`

const rule = (name) => `/** @expressionify */\nfunction ${name}(u) { return u.age > 1 }\n`

const FILES = {
  ...appFiles({ extension: '.ts' }),
  'src/query.ts': QUERY,
  'src/broken.ts': BROKEN,
  'src/required.cjs': `${rule('required')}module.exports = required`,
  'src/plain.cjs': 'exports.plain = 1',
  'src/view.tsx': `const h = (tag: string) => tag\n${rule('inView')}export const view = [<p />, inView]`,
  'src/mixed.js': `import { treeOf } from 'prisma-expressionify'
    import required from './required.cjs'
    import { plain } from './plain.cjs'
    import { view } from './view.tsx'
    ${rule('own')}console.log([own, required, view[1]].map((fn) => treeOf(fn).name).join(), plain, view[0])`,
}
const JSX = { compilerOptions: { jsx: 'react', jsxFactory: 'h' } }
const MIXED = 'own,required,inView 1 p'

export function describeBun(stacks: Stacks) {
  const files = { ...FILES, 'tsconfig.json': JSX, 'bun.lock': '' }
  // Bun would otherwise fetch a package that it cannot find.
  const bun = (app, args, options?) => app.run('bun', ['--no-install', ...args], options)

  describe('Bun', () => {
    test('says what to do, and after init runs and tests the app', async () => {
      const app = stacks.app('bun', files, { client: 'esm' })
      const { stderr } = await bun(app, ['run', 'src/query.ts'], { reject: false })
      expect(stderr).toContain('preload = ["prisma-expressionify/register"] in bunfig.toml')
      expect(stderr).not.toContain('with tspc')

      await app.run('expressionify', ['init'])
      const result = await bun(app, ['run', 'src/query.ts'])
      expectReport(result)
      expectListed(result)
      expect((await bun(app, ['run', 'src/mixed.js'])).stdout).toBe(MIXED)
      expectBroken(await bun(app, ['run', 'src/broken.ts'], { reject: false }))

      app.write({
        'src/app.test.ts':
          "import { test } from 'bun:test'\ntest('runs', () => import('./query.ts'))",
      })
      const tested = await bun(app, ['test', '--timeout', '60000'])
      expectReport(tested)
      expectListed(tested)
    })

    test('Bun.build', async () => {
      const build = `import expressionify from 'prisma-expressionify/unplugin'
        await Bun.build({ entrypoints: [process.argv[2]], outdir: 'dist', target: 'bun', packages: 'external',
          sourcemap: 'linked', plugins: [expressionify.bun()] })`
      const app = stacks.app('bun-build', { ...files, 'build.ts': build }, { client: 'esm' })
      await bun(app, ['build.ts', 'src/query.ts'])
      const result = await bun(app, ['dist/query.js'])
      expectReport(result)
      expectListed(result)
      expectBroken(await bun(app, ['build.ts', 'src/broken.ts'], { reject: false }))
    })
  })
}

export function describeDeno(stacks: Stacks) {
  const FLAGS = [
    '--no-remote',
    '--cached-only',
    '--allow-read',
    '--allow-env',
    '--allow-sys',
    '--allow-ffi',
  ]
  const PRELOAD = [...FLAGS, '--preload', 'npm:prisma-expressionify/register']

  test('Deno says what to do, and with the preload runs and tests the app', async () => {
    const app = stacks.app(
      'deno',
      { ...FILES, 'deno.json': { ...JSX, nodeModulesDir: 'manual' } },
      { client: 'esm' },
    )
    const { stderr } = await app.run('deno', ['run', ...FLAGS, 'src/main.ts'], { reject: false })
    expect(stderr).toContain('--preload npm:prisma-expressionify/register')
    expect(stderr).not.toContain('with tspc')

    const result = await app.run('deno', ['run', ...PRELOAD, 'src/query.ts'])
    expectReport(result)
    expectListed(result)
    expect((await app.run('deno', ['run', ...PRELOAD, 'src/mixed.js'])).stdout).toBe(MIXED)
    expectBroken(await app.run('deno', ['run', ...PRELOAD, 'src/broken.ts'], { reject: false }))

    app.write({ 'src/app.test.ts': "import './main.ts'\nDeno.test('runs', () => {})" })
    expectReport(await app.run('deno', ['test', '--no-check', ...PRELOAD]))
  })
}

/** `workerd test` opens no socket, and this worker's network allows no address. */
const WORKERD = `using Workerd = import "/workerd/workerd.capnp";
const config :Workerd.Config = (services = [
  (name = "internet", network = (allow = [])),
  (name = "app", worker = (
    modules = [(name = "worker.js", esModule = embed "dist/worker.js")],
    compatibilityDate = "2026-01-01",
  )),
]);`

export function describeWorkers(stacks: Stacks) {
  test('Cloudflare Workers runs a bundle, with no Node compatibility', async () => {
    const app = stacks.app('workers', {
      ...appFiles(),
      'src/worker.ts': `import { report } from './report.js'
        const fetch = async () => Response.json(report())
        export default { fetch, test: async () => console.log(await (await fetch()).text()) }`,
      'build.js': `import { build } from 'esbuild'
        import expressionify from 'prisma-expressionify/unplugin'
        await build({ entryPoints: ['src/worker.ts'], outdir: 'dist', bundle: true, format: 'esm',
          conditions: ['workerd'], plugins: [expressionify.esbuild()] })`,
      'config.capnp': WORKERD,
    })
    await app.run('node', ['build.js'])
    const { all } = await app.run('workerd', ['test', 'config.capnp'], { all: true })
    expectReport({ stdout: all }, { mapsStacks: false })
  })
}
