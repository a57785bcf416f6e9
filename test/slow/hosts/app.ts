import { join } from 'node:path'
import { expect } from 'vitest'
import { transformSource } from '../../../transformer/transform-source.js'

const PLUGINS = [{ transform: 'prisma-expressionify/transformer' }]

const RULES = `import { MIN_AGE } from './limits.js'

export interface User {
  age: number
  name: string
}

/** @expressionify */
export function isAdult(user: User): boolean {
  return user.age >= MIN_AGE
}

/** @expressionify */
export const named = (name: string) => (user: User) => user.name === name

export class Shorter {
  #limit = 90

  /** @expressionify */
  test(user: User): boolean {
    return user.age < this.#limit
  }
}

/** @expressionify */
export function explode(user: User): boolean {
  throw new Error(user.name)
}
`

const REPORT = `import { readSchema, toWhere, treeOf } from 'prisma-expressionify'
import { explode, isAdult, named, Shorter, type User } from './rules.js'

const model = readSchema(\`
  datasource db {
    provider = "sqlite"
  }
  model User {
    id   Int    @id
    age  Int
    name String
  }
\`).model('User')

function stackOf(run: () => unknown): string | undefined {
  try {
    run()
  } catch (error) {
    return (error as Error).stack
  }
}

export function report() {
  const shorter = new Shorter()
  const query = { where: (user: User) => isAdult(user) && shorter.test(user) }
  return {
    inline: toWhere(model, query.where),
    returned: toWhere(model, named('Ann')),
    tree: treeOf(isAdult),
    stack: stackOf(() => explode({ age: 1, name: 'Boom' })),
  }
}
`

/** A small app that needs no database, which every host builds and runs. */
const APP = {
  'src/rules.ts': RULES,
  'src/limits.ts': 'export const MIN_AGE = 18\n',
  'src/report.ts': REPORT,
  'src/main.ts': "import { report } from './report.js'\nconsole.log(JSON.stringify(report()))\n",
}

const [TREE] = transformSource(RULES, 'src/rules.ts').trees
const THROW_LINE = RULES.split('\n').findIndex((line) => line.includes('throw')) + 1

/** Checks the translated queries, the tree and the stack trace that the app printed. */
export function expectReport({ stdout }, { mapsStacks = true } = {}) {
  const report = JSON.parse(stdout.split('\n').findLast((line) => line.startsWith('{"inline"')))
  expect(report.inline).toEqual({ age: { gte: 18, lt: 90 } })
  expect(report.returned).toEqual({ name: 'Ann' })
  expect(report.tree).toEqual(TREE)
  if (mapsStacks)
    expect(report.stack.split('\n')[1]).toMatch(new RegExp(`rules\\.ts:${THROW_LINE}:`))
}

export const BROKEN = `let calls = 0
/** @expressionify */
export async function broken(user: { age: number }) {
  calls++
  return user.age > calls
}
`

/** Checks that a build of BROKEN failed, and told of both mistakes. */
export function expectBroken({ exitCode, stdout, stderr }) {
  expect(exitCode).not.toBe(0)
  expect(stdout + stderr).toMatch(/broken\.ts\W3\W8\b.*async-function/)
  expect(stdout + stderr).toMatch(/broken\.ts\W4\W3\b.*captured-assignment/)
}

/** The app in a folder of the project. */
export function appIn(folder, options = {}) {
  const files = Object.entries(appFiles(options))
  return Object.fromEntries(files.map(([path, content]) => [`${folder}/${path}`, content]))
}

/** The app as a package of its own, with `extension` on its relative imports. */
export function appFiles({ type = 'module', extension = '.js', files = {} } = {}) {
  const all = { ...APP, 'package.json': { type }, ...files }
  return Object.fromEntries(
    Object.entries(all).map(([path, content]) => [
      path,
      typeof content === 'string'
        ? content.replace(/(from '\.\/\w+)\.js'/g, `$1${extension}'`)
        : content,
    ]),
  )
}

/** Runs a command in a folder of the project, whose tools all its folders share. */
export function runIn(project, folder, command, args, options = {}) {
  return project.run(command, args, { cwd: join(project.dir, folder), ...options })
}

export function tsconfig(options = {}, rest = {}) {
  const compilerOptions = {
    plugins: PLUGINS,
    module: 'nodenext',
    target: 'es2022',
    types: [],
    lib: ['es2023', 'webworker'],
    strict: true,
    skipLibCheck: true,
    sourceMap: true,
    rootDir: 'src',
    outDir: 'dist',
    ...options,
  }
  return { compilerOptions, include: ['src'], ...rest }
}
