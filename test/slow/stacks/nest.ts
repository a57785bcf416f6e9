import { stripVTControlCharacters } from 'node:util'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { appFiles, BROKEN, expectBroken, expectReport } from '../hosts/app.js'
import { expectListed, fixtureIn, type Stacks } from './project.js'

const REGISTER = 'node --import prisma-expressionify/register'

/** As `nest new` sets it. */
const compilerOptions = {
  module: 'nodenext',
  target: 'es2023',
  types: ['node'],
  isolatedModules: true,
  declaration: true,
  removeComments: true,
  emitDecoratorMetadata: true,
  experimentalDecorators: true,
  sourceMap: true,
  rootDir: 'src',
  outDir: 'dist',
  incremental: true,
  skipLibCheck: true,
  strict: true,
}

const dependencies = { '@nestjs/cli': '*', '@nestjs/core': '*' }

export function describeNest(stacks: Stacks) {
  async function nestApp(name, options = {}, files = {}) {
    const app = stacks.app(
      `nest-${name}`,
      {
        ...appFiles({ type: 'commonjs', extension: '' }),
        ...fixtureIn('nest'),
        'package.json': { dependencies },
        'tsconfig.json': { compilerOptions },
        'tsconfig.build.json': {
          extends: './tsconfig.json',
          include: ['src'],
          exclude: ['**/*.spec.ts'],
        },
        'nest-cli.json': { sourceRoot: 'src', compilerOptions: { deleteOutDir: true, ...options } },
        ...files,
      },
      { client: 'cjs' },
    )
    await app.run('expressionify', ['init'])
    return app
  }

  async function expectWorking(app) {
    const result = await app.run('node', ['--enable-source-maps', 'dist/main.js'])
    expectReport(result)
    expectListed(result)
  }

  async function expectFailingBuild(app) {
    app.write({ 'src/broken.ts': BROKEN, 'src/main.ts': "import './broken'" })
    const { stdout, stderr, exitCode } = await app.run('nest', ['build'], { reject: false })
    const text = stripVTControlCharacters(stdout + stderr)
    expectBroken({ exitCode, stdout: text, stderr: '' })
  }

  // The tools lie above the app's folder, where Nest's own list of externals does not look.
  const bundlerConfig = (plugins) => `module.exports = (options) => ({
    ...options,
    devtool: 'source-map',
    externals: [require('webpack-node-externals')({ modulesDir: '../node_modules' })],
    plugins: [${plugins}],
  })`

  describe('NestJS', () => {
    test('nest build, after init', async () => {
      const app = await nestApp('tsc')
      await app.run('nest', ['build'])
      await expectWorking(app)
      await expectFailingBuild(app)
    })

    test('nest start --watch follows an edit, and outlives a mistake', async () => {
      const app = await nestApp('watch')
      const watcher = app.run('nest', ['start', '--watch', '--no-shell'], {
        all: true,
        reject: false,
      })
      onTestFinished(async () => {
        watcher.kill()
        await watcher
      })
      let output = ''
      watcher.all.on('data', (text) => (output += text))
      const printed = (text) =>
        vi.waitFor(() => expect(output).toContain(text), { timeout: 90_000 })

      await printed('listed: Ada,Cy.')
      const rules = app.read('src/rules.ts')
      app.write({ 'src/rules.ts': `${rules}\n${BROKEN}` })
      await printed('captured-assignment')
      app.write({ 'src/rules.ts': rules.replace('>= MIN_AGE', '>= MIN_AGE * 2') })
      await printed('listed: Cy.')
    })

    test('the webpack builder', async () => {
      const files = { 'webpack.config.js': bundlerConfig('...options.plugins') }
      const app = await nestApp('webpack', { builder: 'webpack' }, files)
      await app.run('nest', ['build'])
      await expectWorking(app)
      await expectFailingBuild(app)
    })

    test('the Rspack builder', async () => {
      const files = {
        'rspack.config.js': bundlerConfig("require('prisma-expressionify/unplugin').rspack()"),
      }
      const app = await nestApp('rspack', { builder: 'rspack' }, files)
      await app.run('nest', ['build'])
      await expectWorking(app)
    })

    test('the SWC builder', async () => {
      const app = await nestApp('swc', { builder: 'swc' })
      const started = await app.run('nest', ['start', '--exec', REGISTER])
      expectReport(started)
      expectListed(started)
      await app.run('expressionify', ['transform', 'dist'])
      await expectWorking(app)
    })

    test('Jest', async () => {
      const transformer = [
        'ts-jest',
        { astTransformers: { before: ['prisma-expressionify/jest'] } },
      ]
      const config = {
        cacheDirectory: '.cache',
        testRegex: '\\.spec\\.ts$',
        transform: { '^.+\\.ts$': transformer },
      }
      const app = await nestApp('jest', {}, { 'jest.config.json': config })
      // Prisma 7 loads its query compiler with import().
      const env = { NODE_OPTIONS: '--experimental-vm-modules' }
      const result = await app.run('jest', ['--runInBand'], { env })
      expectReport(result)
      expectListed(result)
    })
  })
}
