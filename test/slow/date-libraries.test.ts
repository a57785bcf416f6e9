import { expect, onTestFinished, test } from 'vitest'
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
const addMonths = single.addMonths ?? single.default ?? single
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

const LATEST = versionsOf('date-fns')['date-fns']

async function projectWith(version, ...tools) {
  const dependencies = { ...versionsOf('dayjs', ...tools), 'date-fns': version }
  const project = await createProject({ dependencies, files })
  onTestFinished(project.remove)
  return project
}

async function outputOf(project, ...args) {
  return JSON.parse((await project.run('node', args, { env: { TZ: 'UTC' } })).stdout)
}

test.each(['2.30.0', '3.6.0', LATEST])(
  'date-fns %s and dayjs translate, by import and by require',
  async (version) => {
    const project = await projectWith(version)
    for (const app of ['app.mjs', 'app.cjs']) {
      const output = await outputOf(project, '--import', 'prisma-expressionify/register', app)
      expect(output, app).toEqual(EXPECTED)
    }
  },
)

test('no bundler drops the entries, of either build', async () => {
  const project = await projectWith(LATEST, 'esbuild', 'vite')
  for (const bundler of ['esbuild', 'vite']) {
    for (const app of ['app.mjs', 'app.cjs']) {
      await project.run('node', [`${bundler}.mjs`, app])
      expect(await outputOf(project, 'out/app.cjs'), `${bundler} ${app}`).toEqual(EXPECTED)
    }
  }
})
