import { equal } from 'node:assert'
import { execFileSync } from 'node:child_process'
import { join } from 'node:path'

import { root } from '../../scripts/fresh.js'
import { OFFLINE_PRISMA } from '../../scripts/generate.js'
import { bundle } from '../bundle.js'
import { duration, median } from '../measure.js'
import { scratch, times } from '../sources.js'
import { schemaOf } from '../types/project.js'

const IMPORTS = {
  ours: ['prisma-expressionify', 'prisma-expressionify/sql'],
  plain: ['@prisma/client/runtime/client'],
}

/** Prints how long it takes to load one side's modules, with `await import` or `require`. */
const importing = (load) => `
const names = ${JSON.stringify(IMPORTS)}[process.argv[2]]
const start = performance.now()
for (const name of names) ${load}(name)
const loading = performance.now() - start
console.log(JSON.stringify({ loading }))
`

const TABLE = `CREATE TABLE Model0 AS SELECT 1 AS id, 'b' AS title, NULL AS note, 20 AS rank, 1 AS open,
  0 AS createdAt, 1 AS parentId, NULL AS sponsorId`

const SEED = `
import { PrismaLibSql } from '@prisma/adapter-libsql'

const connection = await new PrismaLibSql({ url: 'file:start.db' }).connect()
await connection.executeScript(${JSON.stringify(TABLE)})
`

// `performance.now()` counts from the start of the process, so `whole` includes every import.
const APP = `
import { PrismaLibSql } from '@prisma/adapter-libsql'
import { PrismaClient } from './client/client.js'

const isOurs = process.argv[2] === 'ours'
const { expressionify } = isOurs ? await import('prisma-expressionify') : {}
const { withSql } = isOurs ? await import('prisma-expressionify/sql') : {}

const start = performance.now()
const adapter = new PrismaLibSql({ url: 'file:start.db' })
const rows = isOurs
  ? await new PrismaClient({ adapter: withSql(adapter) })
      .$extends(expressionify())
      .model0.findMany({ where: (r) => r.rank >= 18 && r.title !== 'a' })
  : await new PrismaClient({ adapter }).model0.findMany({ where: { rank: { gte: 18 }, title: { not: 'a' } } })
const whole = performance.now()
console.log(JSON.stringify({ whole, firstQuery: whole - start, rows: rows.length }))
`

/** Pairs of results, ours first. Each is from a new process, and the sides take turns to go first. */
function pairsOf(count, run) {
  return times(count, (n) =>
    n % 2 ? [run('ours'), run('plain')] : [run('plain'), run('ours')].reverse(),
  )
}

function compared(pairs, key) {
  const [ours, plain] = [0, 1].map((side) => duration(median(pairs.map((pair) => pair[side][key]))))
  return {
    ratio: median(pairs.map(([a, b]) => a[key] / b[key])),
    detail: `${ours} against ${plain}`,
  }
}

export default async function () {
  const folder = scratch('startup', {
    'schema.prisma': schemaOf(300).replace('postgresql', 'sqlite'),
    'import.mjs': importing('await import'),
    'require.cjs': importing('require'),
    'seed.js': SEED,
    'app.js': APP,
  })
  const node = (...args) =>
    execFileSync(process.execPath, args, {
      cwd: folder,
      env: { ...process.env, ...OFFLINE_PRISMA },
    })
  const measure = (file, count) => pairsOf(count, (side) => JSON.parse(node(file, side)))
  const importFigure = (format, file) => ({
    work: `Importing the main and SQL entries, ${format}`,
    against: "importing Prisma's runtime",
    target: 1,
    ...compared(measure(file, 61), 'loading'),
  })

  node(join(root, 'node_modules/prisma/build/index.js'), 'generate', '--schema', 'schema.prisma')
  node('seed.js')
  await bundle(join(folder, 'app.js'), join(folder, 'out.js'))
  const starts = measure('out.js', 21)
  for (const { rows } of starts.flat()) equal(rows, 1)

  return [
    importFigure('ES modules', 'import.mjs'),
    importFigure('CommonJS', 'require.cjs'),
    {
      work: 'A new client and its first query, 300 models',
      against: 'the plain client',
      target: 1.1,
      ...compared(starts, 'firstQuery'),
    },
    {
      work: 'From the start of the process to the first rows, imports included',
      against: 'the plain client',
      ...compared(starts, 'whole'),
    },
  ]
}
