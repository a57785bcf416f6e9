import { and, expr, not, or } from 'prisma-expressionify'
import { expect, test } from 'vitest'
import { compile } from '../../fuzz/predicates.js'
import { refusalOf, whereOf } from '../../language/where-of.js'

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index))
const build = (source) => compile(source).transformed
const sizeOf = (source) => JSON.stringify(whereOf(build(source))).length

test.each(
  Object.entries({
    'early returns': (n) =>
      `(u) => { ${times(n, (i) => `if (u.age > ${i} && u.score < ${i}) return u.name === 'n${i}';`).join('')} return false }`,
    'early returns of true and false': (n) =>
      `(u) => { ${times(n, (i) => `if (u.name.includes('n${i}')) return ${i % 2 === 0};`).join('')} return false }`,
    ternaries: (n) =>
      `(u) => ${times(n, (i) => `u.nick === 'k${i}' ? u.score > ${i} : `).join('')} false`,
    'ternaries in the first arm': (n) =>
      `(u) => ${times(n, (i) => `u.name.includes('k${i}') ? `).join('')} u.active ${' : false'.repeat(n)}`,
    'nested ifs with returns': (n) =>
      `(u) => { ${times(n, (i) => `if (u.score > ${i}) { if (u.name === 'n${i}') return true }`).join('')} return u.active }`,
    'a flag': (n) =>
      `(u) => { let ok = false; ${times(n, (i) => `if (u.name.includes('n${i}')) ok = u.score > ${i};`).join('')} return ok }`,
  }),
)('thirty %s give less than four times the output of fifteen', (_, source) => {
  expect(sizeOf(source(30))).toBeLessThan(4 * sizeOf(source(15)))
})

test('thousands of parts, joined in a loop, take no stack', () => {
  const is = (id) => expr((u) => u.id === id)
  const anyOf = times(10_000, is).reduce((sum, part) => or(sum, part))
  expect(whereOf(anyOf)).toEqual({ id: { in: times(10_000, (id) => id) } })
  expect([anyOf({ id: 9_999 }), anyOf({ id: -1 })]).toEqual([true, false])
})

const ids = times(5_000, (id) => id)

test.each(
  Object.entries({
    some: expr((u) => ids.some((id) => id === u.id)),
    'an early return': expr((u) => {
      for (const id of ids) {
        const own = u.id
        if (own === id) return true
      }
      return false
    }),
    'a flag': expr((u) => {
      let found = false
      for (const id of ids) found = found || u.id === id
      return found
    }),
    'a flag set in a branch': expr((u) => {
      let found = false
      for (const id of ids) {
        if (u.id !== id) continue
        found = true
      }
      return found
    }),
    'a flag and a break': expr((u) => {
      let found = false
      for (const id of ids) {
        if (u.id === id) {
          found = true
          break
        }
      }
      return found
    }),
  }),
)('a loop of 5,000 turns with %s becomes one list', (_, predicate) => {
  expect(whereOf(predicate).id.in.toSorted((a, b) => a - b)).toEqual(ids)
})

test('helpers may nest a hundred deep', () => {
  const wrap = (inner) => expr((u) => inner(u) && u.active)
  const deep = times(100, () => 0).reduce(
    wrap,
    expr((u) => u.id > 1),
  )
  expect(whereOf(deep)).toEqual({ id: { gt: 1 }, active: true })
})

const isActive = expr((u) => u.active)

test.each(
  Object.entries({
    'an endless loop': expr((u) => {
      for (;;) if (ids.length === 0) return u.active
    }),
    'a value that doubles': build(
      `(u) => { let ok = u.active; ${times(60, (i) => `if (u.name.includes('${i}')) ok = !ok;`).join('')} return ok }`,
    ),
    'a sum that doubles': build(
      `(u) => { let n = u.score; ${'n = n + n;'.repeat(60)} return n > u.id }`,
    ),
    'a very long sum': expr((u) => ids.reduce((sum) => sum + u.score, 0) > 1),
    'combinators nested thousands deep': ids.reduce((sum) => and(not(sum), isActive), isActive),
  }),
)('%s is too complex', (_, predicate) => {
  expect(refusalOf(predicate).code).toBe('too-complex')
})
