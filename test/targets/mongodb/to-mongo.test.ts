import { Query } from 'mingo'
import { BSON } from 'mongodb'
import { expr, not, readSchema } from 'prisma-expressionify'
import { toMongo } from 'prisma-expressionify/mongodb'
import { describe, expect, test } from 'vitest'
import { partition } from '../../fuzz/predicates.js'
import { schemaFor } from '../../support/databases.js'

const epoch = new Date(0)
const model = readSchema(schemaFor('sqlite')).model('User')

test.each([
  [expr(() => true), {}],
  [expr(() => false), { _id: { $in: [] } }],
  [expr((u) => u.age >= 18 && u.age < 65), { age: { $gte: 18, $lt: 65 } }],
  [expr((u) => u.age < 18), { $or: [{ age: { $type: 'null' } }, { age: { $lt: 18 } }] }],
  [expr((u) => u.role === 'A' || u.role === 'B'), { role: { $in: ['A', 'B'] } }],
  [expr((u) => u.nick !== 'x'), { nick: { $ne: 'x' } }],
  [expr((u) => u.profile?.bio === '$name'), { 'profile.bio': '$name' }],
  [expr((u) => u.id === 2n ** 60n + 1n), { id: 2n ** 60n + 1n }],
  [expr((u) => u.createdAt.getTime() > 5), { createdAt: { $gt: new Date(5) } }],
  [expr((u) => u.name.startsWith('a.(b')), { name: { $regex: '^a\\.\\(b' } }],
  [expr((u) => u.name.endsWith('\0')), { name: { $regex: '\\x00$(?!\\n)' } }],
  [expr((u) => u.tags.some((tag) => tag === 'a')), { tags: 'a' }],
  [expr((u) => u.posts.some((p) => p.likes > 5)), { posts: { $elemMatch: { likes: { $gt: 5 } } } }],
  [
    expr((u) => u.posts.every((p) => p.state === 'a')),
    { posts: { $type: 'array', $not: { $elemMatch: { state: { $ne: 'a' } } } } },
  ],
])('%s', (predicate, expected) => {
  const filter = toMongo(predicate)
  expect(filter).toEqual(expected)
  expect(BSON.deserialize(BSON.serialize(filter), { useBigInt64: true })).toEqual(expected)
})

test.each([
  [expr((u) => u.active && !u.nick), { active: true, nick: { $in: [null, ''] } }],
  [expr((u) => u.posts.length > 2), { 'posts.2': { $exists: true } }],
  [
    expr((u) => u.posts.some((p) => p.title.includes('a'))),
    { posts: { $elemMatch: { title: { $regex: 'a' } } } },
  ],
])('with a model, %s', (predicate, expected) => {
  expect(toMongo(predicate, { model })).toEqual(expected)
})

describe('keeps the documents that JavaScript keeps', () => {
  const check = (values, predicate, options) => {
    const documents = [{ id: -1 }, ...values.map((x, id) => ({ id, x }))]
    const found = [predicate, not(predicate)].map((each) => {
      const query = new Query(toMongo(each, options))
      return documents.filter((document) => query.test(document)).map(({ id }) => id)
    })
    expect(found).toEqual(partition(documents, predicate))
  }
  const scalars = [null, 0, 5, '', 'a', 'ab', true, false, new Date(0)]
  const lists = [[], [null], [0], ['a'], ['ab', 5], [[0]], [{ y: 5 }]]
  const anything = [...scalars, ...lists, {}, { y: 5 }, { y: null }, { length: 2 }]

  test.each([
    expr((u) => u.x),
    expr((u) => u.x === null),
    expr((u) => u.x == null),
    expr((u) => u.x === undefined),
    expr((u) => u.x.length > 1),
    expr((u) => typeof u.x === 'string' && u.x > 'a'),
    expr((u) => typeof u.x === 'object'),
    expr((u) => Array.isArray(u.x) || u.x === 'a'),
    expr((u) => u.x instanceof Date),
    expr((u) => u.x.includes('a')),
  ])('whatever the field holds: %s', (predicate) => check(anything, predicate))

  test.each([
    expr((u) => u.x === 'a'),
    expr((u) => u.x?.y === 5),
    expr((u) => u.x?.y === undefined),
    expr((u) => u.x.some((item) => item === 'a')),
    expr((u) => u.x.every((item) => item?.y === 5)),
  ])("for a field of type 'any': %s", (predicate) => {
    check(anything, predicate, { types: { x: 'any' } })
  })

  test('for equality with a value of another type', () => {
    check(
      scalars,
      expr((u) => u.x !== 'a' && u.x),
    )
  })

  test.each([
    expr((u) => u.x.every((n) => n > 0)),
    expr((u) => u.x.some((n) => n > 1 && n < 5)),
    expr((u) => u.x.some((n) => n < 1)),
    expr((u) => u.x.includes(null)),
    expr((u) => u.x.includes(5) && u.x[0] === 1),
    expr((u) => u.x.reduce((sum, n) => sum + n, 0) > 5),
  ])('in a list of numbers: %s', (predicate) =>
    check([null, [], [null], [1, 5], [3], [5, null]], predicate),
  )

  test('where a callback throws before or after it finds its item', () => {
    const [good, bad] = [{ title: 'a' }, { title: null }]
    check(
      [[good, bad], [bad, good], [bad], [{}], []],
      expr((u) => u.x.some((p) => p.title.startsWith('a'))),
    )
  })

  test('for two fields', () => {
    const pairs = [[1, 2], [2, 1], [null, 1], ['a', 'b'], [new Date(2), new Date(1)], [1]]
    check(
      pairs.map(([a, b]) => (b === undefined ? { a } : { a, b })),
      expr((u) => u.x.a < u.x.b),
    )
  })

  const texts = ['a.c', 'abc', 'a\n', 'a', '[a]', '\\', '^$', 'K', '\u212A', 'İ', 'É', '😀', '𐐀']
  test.each([...texts, 'k', 'i', 'é', '𐐨'])('for the text %j', (text) => {
    check(
      texts,
      expr((u) => u.x.endsWith(text)),
    )
    check(
      texts,
      expr((u) => u.x.toLowerCase().startsWith(text)),
    )
    check(
      texts,
      expr((u) => u.x.toLowerCase() === text || u.x.length === 2),
    )
  })
})

test.each([
  [expr((u) => u.name.trim() === 'a'), 'unsupported-by-store', 'trim'],
  [expr((u) => u._id.toHexString() === 'a'), 'unsupported-by-store', 'toHexString()'],
  [expr((u) => u.a * u.b === 5n), 'unsupported-by-store', 'bigint'],
  [expr((u) => u.total.gt(5)), 'unsupported-by-store', 'gt()'],
  [expr((u) => u['a.b'] === 1), 'unsupported-by-store', '"a.b"'],
  [expr((u) => u.$where === 'a'), 'unsupported-by-store', '"$where"'],
  [expr((u) => u.name === '\ud800'), 'unsupported-by-store', 'surrogate'],
  [expr((u) => u.name < '😀'), 'unsupported-by-store', 'order of text'],
  [expr((u) => u._id.toString() === 'a'), 'unknown-type', '_id'],
  [expr((u) => new Date(u.day) > new Date(0)), 'unknown-type', 'day'],
  [expr((u) => u.createdAt === epoch), 'identity-comparison', 'getTime'],
  [(u) => u.age > 1, 'not-transformed', 'tree'],
])('refuses %s', (predicate, code, words) => {
  const message = expect.stringContaining(words)
  expect(() => toMongo(predicate)).toThrow(expect.objectContaining({ code, message }))
})

test('with a model, refuses an unknown field', () => {
  expect(() => toMongo((u) => u.nmae === 'a', { model })).toThrow('Did you mean name?')
})

test.each([null, { type: {} }, { types: { a: 'text' } }, { model: 'User' }])(
  'refuses the options %j',
  (options) => {
    expect(() => toMongo((u) => u.a, options)).toThrow(
      expect.objectContaining({ code: 'invalid-argument' }),
    )
  },
)
