// Runs the generated tests long, with a new seed unless FUZZ_SEED is set.
// `npm run fuzz -- calls` runs one generator. docs/testing.md lists them.
import { execaSync } from 'execa'
import { root } from './fresh.js'

const sizes = {
  FUZZ_RUNS: '10000',
  FUZZ_SCHEMAS: '50',
  FUZZ_UPDATES: '20000',
  FUZZ_TOTALS: '20000',
  FUZZ_CONCURRENT: '10000',
  FUZZ_ARGUMENTS: '10000',
}
const env = { ...sizes, FUZZ_SEED: `${Date.now() % 1e9}`, ...process.env }
const filter = `test/fuzz/${process.argv[2] ?? ''}`
const { exitCode } = execaSync('vitest', ['run', filter], {
  cwd: root,
  env,
  preferLocal: true,
  reject: false,
  stdio: 'inherit',
})
process.exitCode = exitCode ?? 1
