// Runs the differential property tests long, with a new seed unless FUZZ_SEED is set.
import { execaSync } from 'execa'
import { root } from './fresh.js'

const env = { FUZZ_RUNS: '50000', FUZZ_SEED: `${Date.now() % 1e9}`, ...process.env }
const { exitCode } = execaSync('vitest', ['run', '--project', 'quick', 'test/fuzz'], {
  cwd: root,
  env,
  preferLocal: true,
  reject: false,
  stdio: 'inherit',
})
process.exitCode = exitCode ?? 1
