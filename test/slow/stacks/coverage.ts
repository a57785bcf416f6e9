import { describe, expect, test } from 'vitest'
import { fixtureIn, type Stacks } from './project.js'

const OURS = 'prisma-expressionify/jest'
const REPORTER = 'json-summary'

const vitest = (provider) => (plugin) => ({
  command: ['vitest', 'run', '--coverage'],
  files: {
    'vitest.config.mjs': `import expressionify from 'prisma-expressionify/unplugin'
      export default {
        plugins: [${plugin ? 'expressionify.vite()' : ''}],
        test: { globals: true, coverage: { provider: '${provider}', reporter: '${REPORTER}', include: ['src/*'] } },
      }`,
  },
})

const jest = (coverageProvider, without, withPlugin) => (plugin) => ({
  command: ['jest', '--runInBand', '--coverage'],
  files: {
    'jest.config.json': {
      cacheDirectory: '.cache',
      transform: { '\\.[jt]s$': plugin ? withPlugin : without },
      collectCoverageFrom: ['src/*'],
      coverageProvider,
      coverageReporters: [REPORTER],
    },
    'babel.config.json': { plugins: ['@babel/plugin-transform-modules-commonjs'] },
    // What our transformer does to TypeScript, less the trees.
    'strip.cjs': `const ts = require('typescript')
      const babel = require('babel-jest').createTransformer()
      const compilerOptions = { target: 'es2022', inlineSourceMap: true, inlineSources: true }
      exports.process = (code, fileName, context) =>
        babel.process(fileName.endsWith('.js') ? code : ts.transpileModule(code, { fileName, compilerOptions: { ...compilerOptions, module: context.supportsStaticESM ? 'esnext' : 'commonjs' } }).outputText, fileName, { ...context, instrument: false })`,
  },
})

const alone = (provider) => jest(provider, '<rootDir>/strip.cjs', OURS)
const TS_JEST = { diagnostics: false }
const inTsJest = (provider) =>
  jest(
    provider,
    ['ts-jest', TS_JEST],
    ['ts-jest', { ...TS_JEST, astTransformers: { before: [OURS] } }],
  )

export function describeCoverage(stacks: Stacks) {
  async function measure(name, { command: [command, ...args], files }, env) {
    const compilerOptions = {
      module: 'commonjs',
      target: 'es2022',
      isolatedModules: true,
      allowJs: true,
      outDir: 'dist',
      removeComments: true,
    }
    const app = stacks.app(name, {
      ...fixtureIn('coverage', 'src'),
      'package.json': {},
      'tsconfig.json': { compilerOptions },
      ...files,
    })
    await app.run(command, args, { env })
    const summary = JSON.parse(app.read('coverage/coverage-summary.json'))
    return Object.fromEntries(
      Object.entries(summary).map(([path, each]) => [path.split('/').at(-1), each]),
    )
  }

  describe('coverage', () => {
    test.each([
      ['vitest-v8', vitest('v8')],
      ['vitest-istanbul', vitest('istanbul')],
      ['jest-v8', alone('v8')],
      ['jest-istanbul', alone('babel')],
      ['ts-jest-v8', inTsJest('v8')],
      ['ts-jest-istanbul', inTsJest('babel')],
    ])('%s gives the figures that it gives without the plugin', async (name, setUp) => {
      const without = await measure(`${name}-without`, setUp(false), {})
      expect(without['covered.ts'].lines.pct).toBe(100)
      expect(without['partly.ts'].lines.pct).toBeLessThan(100)
      expect(await measure(name, setUp(true), { WITH_TREES: '1' })).toEqual(without)
    })
  })
}
