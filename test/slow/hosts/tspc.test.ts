import { join } from 'node:path'
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest'
import { createProject, versionsOf } from '../../support/project.js'
import { appIn, BROKEN, expectBroken, expectReport, runIn, tsconfig } from './app.js'

const COMPILERS = {
  6: versionsOf('typescript', 'ts-patch'),
  5.9: { typescript: '~5.9.3', 'ts-patch': '~3.3.0' },
}

const VIEW = `import { treeOf } from 'prisma-expressionify'
const h = (_tag: string, props: { rule: () => boolean }) => props.rule
const logged = (..._: unknown[]): any => {}
class Service {
  /** @expressionify */
  @logged isAdult(user: { age: number }) { return user.age >= Age.Adult }
}
const enum Age { Adult = 18 }
const view: any = <p rule={/** @expressionify */ () => true} />
console.log(treeOf(view).source, treeOf(new Service().isAdult).captures[0])
declare global { namespace JSX { interface IntrinsicElements { p: object } } }
`

describe.each(Object.entries(COMPILERS))('tspc with TypeScript %s', (_, dependencies) => {
  let project
  beforeAll(async () => {
    project = await createProject({ dependencies })
  })
  afterAll(() => project?.remove())

  const node = (folder, file = 'dist/main.js') =>
    runIn(project, folder, 'node', ['--enable-source-maps', file])

  test.each([
    ['module', { isolatedModules: true, verbatimModuleSyntax: true }],
    ['commonjs', { removeComments: true, experimentalDecorators: true, target: 'es2019' }],
  ])('type %s with %j, decorators and .tsx', async (type, options) => {
    const files = {
      'tsconfig.json': tsconfig({ jsx: 'react', jsxFactory: 'h', ...options }),
      'src/view.tsx': VIEW,
      'src/miss.ts': '// @expressionify\nexport function missed() {}\n',
    }
    project.write(appIn(type, { type, files }))
    const { stderr } = await runIn(project, type, 'tspc', [])
    expect(stderr).toContain('src/miss.ts:1:4  misspelt-tag')
    expectReport(await node(type))
    expect((await node(type, 'dist/view.js')).stdout).toBe('() => true Age.Adult')
  })

  test('project references, with a library saved as UTF-16', async () => {
    const library = '\uFEFF/** @expressionify */\r\nexport const größe = (n: number) => n > 1\r\n'
    const uses = `import { treeOf } from 'prisma-expressionify'
      import { größe } from '../../library/dist/index.js'
      console.log(treeOf(größe).source)`
    project.write({
      'library/package.json': { type: 'module' },
      'library/tsconfig.json': tsconfig({ composite: true }),
      'library/src/index.ts': Buffer.from(library, 'utf16le'),
      ...appIn('user', {
        files: {
          'tsconfig.json': tsconfig({}, { references: [{ path: '../library' }] }),
          'src/uses.ts': uses,
        },
      }),
    })
    await project.run('tspc', ['--build', 'user'])
    expectReport(await node('user'))
    expect((await node('user', 'dist/uses.js')).stdout).toBe('(n: number) => n > 1')
  })

  test('a mistake fails the build', async () => {
    project.write({ 'broken/tsconfig.json': tsconfig(), 'broken/src/broken.ts': BROKEN })
    expectBroken(await runIn(project, 'broken', 'tspc', [], { reject: false }))
  })

  test('watch mode follows an edit', async () => {
    const rule = (age) =>
      `/** @expressionify */\nexport const rule = (age: number) => age > ${age}\n`
    project.write({ 'watched/tsconfig.json': tsconfig(), 'watched/src/rule.ts': rule(18) })
    const tspc = join(project.dir, 'node_modules/.bin/tspc')
    const watcher = runIn(project, 'watched', 'node', [tspc, '--watch'], { reject: false })
    let printed = ''
    watcher.stdout.on('data', (chunk) => (printed += chunk))
    const emits = (age, rounds) =>
      vi.waitFor(
        () => {
          expect(printed.match(/Found 0 errors/g)).toHaveLength(rounds)
          expect(project.read('watched/dist/rule.js')).toContain(`"value":${age}}`)
        },
        { timeout: 120_000, interval: 200 },
      )
    try {
      await emits(18, 1)
      project.write({ 'watched/src/rule.ts': rule(21) })
      await emits(21, 2)
    } finally {
      watcher.kill()
      await watcher
    }
  })
})
