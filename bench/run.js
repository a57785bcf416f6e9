// Usage: npm run bench [-- suite… | --publish | sql --publish]
import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { execaSync } from 'execa'
import { root } from '../scripts/fresh.js'
import { bundle } from './bundle.js'
import { publish, report } from './report.js'
import { scratch } from './sources.js'
import { publishSql } from './sql/publish.js'

const SUITES = [
  'translation',
  'queries',
  'startup',
  'build',
  'bundlers',
  'rows',
  'sql',
  'growth',
  'size',
]
const NODE_OPTIONS = {
  growth: ['--expose-gc', '--min-semi-space-size=32', '--max-semi-space-size=32'],
}

const args = process.argv.slice(2)
const publishes = args.join() === '--publish'
const publishesSql = args.join() === 'sql,--publish'
const named = publishesSql ? ['sql'] : args
const chosen = publishes || args.length === 0 ? SUITES : named
if (chosen.some((name) => !SUITES.includes(name))) {
  console.error(`Give --publish alone or after sql, or some of these suites: ${SUITES.join(', ')}.`)
  process.exit(2)
}
if (!process.env.TEST_POSTGRESQL_URL)
  console.error('Set TEST_POSTGRESQL_URL to measure PostgreSQL too.')

const peers = join(root, 'bench/peers')
if (!existsSync(join(peers, 'node_modules'))) {
  execaSync('npm', ['ci', '--ignore-scripts'], { cwd: peers, stdio: 'inherit' })
}

// Each suite has a process of its own, so that it warms nothing up for the next.
const bySuite = {}
for (const name of chosen) {
  const folder = scratch(`run-${name}`, {
    'entry.js': `import * as suite from '../../suites/${name}.js'
      const { default: run, child } = { ...suite }
      const args = process.argv.slice(2)
      console.log(JSON.stringify(await (args.length ? child(...args) : run())))`,
  })
  const program = join(folder, 'program.js')
  await bundle(join(folder, 'entry.js'), program)
  const { stdout } = execaSync(process.execPath, [...(NODE_OPTIONS[name] ?? []), program], {
    stderr: 'inherit',
  })
  bySuite[name] = JSON.parse(stdout)
  console.log(`${report(bySuite[name])}\n`)
}
const { sql, ...others } = bySuite
if (publishes) await publish(others)
if (publishes || publishesSql) await publishSql(sql)
