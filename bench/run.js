// Usage: npm run bench -- [suite…] [--publish]
import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { execaSync } from 'execa'
import { root } from '../scripts/fresh.js'
import { bundle } from './bundle.js'
import { publish } from './publish.js'
import { report, summaryOf } from './report.js'
import { scratch } from './sources.js'
import { SUITES } from './suites.js'

const args = process.argv.slice(2)
const named = args.filter((arg) => arg !== '--publish')
const publishes = named.length < args.length
const chosen = named.length > 0 ? named : Object.keys(SUITES)
if (chosen.some((name) => !Object.hasOwn(SUITES, name))) {
  console.error(`Give --publish, or some of these suites: ${Object.keys(SUITES).join(', ')}.`)
  process.exit(2)
}
if (publishes && process.env.BENCH_ONLY) {
  console.error('BENCH_ONLY leaves figures out, so it cannot go with --publish.')
  process.exit(2)
}
if (!process.env.TEST_POSTGRESQL_URL)
  console.error('Set TEST_POSTGRESQL_URL to measure PostgreSQL too.')

const peers = join(root, 'bench/peers')
const needsPeers = chosen.some((name) => ['peers', 'bundlers', 'restrict'].includes(name))
const { dependencies } = JSON.parse(readFileSync(join(peers, 'package.json'), 'utf8'))
const isInstalled = (name) => existsSync(join(peers, 'node_modules', name))
if (needsPeers && !Object.keys(dependencies).every(isInstalled)) {
  execaSync('npm', ['ci', '--ignore-scripts'], { cwd: peers, stdio: 'inherit' })
}

// Each suite has a process of its own, so that it warms nothing up for the next.
for (const name of chosen) {
  const folder = scratch(`run-${name}`, {
    'entry.js': `import * as suite from '../../suites/${name}.js'
      const { default: run, child } = { ...suite }
      const args = process.argv.slice(2)
      console.log(JSON.stringify(await (args.length ? child(...args) : run())))`,
  })
  const program = join(folder, 'program.js')
  await bundle(join(folder, 'entry.js'), program)
  const { stdout } = execaSync(process.execPath, [...(SUITES[name].node ?? []), program], {
    stderr: 'inherit',
  })
  const figures = JSON.parse(stdout)
  const summary = summaryOf(figures)
  console.log(`${report(figures)}\n${summary ? `\n${name}: ${summary}\n` : ''}`)
  if (publishes) await publish(name, figures)
}
