import { join } from 'node:path'
import { createInterface } from 'node:readline'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { createProject, versionsOf } from '../support/project.js'

const SCORE = `export interface User { age: number; born: Date }

export function score(user: User) {
  return user.age
}
`
const RULES = `import { score, type User } from './score.js'

/** @expressionify */
export const isVip = (user: User) => score(user) > 1
export const wrong: string = 1
// @expressionify
export const isOld = (user: User) => user.age > 60
`
const QUERY = `import { toWhere } from 'prisma-expressionify'
import { isOld } from './rules.js'
toWhere(null!, isOld)
`

let project
beforeAll(async () => {
  project = await createProject({
    dependencies: { ...versionsOf('typescript'), 'typescript-5': 'npm:typescript@~5.9.3' },
    files: {
      'tsconfig.json': { compilerOptions: { module: 'nodenext', lib: ['es2023'], types: [] } },
      'score.ts': SCORE,
      'rules.ts': RULES,
      'query.ts': QUERY,
    },
  })
  await project.run('expressionify', ['init'])
})
afterAll(() => project?.remove())

function startServer(typescript) {
  const script = `node_modules/${typescript}/lib/tsserver.js`
  const flags = ['--disableAutomaticTypingAcquisition']
  const server = project.run('node', [script, ...flags], { stdin: 'pipe', reject: false })
  const waiting = new Map()
  createInterface(server.stdout).on('line', (line) => {
    const message = line.startsWith('{') ? JSON.parse(line) : {}
    waiting.get(message.request_seq)?.(message)
  })
  async function ask(command, args) {
    const seq = waiting.size + 1
    const answer = new Promise((resolve) => waiting.set(seq, resolve))
    server.stdin.write(`${JSON.stringify({ seq, type: 'request', command, arguments: args })}\n`)
    const { success, message, body } = await answer
    if (!success) throw new Error(message)
    return body
  }
  return { ask, stop: () => (server.kill(), server) }
}

describe.each(['typescript', 'typescript-5'])(
  'tsserver of %s, with the entry from init',
  (name) => {
    let server
    const path = (file) => join(project.dir, file)
    const diagnosticsOf = (file) => server.ask('semanticDiagnosticsSync', { file: path(file) })
    const summaryOf = async (file) =>
      (await diagnosticsOf(file)).map(
        ({ start, category, text }) =>
          `${start.line}:${start.offset} ${category} ${text.split(':')[0]}`,
      )

    async function applyFix(file, wanted) {
      const { start, end, code } = (await diagnosticsOf(file)).find(({ text }) =>
        text.startsWith(wanted),
      )
      expect(await server.ask('getSupportedCodeFixes', { file: path(file) })).toContain(
        String(code),
      )
      const [fix, ...others] = await server.ask('getCodeFixes', {
        file: path(file),
        startLine: start.line,
        startOffset: start.offset,
        endLine: end.line,
        endOffset: end.offset,
        errorCodes: [code],
      })
      expect(others).toEqual([])
      await server.ask('updateOpen', { changedFiles: fix.changes })
      return fix
    }

    beforeAll(async () => {
      server = startServer(name)
      const openFiles = ['score.ts', 'rules.ts', 'query.ts'].map((file) => ({ file: path(file) }))
      await server.ask('updateOpen', { openFiles })
    })
    afterAll(() => server.stop())

    const OWN = "5:14 error Type 'number' is not assignable to type 'string'."

    test("shows the diagnostics beside TypeScript's own", async () => {
      expect(await summaryOf('rules.ts')).toEqual([
        OWN,
        '4:38 error untagged-call',
        '6:4 warning misspelt-tag',
      ])
      expect(await summaryOf('query.ts')).toEqual(['3:16 error not-transformed'])
      expect(await summaryOf('score.ts')).toEqual([])
    })

    test('its quick fixes add the tag, in whichever file, and the diagnostics go', async () => {
      const { description, changes } = await applyFix('rules.ts', 'untagged-call')
      expect(description).toBe('Add the @expressionify tag to score')
      const place = { line: 3, offset: 1 }
      const change = { start: place, end: place, newText: '/** @expressionify */\n' }
      expect(changes).toEqual([{ fileName: path('score.ts'), textChanges: [change] }])
      await applyFix('rules.ts', 'misspelt-tag')
      expect(await summaryOf('rules.ts')).toEqual([OWN])
      expect(await summaryOf('query.ts')).toEqual([])
    })
  },
)
