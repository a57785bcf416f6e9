import { equal } from 'node:assert'
import { execFileSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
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

export default async () => [await tspcFigure()]
