import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { createProject, versionsOf } from '../support/project.js'

const RULES = `
const User = readSchema('datasource db {\\n provider = "sqlite"\\n}\\nmodel User {\\n id Int @id\\n at DateTime\\n}').model('User')
const day = new Date('2024-03-15')
console.log(JSON.stringify([
  toWhere(User, expr((u) => isAfter(addMonths(u.at, 1), day))),
  toWhere(User, expr((u) => dayjs(u.at).add(1, 'month').isAfter(day))),
]))
`
const EXPECTED = Array.from({ length: 2 }, () => ({ at: { gt: '2024-02-15T00:00:00.000Z' } }))

const files = {
  'app.mjs': `
import 'prisma-expressionify/date-fns'
import 'prisma-expressionify/dayjs'
import { addMonths, isAfter } from 'date-fns'
import dayjs from 'dayjs'
import { expr, readSchema, toWhere } from 'prisma-expressionify'
${RULES}`,
  'app.cjs': `
require('prisma-expressionify/date-fns')
require('prisma-expressionify/dayjs')
const { isAfter } = require('date-fns')
const single = require('date-fns/addMonths')
const addMonths = single.addMonths ?? single
const dayjs = require('dayjs')
const { expr, readSchema, toWhere } = require('prisma-expressionify')
${RULES}`,
  'esbuild.mjs': `
import { build } from 'esbuild'
import plugin from 'prisma-expressionify/unplugin'
const options = { bundle: true, minify: true, platform: 'node', plugins: [plugin.esbuild()] }
await build({ ...options, entryPoints: [process.argv[2]], outfile: 'out/app.cjs' })
`,
  'vite.mjs': `
import { build } from 'vite'
import plugin from 'prisma-expressionify/unplugin'
const output = { format: 'cjs', entryFileNames: 'app.cjs' }
await build({
  plugins: [plugin.vite()],
  ssr: { noExternal: true },
  build: { ssr: process.argv[2], outDir: 'out', minify: true, rollupOptions: { output } },
})
`,
}

describe.each(['2.30.0', '3.6.0', versionsOf('date-fns')['date-fns']])('date-fns %s and dayjs', (version) => {
  let project
  beforeAll(async () => {
    const dependencies = { ...versionsOf('dayjs', 'esbuild', 'vite'), 'date-fns': version }
    project = await createProject({ dependencies, files })
  })
  afterAll(() => project?.remove())

  const outputOf = async (...args) =>
    JSON.parse((await project.run('node', args, { env: { TZ: 'UTC' } })).stdout)

  test.each(['app.mjs', 'app.cjs'])('translate in %s under Node', async (app) => {
    expect(await outputOf('--import', 'prisma-expressionify/register', app)).toEqual(EXPECTED)
  })

  test.each([
    ['esbuild', 'app.mjs'],
    ['esbuild', 'app.cjs'],
    ['vite', 'app.mjs'],
    ['vite', 'app.cjs'],
  ])('are not dropped when %s bundles %s', async (bundler, app) => {
    await project.run('node', [`${bundler}.mjs`, app])
    expect(await outputOf('out/app.cjs')).toEqual(EXPECTED)
  })
})
