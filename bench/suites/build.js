import { equal, ok } from 'node:assert'
import { execFileSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import expressionify from 'prisma-expressionify/unplugin'
import { build } from 'vite'
import { root } from '../../scripts/fresh.js'
import { figure, race } from '../measure.js'
import { helpers, ordinaryCode, scratch, times } from '../sources.js'

const FILES = 1000
const ROUNDS = { rounds: 9, time: 0, warmup: 1 }

const modules = (textOf) => Object.fromEntries(times(FILES, (n) => [`src/m${n}.ts`, textOf(n)]))

async function tspcFigure() {
  const config = (outDir, plugins) =>
    JSON.stringify({
      compilerOptions: {
        strict: true,
        module: 'nodenext',
        target: 'es2022',
        types: [],
        skipLibCheck: true,
        rootDir: 'src',
        outDir,
        plugins,
      },
      include: ['src'],
    })
  const folder = scratch('tspc', {
    ...modules((n) => ordinaryCode(n) + (n % 10 ? '' : helpers(10))),
    'plain.json': config('plain', []),
    'ours.json': config('ours', [{ transform: join(root, 'dist/cjs/transformer.js') }]),
  })
  const compile = (name) => () => {
    const tspc = join(root, 'node_modules/ts-patch/bin/tspc.js')
    execFileSync(process.execPath, [tspc, '-p', `${name}.json`], { cwd: folder, stdio: 'inherit' })
    equal(readFileSync(join(folder, name, 'm0.js'), 'utf8').includes('Symbol.for'), name === 'ours')
  }
  const result = await race({ ours: compile('ours'), plain: compile('plain') }, ROUNDS)
  const work = 'tspc, 1,000 files, 1,000 helpers'
  return figure(result, 'ours', 'plain', { work, against: 'no plugin', target: 1.1 })
}

async function bundlerFigure() {
  const folder = scratch('vite', {
    ...modules(ordinaryCode),
    'main.ts': times(FILES, (n) => `export * as m${n} from './src/m${n}.js'`).join('\n'),
  })
  const bundle = (plugins) => async () => {
    const lib = { entry: join(folder, 'main.ts'), formats: ['es'] }
    const [{ output }] = await build({
      root: folder,
      configFile: false,
      logLevel: 'error',
      plugins: plugins(),
      build: { lib, write: false },
    })
    ok(output[0].code.includes(`m${FILES - 1}`))
  }
  const tasks = { ours: bundle(() => [expressionify.vite()]), plain: bundle(() => []) }
  const result = await race(tasks, { ...ROUNDS, rounds: 151 })
  const loaded = Object.keys(createRequire(import.meta.url).cache)
  ok(!loaded.some((path) => /ts-morph|typescript/.test(path)), 'A compiler was loaded.')
  const work = 'Vite, 1,000 files with nothing to transform'
  return figure(result, 'ours', 'plain', { work, against: 'no plugin', target: 1.02 })
}

export default async () => [await tspcFigure(), await bundlerFigure()]
