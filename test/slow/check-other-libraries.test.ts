import { readFileSync } from 'node:fs'
import { expect, onTestFinished, test } from 'vitest'
import { createProject } from '../support/project.js'

const queries = readFileSync(
  new URL('fixtures/other-libraries/queries.ts', import.meta.url),
  'utf8',
)

test('check is silent on Drizzle, Kysely and Sequelize, in a file where it finds a mistake', async () => {
  const project = await createProject({
    dependencies: { 'drizzle-orm': '^0.45.4', kysely: '^0.28.21', sequelize: '^6.37.8' },
    files: {
      'tsconfig.json': { compilerOptions: { module: 'nodenext', strict: true, types: [] } },
      'queries.ts': `import { toWhere } from 'prisma-expressionify'
toWhere(null!, untagged)
function untagged() { return true }
${queries}`,
    },
  })
  onTestFinished(project.remove)
  const { stdout } = await project.run('expressionify', ['check', '--json'], { reject: false })
  expect(JSON.parse(stdout)).toMatchObject([{ line: 2, code: 'not-transformed' }])
})
