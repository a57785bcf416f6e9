import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { root } from '../../scripts/fresh.js'
import { EMITTED_CODES } from '../../transformer/cli/emitted/complaints.js'
import { WRONG_PRISMA } from '../../transformer/cli/wrong-prisma.js'
import { WRONG_TYPESCRIPT } from '../../transformer/cli/wrong-typescript.js'
import { DIAGNOSTIC_CODES } from '../../transformer/diagnostics.js'

const read = (path) => readFileSync(join(root, path), 'utf8').replaceAll('\r\n', '\n')

const [union] = /export type ErrorCode =[^]*?\n\n/.exec(read('runtime/ir/error.ts'))
const codes = new Set([
  ...Array.from(union.matchAll(/'([^']+)'/g), ([, code]) => code),
  ...Object.keys({ ...DIAGNOSTIC_CODES, ...EMITTED_CODES }),
  WRONG_PRISMA,
  WRONG_TYPESCRIPT,
])
const sections = Array.from(read('docs/errors.md').matchAll(/^### (.*)\n([^]*?)(?=^#|(?![^]))/gm))
const documented = sections.map(([, code]) => code)

test('every code has a section', () => {
  expect([...codes]).toContain('not-transformed')
  const missing = [...codes].filter((code) => !documented.includes(code))
  const headings = missing.map((code) => `"### ${code}"`).join(', ')
  expect(missing, `Add ${headings} to docs/errors.md, with a cause and a fix`).toEqual([])
})

test('every section is about a code that exists, and is the only one', () => {
  const extra = documented.filter((code, i) => !codes.has(code) || documented.indexOf(code) < i)
  expect(extra, `Remove ${extra.join(', ')} from docs/errors.md`).toEqual([])
})

test('every section has a cause and a fix', () => {
  const incomplete = sections
    .filter(([, , body]) => !/^\*\*Cause:\*\* \S[^]*^\*\*Fix:\*\* \S/m.test(body))
    .map(([, code]) => code)
  expect(incomplete, `Give ${incomplete.join(', ')} a **Cause:** and a **Fix:**`).toEqual([])
})
