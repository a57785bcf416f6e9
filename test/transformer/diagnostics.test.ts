import { expect, test } from 'vitest'
import { formatDiagnostic } from '../../transformer/diagnostics.js'
import { compile, transform } from './pipelines.js'

const TAG = '/** @expressionify */'

/** The code of each case marks the span of its error with « and ». */
function expectError(marked, code, name = 'a.tsx') {
  const source = marked.replace(/[«»]/g, '')
  const { diagnostics } = transform(source, name)
  const span = { start: marked.indexOf('«'), end: marked.indexOf('»') - 1 }
  expect(diagnostics).toMatchObject([{ code, severity: 'error', ...span }])
  expect(diagnostics[0].hint).toMatch(/^[A-Z].+\.$/)
}

test.each([
  ['try { «delete a.b» } catch {}', 'unsupported-syntax'],
  ['«class A {}»', 'unsupported-syntax'],
  ['return «class {}»', 'unsupported-syntax'],
  ['«enum A {}»', 'unsupported-syntax'],
  ['return «sql`a`»', 'unsupported-syntax'],
  ['return «<b />»', 'unsupported-syntax'],
  ['«delete u.a»', 'unsupported-syntax'],
  ['return «arguments».length', 'unsupported-syntax'],
  ['return «eval»("1")', 'unsupported-syntax'],
  ['«with (u) {}»', 'unsupported-syntax'],
  ['return { «get a() { return 1 }» }', 'unsupported-syntax'],
  ['return { «__proto__»: u }', 'unsupported-syntax'],
  ['«done: { break done }»', 'unsupported-syntax'],
  ['return «import»("a")', 'unsupported-syntax'],
  ['return «new.target»', 'unsupported-syntax'],
  ['«using a = open()»', 'unsupported-syntax'],
  ['[«u.a»] = [1]', 'unsupported-syntax'],
  ['const a = 1; «a» = 2', 'unsupported-syntax'],
  ['«calls»++', 'captured-assignment'],
  ['«last» = u', 'captured-assignment'],
  ['({ a: «last» } = u)', 'captured-assignment'],
  ['for («last» of u.posts);', 'captured-assignment'],
  ['{ let last } «last» ??= u', 'captured-assignment'],
  ['return u.posts.some(«async» (p) => p)', 'async-function'],
  ['function«*» all() {}', 'generator-function'],
])('a tagged function may not hold %s', (body, code) => {
  expectError(`${TAG} function f(u) { ${body} }`, code)
})

test.each([
  [`${TAG} «async» function f(u) {}`, 'async-function'],
  ["import { expr } from 'prisma-expressionify'; expr(«async» (u) => 1)", 'async-function'],
  [`x = { ${TAG} «[next()]»(u) {} }`, 'unsupported-target'],
  [`${TAG} function «f»(u) {} function f(u) {}`, 'unsupported-target'],
  [`class A { ${TAG} «f»(u) {} f(u) {} }`, 'unsupported-target'],
  [`class A extends mix(B) { ${TAG} #f(u) { return «super».f(u) } }`, 'unsupported-target'],
  [`class A { #n; ${TAG} f(u) { «this.#n»++ } }`, 'captured-assignment'],
])('%s is an error', (code, expected) => expectError(code, expected))

test('all errors are reported at once, and once each', () => {
  const code = `${TAG} function f(u) {\n  seen = u\n  delete u.a\n}\n${TAG} const g = (n) => ${TAG} async (u) => 1`
  const expected = ['2:3 captured-assignment', '3:3 unsupported-syntax', '5:62 async-function']
  expect(transform(code).diagnostics.map((d) => `${d.line}:${d.column} ${d.code}`)).toEqual(
    expected,
  )

  const { diagnostics } = compile({ 'a.ts': code })
  const texts = diagnostics.map(({ start, length }) => code.slice(start, start + length))
  expect(texts).toEqual(['seen', 'delete u.a', 'async'])
  expect(diagnostics[0].messageText).toMatch(
    /^captured-assignment: .+ seen, .+ Declare the variable/,
  )
})

test('an error is shown with a code frame', () => {
  const code = `${TAG}\r\nfunction f(u) {\r\n  delete u.name\r\n}`
  expect(formatDiagnostic(transform(code).diagnostics[0], code).split('\n')).toEqual([
    'a.ts:3:3  unsupported-syntax',
    '  A translated function cannot use delete.',
    '    delete u.name',
    '    ~~~~~~~~~~~~~',
    '  Leave the key out instead: const { key, ...rest } = object.',
  ])
})

test.each([
  'x = { where: async (u) => await u }',
  'db.user.findMany({ select: async (u) => await u })',
  "import { validate } from 'prisma-expressionify'; validate(a, [async (u) => await u, 'taken'])",
])('%s does not fail the build, and its tree says why it cannot run', (code) => {
  const { diagnostics, trees } = transform(code)
  expect(diagnostics).toEqual([])
  expect(trees).toMatchObject([
    { captures: [], root: { body: { kind: 'unsupported', code: 'async-function', at: [0, 5] } } },
  ])
})

test.each([
  `return ${Array(5000).fill('u.a').join(' + ')}`,
  `return u${'.a'.repeat(5000)}`,
  `return u${'?.a'.repeat(5000)}`,
  `return u${'.a()'.repeat(5000)}`,
  `${'if (u.a) return 1; else '.repeat(700)};`,
])('very deep code is refused without overflowing the stack (%#)', (body) => {
  const { diagnostics } = transform(`${TAG} function f(u) { ${body} }`)
  expect(diagnostics.map(({ code }) => code)).toEqual(['too-complex'])
})

test('a long run of one operator is not deep', () => {
  const { trees } = transform(`${TAG} const f = (u) => ${Array(20_000).fill('u.a').join(' || ')}`)
  expect(trees[0].root.body.values).toHaveLength(20_000)
})

test('a file with a syntax error is left for the next tool to report', () => {
  const code = `${TAG} function f(u) { return u.age > }`
  expect(transform(code)).toMatchObject({ code, diagnostics: [{ code: 'unparsable-file' }] })
})
