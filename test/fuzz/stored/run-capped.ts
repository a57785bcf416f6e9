import { join } from 'node:path'
import { build } from 'esbuild'
import { execa } from 'execa'
import { root } from '../../../scripts/fresh.js'
import { schemaFor } from '../../../scripts/generate.js'

const HEAP_MB = 128

/** Bundles child.ts with the runtime's source, and gives the bundle's path. */
export async function buildChild(name) {
  const outfile = join(root, `node_modules/.cache/expressionify/${name}.mjs`)
  const entry = (file) => join(root, `runtime/entries/${file}.ts`)
  await build({
    entryPoints: [join(root, 'test/fuzz/stored/child.ts')],
    outfile,
    bundle: true,
    format: 'esm',
    platform: 'node',
    external: ['@prisma/*'],
    alias: {
      'prisma-expressionify': entry('index'),
      ...Object.fromEntries(
        ['sql', 'mongodb', 'elasticsearch'].map((file) => [
          `prisma-expressionify/${file}`,
          entry(file),
        ]),
      ),
    },
  })
  return outfile
}

/**
 * The `{ name, target, outcome, ms }` of each target for each case, which is a seed or the name of
 * a known rule. `only` picks some targets. If the process dies or hangs, the last outcome says so.
 */
export async function runCapped(child, cases, { only, patience = 50_000 } = {}) {
  const input = JSON.stringify({ cases, only, schemas: ['sqlite', 'mysql'].map(schemaFor) })
  const running = execa(process.execPath, [`--max-old-space-size=${HEAP_MB}`, child, input], {
    reject: false,
  })
  const watchdog = setTimeout(() => running.kill('SIGKILL'), patience)
  running.stdout.on('data', () => watchdog.refresh())
  const { stdout, stderr, failed, signal } = await running
  clearTimeout(watchdog)
  const lines = stdout
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line))
  const results = lines.filter(({ outcome }) => outcome)
  const cause =
    signal === 'SIGKILL'
      ? 'no answer'
      : /heap/.test(stderr)
        ? 'out of memory'
        : stderr.slice(0, 600)
  return failed ? [...results, { ...lines.at(-1), outcome: `crash: ${cause}`, ms: 0 }] : results
}
