import { readdirSync, readFileSync } from 'node:fs'
import { describe, expect, test } from 'vitest'
import { trace } from '../../runtime/expand/trace.js'
import { transform } from './pipelines.js'

const TAG = '/** @expressionify */'

const outcome = (run) => {
  try {
    return { value: run() }
  } catch (error) {
    return { thrown: error.name }
  }
}

describe('running the tree gives what running the function gives', () => {
  const row = () => ({ n: 3, text: 'ab', list: [1, 2, 3], none: null, inner: { a: 1, b: [2] } })

  test.each([
    'return [0x10, 1_000, .5e1, 1e999, -0, 0b11n, "\\u00e9\\n", `a${u.n}b${u.text}`, null, void 0]',
    'return [/a\\/b/gi.source, /a/gi.flags, ~u.n, +u.text, typeof u.n, typeof nowhere, (1, 2, u.n)]',
    'return [u.n ** 2 % 4 << 1, "n" in u, u.list instanceof Array, u.none ?? (0 || u.n && 7)]',
    'return [u.none?.a.b.c, u.none?.[0], u.missing?.(1), u.inner?.b.concat(3), u.text?.length]',
    'return (u.none?.a).b',
    'return { ...u.inner, 1: 2, [u.text]: 3, "c d": 4, u: u.n, m() { return this.a } }.m()',
    'return [new Date(0).getTime(), new Set, Math.max(...u.list, 0), (Math.abs)(-1), Math["PI"]]',
    'const { n: a = 1, x = 2, [`text`]: t, inner: { b: [c] }, ...rest } = u; return [a, x, t, c, rest]',
    'const [, a, b = 9, c = 9, ...rest] = u.list; return [a, b, c, rest]',
    'let a, b, c; [a, , ...b] = u.list; ({ n: c, a = 5, x: b = 6 } = u); return [a, b, c]',
    'let a = 1; a += 2; a **= 2; a ||= 0; a &&= a + 1; return [a++, ++a, a--, a]',
    'const o = { k: 1 }; o.k++; o["j"] = 2; o.j *= 3; o.l ??= 4; return o',
    'const a = 1; { const a = 2; { let a = 3; a++ } } return a',
    'const before = a; if (u.n) { var a = 1 } var a; for (var i = 0; i < 2; i++); return [before, a, i]',
    'var u; return u.n',
    'return even(4); function even(n) { return n === 0 || odd(n - 1) } function odd(n) { return n > 0 && even(n - 1) }',
    'var f; function f() { return 1 } return f()',
    'return (function go(n) { return n ? n + go(n - 1) : 0 })(u.n)',
    'return (function go(go) { return go })(u.n)',
    'return ((a, b = a + LIMIT, ...rest) => { var LIMIT = 0; return [b, rest] })(1, undefined, 2)',
    'const all = []; for (let i = 0; i < 2; i++) all.push(() => i); return all.map((f) => f())',
    'const keys = []; let key; for (key in u.inner) keys.push(key); return [keys, key]',
    'let n = 0; outer: for (const a of u.list) for (const b of u.list) { if (b > a) continue outer; if (a > 2) break outer; n++ } return n',
    'let n = 0; do n++; while (n < 0); while (true) if (++n > 4) break; return n',
    'let s = ""; switch (u.n) { default: s += "d"; case 1: let t = "t"; s += t; break; case 2: s += 2 } return s',
    'switch (u.n) { case 3: return f(); case 4: function f() { return 4 } }',
    'if (u.n > 2) throw new RangeError("no"); else;',
    'const undefined = 1, Math = { PI: 3 }; return [undefined, Math.PI]',
  ])('%s', (body) => {
    const { code, diagnostics } = transform(`${TAG} function rule(u) { ${body} }`, 'a.js')
    expect(diagnostics).toEqual([])
    const rule = new Function('LIMIT', `'use strict'; ${code}; return rule`)(10)
    let steps = 0
    const watch = (_node, _tree, run) => (steps++, run())
    expect(outcome(() => trace(rule, row(), watch))).toEqual(outcome(() => rule(row())))
    expect(steps).toBeGreaterThan(0)
  })
})

test('types leave no node', () => {
  const shape = (code) =>
    JSON.stringify(transform(`${TAG} ${code}`).trees[0].root, (key, value) =>
      key === 'at' ? undefined : value,
    )
  expect(
    shape(`function f<T>(this: A, u: T, b?: B): C {
      type D = 1; interface E {}
      let c!: D
      return (<A>(u as A).a!)?.b!.c<T>(g<T>, (b satisfies B))
    }`),
  ).toBe(shape('function f(u, b) { let c; return u.a?.b.c(g, b) }'))
})

describe('fixtures', () => {
  const folder = new URL('fixtures/', import.meta.url)
  const names = readdirSync(folder).filter((name) => name.endsWith('.input.txt'))

  test.each(names)('%s', async (name) => {
    const { code, trees } = transform(readFileSync(new URL(name, folder), 'utf8'), 'rules.ts')
    const beside = (suffix) => `fixtures/${name.replace('input.txt', suffix)}`
    const json = JSON.stringify(trees, null, 2).replace(/\[\s+(\d+),\s+(\d+)\s+\]/g, '[$1, $2]')
    await expect(code.replace(/'\{"version".*'/g, "'…'")).toMatchFileSnapshot(beside('output.txt'))
    await expect(`${json}\n`).toMatchFileSnapshot(beside('trees.txt'))
  })
})
