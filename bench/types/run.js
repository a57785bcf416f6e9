// How long TypeScript takes to check 200 calls on a schema of 100 related models, with the
// extension and with the plain client. Run it with `node bench/types/run.js`.
import { execFileSync } from 'node:child_process'
import { mkdirSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { root } from '../../scripts/fresh.js'
import { OFFLINE_PRISMA } from '../../scripts/generate.js'
import { callsFor, schemaOf } from './project.js'

const MODELS = 100
const ROUNDS = Number(process.argv[2] ?? 5)
const TARGET = 1.3

const directory = join(root, 'bench/types/generated')
const node = (script, ...args) =>
  execFileSync(process.execPath, [join(root, script), ...args], {
    cwd: directory,
    env: { ...process.env, ...OFFLINE_PRISMA },
    encoding: 'utf8',
  })

function prepare(variants) {
  rmSync(directory, { recursive: true, force: true })
  mkdirSync(directory, { recursive: true })
  writeFileSync(join(directory, 'schema.prisma'), schemaOf(MODELS))
  node('scripts/setup.js', 'build')
  node('node_modules/prisma/build/index.js', 'generate', '--schema', 'schema.prisma')
  for (const variant of variants) {
    writeFileSync(join(directory, `${variant}.ts`), callsFor(variant, MODELS))
  }
}

const check = (variant) => JSON.parse(node('bench/types/check.js', `${variant}.ts`))

const variants = ['plain', 'extended', 'objects', 'functions', 'computed']
prepare(variants)
const runs = Array.from({ length: ROUNDS }, () => variants.map(check))
const best = (index, name) => Math.min(...runs.map((run) => run[index][name]))
const round = (figure) => Number(figure.toFixed(2))
const ratio = (index, name) => round(best(index, name) / best(0, name))
const rows = variants.map((variant, index) => [
  variant,
  {
    'check (s)': round(best(index, 'check')),
    'check ratio': ratio(index, 'check'),
    'total (s)': round(best(index, 'total')),
    'total ratio': ratio(index, 'total'),
    types: best(index, 'types'),
  },
])
console.table(Object.fromEntries(rows))
console.log(
  `The fastest of ${ROUNDS} rounds. The target for 'functions' and 'computed' is at most ${TARGET}.`,
)
