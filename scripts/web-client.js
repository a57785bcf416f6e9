import { mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { execa } from 'execa'
import { root, unlessFresh } from './fresh.js'
import { OFFLINE_PRISMA, schemaFor } from './generate.js'

const FOLDER = 'playground/web/generated'

/** Prisma has no client for browsers, but its edge client needs nothing that a worker lacks. */
const EDGE_CLIENT = 'output = "./client"\n  runtime = "vercel-edge"\n  compilerBuild = "small"'

/** Writes the Prisma client of the web playground. */
export function generateWebClient() {
  const job = {
    name: 'web-client',
    inputs: ['prisma/schema.prisma', 'scripts/web-client.js', 'node_modules/prisma/package.json'],
    outputs: [`${FOLDER}/client/client.ts`],
  }
  return unlessFresh(job, async () => {
    const schema = join(root, FOLDER, 'schema.prisma')
    mkdirSync(join(root, FOLDER), { recursive: true })
    writeFileSync(schema, schemaFor('postgresql').replace(/output +=.*/, EDGE_CLIENT))
    const options = { cwd: root, preferLocal: true, env: OFFLINE_PRISMA }
    await execa('prisma', ['generate', '--schema', schema], options)
  })
}
