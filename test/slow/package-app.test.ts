import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { root } from '../../scripts/fresh.js'
import { schemaFor } from '../../scripts/generate.js'
import { createProject, versionsOf } from '../support/project.js'

const read = (path) => readFileSync(join(root, path), 'utf8')
const PRISMA = ['prisma', '@prisma/client', '@prisma/adapter-libsql']

const RELEASES = {
  '7.10': { dependencies: versionsOf(...PRISMA), adapter: 'PrismaLibSql', edit: (same) => same },
  6.19: {
    dependencies: Object.fromEntries(PRISMA.map((name) => [name, '~6.19.0'])),
    adapter: 'PrismaLibSQL',
    edit: (schema) =>
      schema
        .replace('provider = "sqlite"', '$&\n  url = "file:app.db"')
        .replace('generator client {', '$&\n  engineType = "client"'),
  },
  // The oldest that is supported. Only as a preview does it run without a downloaded engine.
  '6.10': {
    dependencies: Object.fromEntries(PRISMA.map((name) => [name, '6.10.1'])),
    adapter: 'PrismaLibSQL',
    edit: (schema) =>
      schema
        .replace('provider = "sqlite"', '$&\n  url = "file:app.db"')
        .replace(
          'generator client {',
          '$&\n  previewFeatures = ["queryCompiler", "driverAdapters"]',
        ),
  },
}

describe.each(Object.entries(RELEASES))('the packed package on Prisma %s', (version, release) => {
  let project
  beforeAll(async () => {
    project = await createProject({
      dependencies: {
        ...versionsOf('typescript', 'ts-patch', '@types/node'),
        ...release.dependencies,
      },
      files: {
        'tables.sql': read('prisma/migrations/sqlite.sql'),
        'src/main.ts': read('test/slow/fixtures/package-app/src/main.ts'),
        'src/rules.ts': read('test/slow/fixtures/package-app/src/rules.ts'),
        'src/adapter.ts': `export { ${release.adapter} as Adapter } from '@prisma/adapter-libsql'`,
        'tsconfig.json': {
          compilerOptions: {
            plugins: [{ transform: 'prisma-expressionify/transformer' }],
            module: 'nodenext',
            target: 'es2022',
            types: ['node'],
            strict: true,
            skipLibCheck: true,
            rootDir: 'src',
            outDir: 'dist',
          },
        },
      },
    })
  })
  afterAll(() => project?.remove())

  test.each([
    ['module', 'esm'],
    ['commonjs', 'cjs'],
  ])('builds with tspc and queries from a package of type %s', async (type, format) => {
    const schema = schemaFor('sqlite').replace('./sqlite', '../src/generated')
    project.write({
      'package.json': { ...JSON.parse(project.read('package.json')), type },
      'prisma/schema.prisma': release.edit(schema.replace('"esm"', `"${format}"`)),
    })
    expect((await project.generatePrisma()).stdout).toContain(`${version}.`)
    await project.run('tspc')
    expect(project.read('dist/main.js').includes('require(')).toBe(format === 'cjs')

    const { stdout } = await project.run('node', ['dist/main.js'])
    expect(JSON.parse(stdout)).toEqual({
      adults: ['Ada', 'Cy'],
      minors: ['Bob'],
      keepsNull: ['Bob', 'Cy'],
      relation: ['Ada'],
      columns: 3,
      sql: ['Ada'],
      ordered: ['Cy', 'Bob', 'Ada'],
      computed: 'Hello, Cy',
      projected: { name: 'Ada', posts: 2 },
      updated: { count: 2 },
      where: { published: true },
      refused: 'not-transformed',
    })
  })
})
