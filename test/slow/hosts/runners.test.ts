import { rmSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { createProject, versionsOf } from '../../support/project.js'
import { appIn, BROKEN, expectBroken, expectReport, runIn, tsconfig } from './app.js'

const NODE_24 = `node-${process.platform.replace('win32', 'win')}-${process.arch}`
const REGISTER = ['--import', 'prisma-expressionify/register']
const TSX = ['--import', 'tsx']

let project
beforeAll(async () => {
  project = await createProject({
    dependencies: {
      ...versionsOf('typescript'),
      [NODE_24]: '~24.24.0',
      jest: '~30.5.2',
      'ts-jest': '~29.4.15',
      tsx: '~4.23.16',
    },
  })
  // That package calls its program `node` too, which would hide this process's own.
  rmSync(join(project.dir, 'node_modules/.bin/node'), { force: true })
  project.write({
    ...appIn('module', { extension: '.ts', files: { 'src/broken.ts': BROKEN } }),
    ...appIn('commonjs', { extension: '.ts', type: 'commonjs' }),
  })
})
afterAll(() => project?.remove())

describe.each(['this Node', 'Node 24'])('node --import on %s', (which) => {
  const node = (folder, args, options?) => {
    const is24 = which === 'Node 24'
    const program = is24 ? join(project.dir, 'node_modules', NODE_24, 'bin/node') : process.execPath
    return runIn(project, folder, program, args, options)
  }

  test.each([
    ['module', 'before', [...REGISTER, ...TSX]],
    ['module', 'after', [...TSX, ...REGISTER]],
    ['commonjs', 'before', [...REGISTER, ...TSX]],
    ['commonjs', 'after', [...TSX, ...REGISTER]],
  ])('type %s, %s tsx', async (folder, _, flags) => {
    expectReport(await node(folder, [...flags, 'src/main.ts']))
  })

  test('alone, on JavaScript that mixes ESM and CommonJS', async () => {
    const rule = (name) => `/** @expressionify */\nfunction ${name}(u) { return u.age > 1 }\n`
    project.write({
      'plain/imported.cjs': `${rule('imported')}exports.imported = imported
        exports.required = require('./required.cjs')
        exports.sawItself = require('node:fs').readFileSync(__filename, 'utf8').split('\\n').length`,
      'plain/required.cjs': `${rule('required')}module.exports = required`,
      'plain/main.mjs': `import { treeOf } from 'prisma-expressionify'
        import { imported, required, sawItself } from './imported.cjs'
        ${rule('own')}console.log([own, imported, required].map((fn) => treeOf(fn).name).join(), sawItself)`,
    })
    const { stdout, stderr } = await node('plain', [...REGISTER, 'main.mjs'])
    expect([stdout, stderr]).toEqual(['own,imported,required 5', ''])
  })

  test('a mistake stops the program', async () => {
    expectBroken(await node('module', [...REGISTER, ...TSX, 'src/broken.ts'], { reject: false }))
  })

  if (which === 'Node 24') {
    test.each([[[]], [['--enable-source-maps']]])(
      'with its own type stripping %j',
      async (flags) => {
        expectReport(await node('module', [...flags, ...REGISTER, 'src/main.ts']))
      },
    )
  }
})

describe('Jest', () => {
  const OURS = 'prisma-expressionify/jest'

  test.each([
    ['by itself, with coverage', OURS, ['--coverage']],
    [
      'before another transformer',
      [OURS, { transformer: ['ts-jest', { diagnostics: false }] }],
      [],
    ],
    ['inside ts-jest', ['ts-jest', { astTransformers: { before: [OURS] } }], []],
  ])('%s', async (_, transformer, flags) => {
    const files = {
      'tsconfig.json': tsconfig({ module: 'commonjs', plugins: [], moduleResolution: 'bundler' }),
      'jest.config.js': `module.exports = ${JSON.stringify({
        cacheDirectory: '.cache',
        transform: { '\\.ts$': transformer },
      })}`,
      'src/limits.ts': 'export const MIN_AGE = 99',
      'src/app.test.ts': `import { report } from './report'
        declare const jest: any, test: any, process: any
        jest.mock('./limits', () => ({ MIN_AGE: 18 }))
        test('reports', () => void process.stdout.write(JSON.stringify(report()) + '\\n'))`,
    }
    project.write(appIn('jest', { type: 'commonjs', extension: '', files }))
    expectReport(await runIn(project, 'jest', 'jest', ['--runInBand', ...flags]))
  })

  test('a mistake fails the run', async () => {
    project.write({
      'failing/package.json': { jest: { cacheDirectory: '.cache', transform: { '\\.ts$': OURS } } },
      'failing/broken.ts': BROKEN,
      'failing/app.test.ts': "import './broken'",
    })
    expectBroken(await runIn(project, 'failing', 'jest', ['--runInBand'], { reject: false }))
  })
})
