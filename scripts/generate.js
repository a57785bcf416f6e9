import { execFile } from 'node:child_process'
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { root, unlessFresh } from './fresh.js'

export const PROVIDERS = ['sqlite', 'postgresql', 'mysql']

/** Prisma's CLI downloads a schema engine that `generate` never runs, unless it is shown one. */
export const OFFLINE_PRISMA = {
  PRISMA_SCHEMA_ENGINE_BINARY: process.execPath,
  CHECKPOINT_DISABLE: '1',
}

/** The schema for a provider, with the comments that name it switched on. */
export function schemaFor(provider) {
  return readFileSync(join(root, 'prisma/schema.prisma'), 'utf8')
    .replace('provider = "sqlite"', `provider = "${provider}"`)
    .replace('./generated/sqlite', `./${provider}`)
    .replace(/\/\/ (postgresql|mysql): ([^/\r\n]*)/g, (_, only, text) =>
      only === provider ? text : '',
    )
}

/** Writes a schema and a Prisma client for each provider to prisma/generated. */
export function generate() {
  const job = {
    name: 'generate',
    inputs: ['prisma/schema.prisma', 'scripts/generate.js', 'node_modules/prisma/package.json'],
    outputs: PROVIDERS.map((provider) => `prisma/generated/${provider}/client.ts`),
  }
  return unlessFresh(job, () => Promise.all(PROVIDERS.map(generateClient)))
}

function generateClient(provider) {
  const schema = join(root, `prisma/generated/${provider}.prisma`)
  mkdirSync(join(root, 'prisma/generated'), { recursive: true })
  writeFileSync(schema, schemaFor(provider))
  return promisify(execFile)(
    process.execPath,
    [join(root, 'node_modules/prisma/build/index.js'), 'generate', '--schema', schema],
    { cwd: root, env: { ...process.env, ...OFFLINE_PRISMA } },
  )
}
