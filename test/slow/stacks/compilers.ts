import { describe, expect, test } from 'vitest'
import { appFiles, BROKEN, expectBroken, expectReport, tsconfig } from '../hosts/app.js'
import type { Stacks } from './project.js'

const PLUGIN = "import expressionify from 'prisma-expressionify/unplugin'"

const tsup = (options) => ({
  build: (entry) => ['tsup', entry],
  files: {
    'tsconfig.json': tsconfig({ plugins: [], ...options }),
    'tsup.config.js': `${PLUGIN}
      export default { format: ['esm', 'cjs'], sourcemap: true, external: ['prisma-expressionify'],
        esbuildPlugins: [expressionify.esbuild()] }`,
  },
})
const METADATA = { experimentalDecorators: true, emitDecoratorMetadata: true }

const COMPILERS = {
  tsup: tsup({}),
  'tsup-metadata': tsup(METADATA),
  babel: {
    build: (entry) => [
      'babel',
      entry,
      ...['rules', 'limits', 'report'].map((name) => `src/${name}.ts`),
      '--out-dir=dist',
      '--extensions=.ts',
      '--source-maps',
    ],
    files: {
      'babel.config.json': {
        presets: ['@babel/preset-typescript'],
        plugins: ['module:prisma-expressionify/babel'],
      },
    },
  },
  rspack: {
    build: (entry) => ['node', 'build.js', `./${entry}`],
    files: {
      'dist/package.json': {},
      'build.js': `${PLUGIN}
        import { rspack } from '@rspack/core'
        rspack({
          mode: 'production', target: 'node20', devtool: 'source-map', entry: process.argv[2],
          resolve: { extensionAlias: { '.js': ['.ts', '.js'] } },
          module: { rules: [{ test: /\\.ts$/, loader: 'builtin:swc-loader', options: { jsc: { target: 'es2022', parser: { syntax: 'typescript' } } } }] },
          plugins: [expressionify.rspack()],
        }, (error, stats) => {
          console.log(error ?? stats.toString('errors-only'))
          process.exitCode = error || stats.hasErrors() ? 1 : 0
        })`,
    },
  },
}

export function describeCompilers(stacks: Stacks) {
  describe('compilers', () => {
    test.each(Object.keys(COMPILERS))('%s builds the app, and fails on a mistake', async (name) => {
      const { build, files } = COMPILERS[name]
      const app = stacks.app(name, { ...appFiles(), 'src/broken.ts': BROKEN, ...files })
      const run = ([command, ...args], options?) => app.run(command, args, options)
      await run(build('src/main.ts'))
      expectReport(await app.run('node', ['--enable-source-maps', 'dist/main.js']))
      expectBroken(await run(build('src/broken.ts'), { reject: false }))
    })

    test("tsup keeps a transformed file's decorator metadata", async () => {
      const app = stacks.app('tsup-decorators', {
        ...tsup(METADATA).files,
        'package.json': { type: 'module' },
        'src/main.ts': `import 'reflect-metadata'
          import { treeOf } from 'prisma-expressionify'
          class Clock {}
          @((_: unknown) => {})
          class Service {
            constructor(clock: Clock) {}
            /** @expressionify */
            isOpen(order: { open: boolean }) { return order.open }
          }
          console.log(Reflect.getMetadata('design:paramtypes', Service)[0].name, treeOf(Service.prototype.isOpen).name)`,
      })
      await app.run('tsup', ['src/main.ts'])
      expect((await app.run('node', ['dist/main.cjs'])).stdout).toBe('Clock isOpen')
    })

    test('ts-node', async () => {
      const hooked = { transpileOnly: true, require: ['prisma-expressionify/register'] }
      const app = stacks.app('ts-node', {
        ...appFiles({ type: 'commonjs', extension: '' }),
        'src/broken.ts': BROKEN,
        'tsconfig.json': tsconfig({ plugins: [] }, { 'ts-node': hooked }),
      })
      expectReport(await app.run('ts-node', ['src/main.ts']))
      expectBroken(await app.run('ts-node', ['src/broken.ts'], { reject: false }))

      // This way it checks types too.
      app.write({ 'tsconfig.json': tsconfig({}, { 'ts-node': { compiler: 'ts-patch/compiler' } }) })
      expectReport(await app.run('ts-node', ['src/main.ts']))
    })
  })
}
