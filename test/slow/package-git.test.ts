import { pathToFileURL } from 'node:url'
import { expect, onTestFinished, test } from 'vitest'
import { root } from '../../scripts/fresh.js'
import { createFolder, versionsOf } from '../support/project.js'

// Both tests see the last commit, not the working tree.

test('installs from a git URL', async () => {
  const project = createFolder()
  onTestFinished(project.remove)
  project.write({
    'package.json': { type: 'module', dependencies: versionsOf('typescript', 'ts-patch') },
    'tsconfig.json': {
      compilerOptions: {
        plugins: [{ transform: 'prisma-expressionify/transformer' }],
        module: 'nodenext',
        skipLibCheck: true,
      },
    },
    'main.ts': `
      import { toMongo } from 'prisma-expressionify/mongodb'
      /** @expressionify */
      const isAdult = (user: { age: number }) => user.age >= 18
      console.log(JSON.stringify(toMongo(isAdult)))`,
  })
  await project.run('npm', ['install', '--prefer-offline', `git+${pathToFileURL(root)}`])
  await project.run('tspc')
  expect((await project.run('node', ['main.js'])).stdout).toContain('"$gte":18')
})

test('npm start alone runs the playground in a fresh clone', async () => {
  const clone = createFolder()
  onTestFinished(clone.remove)
  await clone.run('git', ['clone', '--quiet', root, '.'])
  const env = { PRISMA_SCHEMA_ENGINE_BINARY: undefined }
  const { stdout } = await clone.run('npm', ['start'], { env })

  const [first] = stdout.split('Helpers call helpers')
  expect(first).toMatch(/Helper\n.*function isOver18/)
  expect(first).toMatch(/Inlined condition\n.*\.dateOfBirth <= /)
  expect(first).toMatch(/Prisma where\n\s*\{ dateOfBirth: \{ lte: /)
  expect(first).toMatch(/SQL sent\n\s*SELECT .* WHERE .*`dateOfBirth` <= \?/)
  const names = [...first.matchAll(/name: '(.*?)'/g)].map(([, name]) => name)
  expect(names.sort()).toEqual(['Ada', 'Chloé', 'Eve', 'Femi', 'Grace'])
  expect(stdout).toMatch(/untagged-call[^]*Statements sent\n\s*0/)

  expect(stdout).toContain('playground/generated/')
  expect(clone.read('playground/generated/rules.js')).toContain('Symbol.for(')
  expect(JSON.parse(clone.read('playground/generated/trees.json'))).toContainEqual(
    expect.objectContaining({ name: 'isOver18' }),
  )
  expect((await clone.run('git', ['status', '--porcelain'])).stdout).toBe('')
})
