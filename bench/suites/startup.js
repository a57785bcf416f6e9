import { equal } from 'node:assert'
import { execFileSync } from 'node:child_process'
import { join } from 'node:path'

import { root } from '../../scripts/fresh.js'
import { OFFLINE_PRISMA } from '../../scripts/generate.js'
import { bundle } from '../bundle.js'
import { duration, median } from '../measure.js'
import { scratch, times } from '../sources.js'
import { schemaOf } from '../types/project.js'

const TABLE = `CREATE TABLE Model0 AS SELECT 1 AS id, 'b' AS title, NULL AS note, 20 AS rank, 1 AS open,
  0 AS createdAt, 1 AS parentId, NULL AS sponsorId`

// Modules are loaded before the clock starts, on both sides.
const PROGRAM = `
import { PrismaLibSql } from '@prisma/adapter-libsql'
import { expressionify } from 'prisma-expressionify'
import { PrismaClient } from './client/client.js'

const adapter = new PrismaLibSql({ url: 'file:start.db' })
await (await adapter.connect()).executeScript(${JSON.stringify(`DROP TABLE IF EXISTS Model0; ${TABLE}`)})
const start = performance.now()
const client = new PrismaClient({ adapter })
const rows =
  process.argv[2] === 'ours'
    ? await client.$extends(expressionify()).model0.findMany({ where: (r) => r.rank >= 18 && r.title !== 'a' })
    : await client.model0.findMany({ where: { rank: { gte: 18 }, title: { not: 'a' } } })
console.log(JSON.stringify([performance.now() - start, rows.length]))
`

export default async function () {
  const folder = scratch('startup', {
    'schema.prisma': schemaOf(300).replace('postgresql', 'sqlite'),
    'main.js': PROGRAM,
  })
  const node = (...args) =>
    execFileSync(process.execPath, args, {
      cwd: folder,
      env: { ...process.env, ...OFFLINE_PRISMA },
    })
  node(join(root, 'node_modules/prisma/build/index.js'), 'generate', '--schema', 'schema.prisma')
  await bundle(join(folder, 'main.js'), join(folder, 'out.js'))
  const run = (way) => {
    const [milliseconds, count] = JSON.parse(node('out.js', way))
    equal(count, 1)
    return milliseconds
  }
  const rounds = times(21, (n) =>
    n % 2 ? [run('ours'), run('plain')] : [run('plain'), run('ours')].reverse(),
  )
  const [ours, plain] = [0, 1].map((side) => duration(median(rounds.map((round) => round[side]))))
  return [
    {
      work: 'A new client and its first query, 300 models',
      against: 'the plain client',
      ratio: median(rounds.map(([a, b]) => a / b)),
      target: 1.1,
      detail: `${ours} against ${plain}`,
    },
  ]
}
