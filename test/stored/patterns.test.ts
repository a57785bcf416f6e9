import { deserialize, expr, serialize } from 'prisma-expressionify'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { Unreadable } from '../../runtime/ir/pattern/parse.js'
import { passes, readPattern } from '../../runtime/ir/pattern/pattern.js'
import { chooser } from '../fuzz/chooser.js'
import { pattern } from '../fuzz/patterns.js'
import { TEXTS } from '../fuzz/values.js'
import { whereOf } from '../language/where-of.js'

const rule = (...nodes) => deserialize(JSON.stringify({ version: 1, nodes: [['row'], ...nodes] }))
const trap = `${'a'.repeat(200)}!`

// JavaScript's own engine would take longer than the age of the universe on each of these.
test.each(['test', 'match'])('%s does not backtrack on a row or on a constant', (operation) => {
  const onRow = rule(['get', 0, 'name'], [operation, 1, '^(a+)+$', ''])
  expect([trap, 'aaa'].map((name) => onRow({ name }))).toEqual([false, true])
  const onConstant = rule(trap, [operation, 1, '^(a+)+$', ''], ['get', 0, 'active'], ['||', 2, 3])
  expect(whereOf(onConstant)).toEqual({ active: true })
})

test('a long text counts against the steps for one row', () => {
  const wide = rule(['get', 0, 'name'], ['test', 1, 'a.{500}b', ''])
  expect(() => wide({ name: 'a'.repeat(50_000) })).toThrow('steps for one row')
})

test('the parts of a match are refused, unless the pattern is plain text', () => {
  const stored = (predicate) => deserialize(serialize(predicate))({ name: 'a1' })
  expect(stored(expr((u) => u.name.match(/a/)[0] === 'a'))).toBe(true)
  expect(() => stored(expr((u) => u.name.match(/\d+/)[0] === '1'))).toThrow('parts of this match')
})

test('generated patterns match in one pass what JavaScript matches', () => {
  const tape = fc.array(fc.noBias(fc.nat(55_439)), { minLength: 200, maxLength: 200 })
  const numRuns = Number(process.env.FUZZ_RUNS ?? 150)
  const texts = [...TEXTS, '\ud83d', 'a\ude00', 'ſK', 'a\r\nb']
  const agrees = (numbers) => {
    const regexp = new Function(`return ${pattern(chooser(numbers, {})).replace(/[gy]$/, '')}`)()
    const reading = readPattern(regexp.source, regexp.flags)
    fc.pre(!(reading instanceof Unreadable))
    const found = texts.filter((text) => passes(reading, text, () => {}))
    expect(found, `${regexp}`).toEqual(texts.filter((text) => regexp.test(text)))
  }
  fc.assert(fc.property(tape, agrees), { seed: 1, numRuns, endOnFailure: true })
})
