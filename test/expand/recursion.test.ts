import { expect, test } from 'vitest'
import { compile } from '../fuzz/predicates.js'
import { refusalOf } from '../language/where-of.js'

// Each of these takes many frames of the real stack for one level of nesting.
test.each([
  'x.active || deep(x.manager)',
  'x.active ? true : deep(x.manager)',
  '{ if (x.active) { return deep(x.manager) } return true }',
  'x.reports.some(deep)',
  '[1].some(() => x.active && [1].find(() => deep(x.manager)))',
  '{ for (const each of x.reports) if (deep(each)) return true }',
])('endless recursion is refused, even if the stack ends first: %s', (body) => {
  const { transformed } = compile(`(u) => { const deep = (x) => ${body}; return deep(u) }`)
  expect(refusalOf(transformed).code).toBe('too-complex')
})
