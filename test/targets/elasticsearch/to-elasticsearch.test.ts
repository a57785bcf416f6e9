import { expr, not } from 'prisma-expressionify'
import { toElasticsearch } from 'prisma-expressionify/elasticsearch'
import { expect, test } from 'vitest'
import { partition } from '../../fuzz/predicates.js'
import { matches } from './search.js'

const none = (...queries) => ({ bool: { must_not: queries } })
const nested = (path, query) => ({ nested: { path, query } })
const types = { active: 'boolean', bio: 'string', tags: 'string[]', posts: 'object[]' }

test.each([
  [expr(() => true), { match_all: {} }],
  [expr(() => false), { match_none: {} }],
  [expr((u) => u.active), { term: { active: true } }],
  [expr((u) => u.age >= 18 && u.age < 65), { range: { age: { gte: 18, lt: 65 } } }],
  [expr((u) => ['A', 'B'].includes(u.role)), { terms: { role: ['A', 'B'] } }],
  [expr((u) => u.nick !== 'x'), none({ term: { nick: 'x' } })],
  [expr((u) => u.nick === null), none({ exists: { field: 'nick' } })],
  [expr((u) => u.nick !== undefined), { exists: { field: 'nick' } }],
  [expr((u) => u.id === 2n ** 60n), { term: { id: '1152921504606846976' } }],
  [expr((u) => u.at > new Date(0)), { range: { at: { gt: '1970-01-01T00:00:00.000Z' } } }],
  [expr((u) => u.name.startsWith('a*')), { prefix: { name: { value: 'a*' } } }],
  [expr((u) => u.bio.includes('*?\\')), { wildcard: { bio: { value: '*\\*\\?\\\\*' } } }],
  [
    expr((u) => /^ada$/i.test(u.name)),
    { term: { name: { value: 'ada', case_insensitive: true } } },
  ],
  [expr((u) => u.tags.includes('a')), { term: { tags: 'a' } }],
  [expr((u) => u.posts.length === 0), none(nested('posts', { match_all: {} }))],
  [
    expr((u) => u.a === 1 || u.b === 2),
    { bool: { should: [{ term: { a: 1 } }, { term: { b: 2 } }], minimum_should_match: 1 } },
  ],
  [
    expr((u) => u.posts.every((p) => p.tags.some((tag) => tag.name === 'a'))),
    none(nested('posts', none(nested('posts.tags', { term: { 'posts.tags.name': 'a' } })))),
  ],
])('%s', (predicate, expected) => {
  expect(toElasticsearch(predicate, { types })).toEqual(expected)
})

test('maps names, also below a renamed list', () => {
  const rule = expr((u) => u.name === 'a' && u.posts.some((p) => p.title === 'b'))
  const fields = { name: 'name.keyword', posts: 'articles' }
  const filter = [
    { term: { 'name.keyword': 'a' } },
    nested('articles', { term: { 'articles.title': 'b' } }),
  ]
  expect(toElasticsearch(rule, { fields })).toEqual({ bool: { filter } })
  expect(toElasticsearch(rule, { fields: (path) => fields[path] })).toEqual({ bool: { filter } })
})

test('converts values', () => {
  const convert = (value, path) => (path === 'at' ? value.getTime() : undefined)
  expect(toElasticsearch((u) => u.at >= new Date(5) && u.n === 1, { convert })).toEqual({
    bool: { filter: [{ range: { at: { gte: 5 } } }, { term: { n: 1 } }] },
  })
})

test('a field with no value is null, unless absent says otherwise', () => {
  const isMinor = expr((u) => u.age < 18)
  expect(matches(toElasticsearch(isMinor), {})).toBe(true)
  expect(toElasticsearch(isMinor, { absent: 'undefined' })).toEqual({ range: { age: { lt: 18 } } })
})

test('splits a list that is too long for one terms query', () => {
  const ids = Array.from({ length: 70_000 }, (_, index) => index)
  const { should } = toElasticsearch((u) => ids.includes(u.id)).bool
  expect(should.map(({ terms }) => terms.id.length)).toEqual([65_536, 4464])
})

function check(values, predicate) {
  const documents = values.map((x, id) => ({ id, x }))
  const found = [predicate, not(predicate)].map((each) => {
    const query = toElasticsearch(each)
    return documents.filter((document) => matches(query, document)).map(({ id }) => id)
  })
  expect(found).toEqual(partition(documents, predicate))
}

test.each(['k', 'i', 'é', '*', 'a?', '\\'])('searches for %j as JavaScript does', (text) => {
  const texts = [null, 'K', '\u212A', 'İ', 'I', 'É', 'e', '*', 'ab', 'A?', '\\']
  check(
    texts,
    expr((u) => u.x.toLowerCase().includes(text)),
  )
  check(
    texts,
    expr((u) => u.x.toLowerCase() === text),
  )
})

test.each([
  expr((u) => u.x.some((n) => n > 1 && n < 5)),
  expr((u) => u.x.every((n) => n === 1 || n === 5)),
  expr((u) => u.x.every((n) => n > 1)),
])('tests each value of a plain list on its own: %s', (predicate) => {
  check([[], [1, 5], [3], [1, 3], [9]], predicate)
})

test.each([
  [expr((u) => u.active), 'unknown-type', 'active'],
  [expr((u) => u.tags.includes('a')), 'unknown-type', 'tags'],
  [expr((u) => u.posts.length > 1), 'unknown-type', 'posts'],
  [expr((u) => (u.posts.length, true)), 'unknown-type', 'posts'],
  [expr((u) => u.a * u.b > 1), 'unsupported-by-store', 'calculation'],
  [
    expr((u) => (u.a === null && u.b > 1) || u.a === undefined),
    'unsupported-by-store',
    'null or missing',
  ],
  [expr((u) => u.tags?.every((tag) => tag > 1)), 'unsupported-by-store', 'empty or missing'],
  [
    expr((u) => u.tags.some((tag) => tag.startsWith('a') && tag.endsWith('b'))),
    'unsupported-by-store',
    'one value',
  ],
  [
    expr((u) => u.posts.some((p) => p.a > 1) && u.posts[0].a > 1),
    'unsupported-by-store',
    'position',
  ],
])('refuses %s', (predicate, code, words) => {
  const message = expect.stringContaining(words)
  expect(() => toElasticsearch(predicate)).toThrow(expect.objectContaining({ code, message }))
})

test('refuses a callback whose result depends on the order of items', () => {
  const options = { types: { 'posts.title': 'string?' } }
  expect(() =>
    toElasticsearch((u) => u.posts.some((p) => p.title.startsWith('a')), options),
  ).toThrow(expect.objectContaining({ code: 'order-dependent' }))
})

test.each([{ absent: null }, { fields: 'name' }, { convert: {} }, { field: {} }])(
  'refuses the options %j',
  (options) => {
    expect(() => toElasticsearch((u) => u.a > 1, options)).toThrow(
      expect.objectContaining({ code: 'invalid-argument' }),
    )
  },
)
