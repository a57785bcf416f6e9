// Each fixture was written by the first release of its format. Every later release must open it as it is.
import { readFileSync } from 'node:fs'
import { deserialize, serialize, treeOf } from 'prisma-expressionify'
import { describe, expect, test } from 'vitest'
import { Prisma } from '../../prisma/generated/sqlite/client.js'
import { BUILTINS, ITERATIONS, PAIRWISE } from '../../runtime/ir/condition.js'
import { evaluate } from '../../runtime/stored/evaluate.js'
import { METHODS } from '../../runtime/normalize/types/methods.js'
import { expand } from '../../runtime/expand/expand.js'
import { partition } from '../fuzz/predicates.js'
import * as compiled from './fixtures/trees-v1.js'
import * as compiledV2 from './fixtures/trees-v2.js'

const read = (path) => readFileSync(new URL(path, import.meta.url), 'utf8')

const post = { published: true, likes: 5, tags: ['a'] }
const users = [
  ['Ada', 40, 3, 'USER', null, { bio: 'Hi' }, [post]],
  ['Bob', 17, 9.5, 'EDITOR', 'x', null, [{ published: false, likes: 0, tags: [] }]],
  ['Cy', null, 3, 'ADMIN', null, null, []],
  ['Di', 30, 7, 'EDITOR', 'z', { bio: 'Hello' }, [post, post]],
  ['Ed', 12, 4, 'USER', 'z', { bio: '' }, []],
  ['', 65, 0, 'USER', null, { bio: '' }, []],
].map(([name, age, score, role, nick, profile, posts], id) => {
  return { id, name, age, score, role, nick, profile, posts, createdAt: new Date(id * 1000) }
})

/** The operations that came with format 2. */
const LATER = [
  ...'Math.sqrt Math.sign Math.pow split replace replaceAll has throws best'.split(' '),
  ...['[...]', 'Math.min(...)', 'Math.max(...)', 'new Set', ...PAIRWISE],
]

describe('stored rules', () => {
  const fixtures = JSON.parse(read('./fixtures/rules-v1.json'))

  const fixturesV2 = JSON.parse(read('./fixtures/rules-v2.json'))
  const heads = (node) => (Array.isArray(node) ? [node[0], ...node.flatMap(heads)] : [])
  const operationsIn = (rules) => new Set(rules.flatMap(({ rule }) => rule.nodes.flatMap(heads)))

  test.each([...fixtures, ...fixturesV2])('$source', ({ source, rule }) => {
    const expected = partition(users, new Function('Decimal', `return ${source}`)(Prisma.Decimal))
    expect(expected[0]).not.toEqual([])
    expect(partition(users, deserialize(JSON.stringify(rule)))).toEqual(expected)
  })

  test('cover every operation, and the manual lists each', () => {
    const used = operationsIn(fixtures)
    expect(fixturesV2.map(({ rule }) => rule.version)).toEqual(fixturesV2.map(() => 2))
    expect(LATER.filter((name) => !operationsIn(fixturesV2).has(name))).toEqual([])
    const all = [
      ...'undefined number bigint date decimal list inherited row item total get get?'.split(' '),
      ...'! - + ~ typeof void === !== == != < <= > >= * / % ** & | ^ << >> >>> && || ??'.split(' '),
      ...'isDate if among test match call after throw'.split(' '),
      ...BUILTINS.filter((name) => !LATER.includes(name)),
      ...ITERATIONS,
    ]
    expect(all.filter((name) => !used.has(name))).toEqual([])
    const manual = read('../../docs/stored-rules.md').replaceAll('\\|', '|')
    const isListed = (name) => manual.includes(`\`${name}\``) || manual.includes(`["${name}"`)
    expect([...all, ...LATER, ...METHODS].filter((name) => !isListed(name))).toEqual([])
  })
})

describe('compiled trees', () => {
  const { policy, unsupported, ...predicates } = compiled

  test.each(Object.entries({ ...predicates, ...compiledV2 }))('%s', (_, predicate) => {
    const expected = partition(users, predicate)
    expect(expected.flat().length).toBeGreaterThan(expected[0].length)
    expect(expected[0]).not.toEqual([])
    const condition = expand(predicate)
    expect(partition(users, (user) => evaluate(condition, user))).toEqual(expected)
  })

  test('a function that could not be lowered is refused', () => {
    expect(() => serialize(unsupported)).toThrow(
      expect.objectContaining({ code: 'unsupported-syntax' }),
    )
  })

  test('cover every kind of node, and the manual lists each', () => {
    const trees = [...Object.values(predicates), policy.allows, unsupported].map(treeOf)
    const kindsIn = (text) => [...text.matchAll(/kind"?: ?['"]([a-z-]+)/g)].map(([, kind]) => kind)
    const used = new Set(kindsIn(JSON.stringify(trees)))
    const all = new Set([...kindsIn(read('../../runtime/ir/tree.ts')), 'continue'])
    // `try` came with format 2.
    expect(kindsIn(JSON.stringify(treeOf(compiledV2.caught)))).toContain('try')
    expect(treeOf(compiledV2.caught).version).toBe(2)
    expect([...used, 'try'].sort()).toEqual([...all].sort())
    const manual = read('../../docs/how-it-works.md')
    expect([...all].filter((kind) => !manual.includes(`\`${kind}\``))).toEqual([])
  })
})
