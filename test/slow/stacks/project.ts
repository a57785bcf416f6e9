import { cpSync, readdirSync, readFileSync } from 'node:fs'
import { join, relative } from 'node:path'
import { createClient } from '@libsql/client'
import { afterAll, beforeAll, expect } from 'vitest'
import { root } from '../../../scripts/fresh.js'
import { createProject, versionsOf } from '../../support/project.js'

const { platform, arch } = process
const BUN = `@oven/bun-${platform}-${arch.replace('arm64', 'aarch64')}`
const DENO = `@deno/${platform}-${arch}${platform === 'linux' ? '-glibc' : ''}`
const WORKERD = `@cloudflare/workerd-${platform}-${arch.replace('x64', '64')}`

/** Their packages would link these in an install script. */
const PROGRAMS = { bun: `${BUN}/bin/bun`, deno: `${DENO}/deno`, workerd: `${WORKERD}/bin/workerd` }

const { vitest } = versionsOf('vitest')
const TOOLS = {
  ...versionsOf('@prisma/adapter-libsql', '@prisma/client', 'prisma'),
  ...versionsOf('@types/node', 'esbuild', 'ts-patch', 'typescript', 'vitest'),
  '@babel/cli': '~7.29.20',
  '@babel/core': '~7.29.21',
  '@babel/preset-typescript': '~7.29.17',
  '@nestjs/cli': '~12.0.15',
  '@nestjs/common': '~11.2.14',
  '@nestjs/core': '~11.2.14',
  '@nestjs/testing': '~11.2.14',
  '@rspack/core': '~2.3.7',
  '@swc/cli': '~0.8.2',
  '@swc/core': '~1.16.31',
  jest: '~30.5.2',
  pnpm: '~10.34.10',
  'reflect-metadata': '~0.2.2',
  rxjs: '~7.8.2',
  'ts-jest': '~29.4.15',
  'ts-loader': '~9.6.2',
  'ts-node': '~10.9.2',
  'tsconfig-paths-webpack-plugin': '~4.2.0',
  tsup: '~8.5.1',
  webpack: '~5.114.1',
  'webpack-node-externals': '~3.0.0',
  [BUN]: '~1.5.0',
  [DENO]: '~2.9.6',
  [WORKERD]: '~1.20261211.1',
  '@vitest/coverage-istanbul': vitest,
  '@vitest/coverage-v8': vitest,
}

const generator = (format) => `generator ${format} {
  provider = "prisma-client"
  output = "../generated/${format}"
  moduleFormat = "${format}"
  importFileExtension = "${format === 'esm' ? 'ts' : ''}"
}`

const SCHEMA = `${generator('esm')}
${generator('cjs')}
datasource db {
  provider = "sqlite"
}
model User {
  id   Int     @id
  age  Int
  name String
  nick String?
}`

const ROWS = `CREATE TABLE User (id INTEGER PRIMARY KEY, age INTEGER NOT NULL, name TEXT NOT NULL, nick TEXT);
  INSERT INTO User VALUES (1, 40, 'Cy', NULL), (2, 9, 'Bob', 'b'), (3, 30, 'Ada', 'a'), (4, 50, 'Dee', 'x');`

/** Checks that an app listed the adults whose nick is not 'x', the one without a nick included. */
export function expectListed({ stdout }) {
  expect(stdout).toContain('listed: Ada,Cy.')
}

/** The files of a fixture, by their paths in an app. */
export function fixtureIn(name, folder = '.') {
  const dir = join(root, 'test/slow/fixtures', name)
  const paths = readdirSync(dir, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name))
  return Object.fromEntries(
    paths.map((path) => [join(folder, relative(dir, path)), readFileSync(path, 'utf8')]),
  )
}

export type Stacks = ReturnType<typeof useStacks>

/** One install of every tool, and one seeded database, for apps that each have a folder in it. */
export function useStacks() {
  let project
  let env
  beforeAll(async () => {
    project = await createProject({
      dependencies: TOOLS,
      files: { 'prisma/schema.prisma': SCHEMA },
    })
    await project.generatePrisma()
    const url = `file:${join(project.dir, 'app.db')}`
    const database = createClient({ url })
    await database.executeMultiple(ROWS)
    database.close()
    env = {
      DATABASE_URL: url,
      DENO_DIR: join(project.dir, '.deno'),
      BUN_RUNTIME_TRANSPILER_CACHE_PATH: '0',
    }
  })
  afterAll(() => project?.remove())

  function app(folder, files, { client }: { client?: 'esm' | 'cjs' } = {}) {
    const dir = join(project.dir, folder)
    const write = (more) =>
      project.write(
        Object.fromEntries(
          Object.entries(more).map(([path, content]) => [join(folder, path), content]),
        ),
      )
    write(files)
    if (client)
      cpSync(join(project.dir, 'generated', client), join(dir, 'src/generated'), {
        recursive: true,
      })
    const run = (command, args = [], options = {}) =>
      project.run(
        command in PROGRAMS ? join(project.dir, 'node_modules', PROGRAMS[command]) : command,
        args,
        {
          cwd: dir,
          ...options,
          env: { ...env, ...options.env },
        },
      )
    return { dir, run, write, read: (path) => project.read(join(folder, path)) }
  }
  return { app }
}
