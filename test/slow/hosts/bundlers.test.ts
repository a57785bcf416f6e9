import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { createProject, versionsOf } from '../../support/project.js'
import { appIn, BROKEN, expectBroken, expectReport, runIn, tsconfig } from './app.js'

const PLUGIN = "import expressionify from 'prisma-expressionify/unplugin'"

const esbuild = (minify) => ({
  command: ['node', 'build.js'],
  files: (entry) => ({
    'build.js': `${PLUGIN}
      import { build } from 'esbuild'
      await build({ entryPoints: ['${entry}'], outfile: 'dist/main.js', bundle: true, format: 'esm',
        sourcemap: true, minify: ${minify}, plugins: [expressionify.esbuild()] })`,
  }),
})

const webpack = (plugins, loaders) => ({
  command: ['node', 'build.cjs'],
  files: (entry) => ({
    'tsconfig.json': tsconfig({ plugins: [] }),
    'build.cjs': `const expressionify = require('prisma-expressionify/unplugin')
      require('webpack')({
        mode: 'production', target: 'node20', devtool: 'source-map', entry: './${entry}',
        resolve: { extensionAlias: { '.js': ['.ts', '.js'] } },
        module: { rules: [{ test: /\\.ts$/, use: [{ loader: 'ts-loader', options: { transpileOnly: true } }, ${loaders}] }] },
        plugins: [${plugins}],
      }, (error, stats) => {
        console.log(error ?? stats.toString('errors-only'))
        process.exitCode = error || stats.hasErrors() ? 1 : 0
      })`,
  }),
})

const BUNDLERS = {
  vite: {
    command: ['vite', 'build'],
    files: (entry) => ({
      'vite.config.js': `${PLUGIN}
        export default { plugins: [expressionify.vite()], build: { ssr: '${entry}', sourcemap: true, minify: true } }`,
    }),
  },
  esbuild: esbuild(false),
  'esbuild-minified': esbuild(true),
  rollup: {
    command: ['rollup', '--config'],
    files: (entry) => ({
      'rollup.config.js': `${PLUGIN}
        import typescript from 'rollup-plugin-esbuild'
        export default { input: '${entry}', external: 'prisma-expressionify',
          output: { file: 'dist/main.js', sourcemap: true }, plugins: [expressionify.rollup(), typescript()] }`,
    }),
  },
  webpack: webpack('expressionify.webpack()', ''),
  'webpack-options': webpack('expressionify.webpack({ include: /\\.ts$/ })', ''),
  'webpack-loader': webpack('', "'prisma-expressionify/loader'"),
}

/** A helper is used from the module that its own module imports, before that one has started. */
const CYCLE = {
  'src/main.ts': `import { isAdult } from './rules.js'
    import { early } from './limits.js'
    import { report } from './report.js'
    console.log(early === isAdult ? 'lost' : early)
    console.log(JSON.stringify(report()))`,
  'src/limits.ts': `import { treeOf } from 'prisma-expressionify'
    import { isAdult } from './rules.js'
    export const MIN_AGE = 18
    export const early: unknown = treeOf(isAdult).name`,
}

let project
beforeAll(async () => {
  project = await createProject({
    dependencies: {
      ...versionsOf('esbuild', 'ts-patch', 'typescript', 'vite', 'vitest'),
      rollup: '~4.71.1',
      'rollup-plugin-esbuild': '~6.2.1',
      'ts-loader': '~9.6.2',
      webpack: '~5.114.1',
    },
  })
})
afterAll(() => project?.remove())

describe.each(Object.entries(BUNDLERS))('%s', (name, { command: [command, ...args], files }) => {
  test('builds the app, with an import cycle in it', async () => {
    project.write(appIn(name, { files: { ...CYCLE, ...files('src/main.ts') } }))
    await runIn(project, name, command, args)
    // webpack's output is CommonJS.
    if (name.startsWith('webpack')) project.write({ [`${name}/dist/package.json`]: {} })
    const result = await runIn(project, name, 'node', ['--enable-source-maps', 'dist/main.js'])
    expectReport(result)
    expect(result.stdout).toMatch(/^isAdult$/m)
  })

  test('fails on a mistake', async () => {
    project.write(appIn(name, { files: { 'src/broken.ts': BROKEN, ...files('src/broken.ts') } }))
    expectBroken(await runIn(project, name, command, args, { reject: false }))
  })
})

test('Vitest', async () => {
  const files = {
    'vitest.config.js': `${PLUGIN}\nexport default { plugins: [expressionify.vite()] }`,
    'src/app.test.ts': `import { test } from 'vitest'
      import { report } from './report.js'
      test('reports', () => void process.stdout.write('\\n' + JSON.stringify(report()) + '\\n'))`,
  }
  project.write(appIn('vitest', { files }))
  expectReport(await runIn(project, 'vitest', 'vitest', ['run']))
})

test('a library built by tspc as CommonJS works in an app built by esbuild', async () => {
  project.write({
    ...appIn('node_modules/rules', { type: 'commonjs', files: { 'tsconfig.json': tsconfig() } }),
    'mixed/package.json': { type: 'module' },
    'mixed/build.js': esbuild(true).files('main.ts')['build.js'],
    'mixed/main.ts': `import { explain, readSchema } from 'prisma-expressionify'
      import { isAdult, named } from 'rules/dist/rules.js'
      const model = readSchema('datasource db {\\n provider = "sqlite"\\n}\\nmodel User {\\n age Int @id\\n name String\\n}').model('User')
      console.log(JSON.stringify(explain(model, (u) => isAdult(u) && named('Ann')(u)).where))`,
  })
  await runIn(project, 'node_modules/rules', 'tspc', [])
  await runIn(project, 'mixed', 'node', ['build.js'])
  const { stdout } = await runIn(project, 'mixed', 'node', ['dist/main.js'])
  expect(JSON.parse(stdout)).toEqual({ age: { gte: 18 }, name: 'Ann' })
})

test('include and exclude replace the defaults, and a near miss is a warning', async () => {
  const rule = '/** @expressionify */ export const rule = (u) => u.active'
  project.write({
    'chosen/kept.js': rule,
    'chosen/skipped.js': rule,
    'chosen/other.mjs': rule,
    'chosen/node_modules/rules/index.js': rule,
    'chosen/near.js': '// @expressionify\nexport const rule = (u) => u.active',
    'chosen/build.js': `${PLUGIN}
      import { build } from 'esbuild'
      import { rollup } from 'rollup'
      const options = { include: '**/*.js', exclude: /skipped/ }
      const results = {}
      for (const input of ['kept.js', 'skipped.js', 'other.mjs', 'node_modules/rules/index.js', 'near.js']) {
        const built = await build({ entryPoints: [input], write: false, logLevel: 'silent', plugins: [expressionify.esbuild(options)] })
        const warnings = []
        const rolled = await rollup({ input, onwarn: (each) => warnings.push(each), plugins: [expressionify.rollup(options)] })
        const texts = [built.outputFiles[0].text, (await rolled.generate({})).output[0].code]
        results[input] = [...texts.map((text) => text.includes('Symbol.for')), built.warnings.length, warnings.length]
      }
      console.log(JSON.stringify(results))`,
  })
  expect(JSON.parse((await runIn(project, 'chosen', 'node', ['build.js'])).stdout)).toEqual({
    'kept.js': [true, true, 0, 0],
    'skipped.js': [false, false, 0, 0],
    'other.mjs': [false, false, 0, 0],
    'node_modules/rules/index.js': [true, true, 0, 0],
    'near.js': [false, false, 1, 1],
  })
})

test('webpack, set up from an ES module', async () => {
  project.write({
    'modern/rule.js': '/** @expressionify */ export const rule = (u) => u.active',
    'modern/build.js': `${PLUGIN}
      import webpack from 'webpack'
      webpack({ mode: 'none', entry: './rule.js', plugins: [expressionify.webpack()] }, (error, stats) =>
        console.log(error ?? stats.compilation.errors.length, [...stats.compilation.modules][0].originalSource().source()))`,
  })
  expect((await runIn(project, 'modern', 'node', ['build.js'])).stdout).toMatch(
    /^0 [^]*Symbol\.for/,
  )
})

test('the compiler is loaded only for a file that needs it', async () => {
  project.write({
    'idle/plain.ts': "export const query = { where: { name: 'Ann' }, select: { id: true } }",
    'idle/inline.ts': 'export const query = { where: (u) => u.active }',
    'idle/build.js': `${PLUGIN}
      import { createRequire } from 'node:module'
      import { build } from 'esbuild'
      const { cache } = createRequire(import.meta.url)
      for (const entry of ['plain.ts', 'inline.ts']) {
        await build({ entryPoints: [entry], write: false, plugins: [expressionify.esbuild()] })
        console.log(Object.keys(cache).some((path) => /typescript\\.js$/.test(path)))
      }`,
  })
  expect((await runIn(project, 'idle', 'node', ['build.js'])).stdout).toBe('false\ntrue')
})
