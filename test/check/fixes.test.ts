import ts from 'typescript'
import { expect, test } from 'vitest'
import { analyze } from '../../transformer/analyze.js'
import { spellingFix, tagFix } from '../../transformer/check/fixes.js'
import { functionsIn } from '../../transformer/cli/emitted/pair.js'

const parse = (code) => ts.createSourceFile('a.ts', code, ts.ScriptTarget.Latest, true)
const apply = (code, { start, end, text }) => code.slice(0, start) + text + code.slice(end)
const T = '/** @expressionify */'

function expectLastFunctionTagged(code) {
  const source = parse(code)
  const { sites, diagnostics } = analyze(ts, source, 'a.ts')
  expect(diagnostics).toEqual([])
  expect(sites.map(({ node }) => node.pos)).toEqual([functionsIn(ts, source).at(-1).pos])
}

test.each([
  ['export function f(u) {}', `${T}\nexport function f(u) {}`],
  ['{\r\n\tconst f = (u) => 1\r\n}', `{\r\n\t${T}\r\n\tconst f = (u) => 1\r\n}`],
  ['/** Old. */\nconst f = (u) => 1', '/** Old. @expressionify */\nconst f = (u) => 1'],
  ['/**\n * Old.\n */\nfunction f() {}', '/**\n * Old.\n * @expressionify\n */\nfunction f() {}'],
  ['/** Licence */\n\nfunction f() {}', `/** Licence */\n\n${T}\nfunction f() {}`],
  ['const f = (n) => (u) => n', `const f = (n) => ${T} (u) => n`],
  ['function f() {\n  return (u) => 1\n}', `function f() {\n  ${T}\n  return (u) => 1\n}`],
  ['const a = () => 1, b = () => 2', `const a = () => 1, b = ${T} () => 2`],
  ['const o = { f: ((u) => 1) as F }', `const o = { ${T} f: ((u) => 1) as F }`],
  ['class A {\n  @log\n  f(u) {}\n}', `class A {\n  ${T}\n  @log\n  f(u) {}\n}`],
  ['export default (u) => 1', `${T}\nexport default (u) => 1`],
])('the tag is added to %j', (before, after) => {
  expect(apply(before, tagFix(ts, functionsIn(ts, parse(before)).at(-1), 'f'))).toBe(after)
  expectLastFunctionTagged(after)
})

test.each(['// @expressionify', '/* @expressionify */', '/** @Expressionify */'])(
  '%s is corrected',
  (comment) => {
    const code = `${comment}\nfunction f() {}`
    const source = parse(code)
    const [diagnostic] = analyze(ts, source, 'a.ts').diagnostics
    expect(apply(code, spellingFix(source, diagnostic))).toBe(`${T}\nfunction f() {}`)
  },
)
