import { execFileSync } from 'node:child_process'
import { join } from 'node:path'
import { transformSync } from 'esbuild'
import { root } from '../../scripts/fresh.js'
import { figure, race } from '../measure.js'
import { ordinaryCode, scratch, times } from '../sources.js'

const FILES = 1000

/** The name of each, and as many rounds as fit in a few minutes. */
const BUNDLERS = {
  vite: ['Vite', 41],
  rollup: ['Rollup', 21],
  esbuild: ['esbuild', 31],
  webpack: ['webpack', 21],
}

export default async function () {
  // JavaScript, so that no bundler needs a second plugin to strip types.
  const textOf = (n) => transformSync(ordinaryCode(n), { loader: 'ts' }).code
  const folder = scratch('bundlers', {
    ...Object.fromEntries(times(FILES, (n) => [`src/m${n}.js`, textOf(n)])),
    'main.js': times(FILES, (n) => `export * as m${n} from './src/m${n}.js'`).join('\n'),
  })
  const figures = []
  for (const [bundler, [label, rounds]] of Object.entries(BUNDLERS)) {
    const building = (side) => () => {
      const args = [
        join(root, 'bench/peers/bundle-once.js'),
        bundler,
        side,
        join(folder, 'main.js'),
      ]
      execFileSync(process.execPath, args, { stdio: 'inherit' })
    }
    const tasks = { ours: building('ours'), none: building('none'), empty: building('empty') }
    const result = await race(tasks, { rounds, time: 0, warmup: 1 })
    const work = `${label}, 1,000 files with nothing to transform`
    const row = figure(result, 'ours', 'none', { work, against: 'no plugin' })
    const floor = result.ratio('empty', 'none').toFixed(2)
    figures.push({ ...row, detail: `${row.detail}. An empty plugin: ${floor}` })
  }
  return figures
}
