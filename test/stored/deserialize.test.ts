import { deserialize, expr, readSchema, serialize, toWhere } from 'prisma-expressionify'
import { describe, expect, test } from 'vitest'
import { schemaFor } from '../support/databases.js'

const rule = (...nodes) => JSON.stringify({ version: 1, nodes: [['row'], ...nodes] })
const refusal = (code, words = '') =>
  expect.objectContaining({
    name: 'ExpressionifyError',
    code,
    message: expect.stringContaining(words),
  })
const adult = rule(['get', 0, 'age'], 18, ['>=', 1, 2])

/** Nodes that follow `start`, each made from the number of the one before it. */
function repeated(start, count, next) {
  const nodes = [...start]
  for (let turn = 0; turn < count; turn++) nodes.push(...next(nodes.length))
  return JSON.stringify({ version: 1, nodes: [['row'], ...nodes] })
}

test('a byte-order mark and reformatting make no difference', () => {
  const { version, nodes } = JSON.parse(adult)
  const pretty = JSON.stringify({ nodes, version }, null, '\t').replaceAll('\n', '\r\n')
  const read = deserialize(`\uFEFF${pretty}\r\n`)
  expect([17, 18].map((age) => read({ age }))).toEqual([false, true])
})

test.each(['2026-01-02T00:00:00Z', '2026-01-02T05:30:00.0+05:30'])('reads the date %s', (text) => {
  const read = deserialize(rule(['get', 0, 'at'], ['date', text], ['>=', 1, 2]))
  expect([-1, 0].map((ms) => read({ at: new Date(Date.UTC(2026, 0, 2) + ms) }))).toEqual([
    false,
    true,
  ])
})

test('every truncation is refused', () => {
  for (let end = 0; end < adult.length; end++) {
    expect(() => deserialize(adult.slice(0, end))).toThrow(refusal('invalid-rule', 'cut short'))
  }
})

test('a newer version asks for an upgrade', () => {
  expect(() => deserialize('{"version":3,"graph":{}}')).toThrow(
    refusal('unsupported-version', 'Upgrade'),
  )
})

test.each(
  [
    'null',
    '[]',
    '{"version":"1","nodes":[true]}',
    '{"version":1,"nodes":[]}',
    '{"version":1,"nodes":[true],"__proto__":{}}',
    JSON.stringify(adult),
    rule({ kind: 'value' }),
    rule([]),
    rule(['eval', 0]),
    rule([['!'], 0]),
    rule([{ toString: 1 }, 0]),
    rule(['constructor', 0]),
    rule(['row']),
    rule(['!', 1]),
    rule(['!', -1]),
    rule(['!', 0.5]),
    rule(['!', 'length']),
    rule(['!', 0, 0]),
    rule(['get', 0, ['a']]),
    rule(['among', 0, 0]),
    rule(['some', 0, 0]),
    rule(['item', 0], ['reduce', 1, 1]),
    rule(['item', 0], ['reduce', 1, 1, 1]),
    rule(['item', 0]),
    rule(['item', 0], ['some', 1, 1], ['&&', 2, 1]),
    rule(['bigint', '0x10']),
    rule(['bigint', '9'.repeat(1001)]),
    rule(['decimal', '1e999999999']),
    rule(['date', '2026-02-31T00:00:00.000Z']),
    rule(['date', '2026-01-01T00:00:00']),
    rule(['date', '2026-01-01T99:00:00Z']),
    rule(['number', '5']),
    rule(['list', ['list']]),
    `{"version":1,"nodes":[${'['.repeat(100_000)}${']'.repeat(100_000)}]}`,
  ].map((json) => [json.slice(0, 90), json]),
)('%s is malformed', (_, json) => {
  expect(() => deserialize(json)).toThrow(refusal('invalid-rule'))
})

test.each([
  [undefined, {}],
  [JSON.parse(adult), {}],
  [adult, null],
  [adult, ['age']],
  [adult, { allow: 'age' }],
  [adult, { allow: undefined }],
  [adult, { alow: ['age'] }],
])('refuses the arguments %j, %j', (json, options) => {
  expect(() => deserialize(json, options)).toThrow(refusal('invalid-argument'))
})

describe('cannot reach code', () => {
  test.each([
    ...['__proto__', 'constructor', 'prototype', '__lookupGetter__'].map((name) => [
      ['get', 0, name],
    ]),
    [['get?', 0, 'constructor']],
    [['call', 0, 'delete']],
    [['call', 0, 'constructor']],
    ['(a+)+$', ['call', 0, 'match', 1]],
    [['test', 0, '(a+)+\\1$', '']],
    ['b', ['replace', 0, '(a+)+$', '', 1]],
    [['split', 0, '(a+)+$', '']],
    ['a', "$'", ['call', 0, 'replaceAll', 1, 2]],
    ['a', ['call', 0, 'replaceAll', 1, 0]],
    [['call', 0, 'join', 0]],
    [['test', 0, 'a)(a+', '']],
    [['match', 0, 'a', 'y']],
    ['a', ['in', 1, 0]],
    [['instanceof', 0, 0]],
    [
      ['bigint', '9'],
      ['**', 1, 1],
    ],
    [
      ['bigint', '-9'],
      ['>>', 1, 1],
    ],
  ])('%j %j', (...nodes) => {
    expect(() => deserialize(rule(...nodes))).toThrow(refusal('unsupported-operation'))
  })

  test('a method of the row is not handed out, even as text', () => {
    class Account {
      close() {
        return 'hidden'
      }
    }
    const read = deserialize(rule(['get', 0, 'close'], ['String', 1], ['test', 2, 'hidden', '']))
    expect(read(new Account())).toBe(false)
  })
})

describe('limits', () => {
  const name = [['get', 0, 'name']]
  const nested = (depth) => {
    const items = Array.from({ length: depth }, () => ['item', 1])
    const loops = items.map((_, level) => ['some', depth + 1 - level, depth + 2 + level])
    return rule(['get', 0, 'list'], ...items, false, ...loops)
  }

  test.each([
    ['characters', rule('a'.repeat(1_000_000))],
    ['nodes', repeated([], 50_000, () => [1])],
    ['levels of nesting', repeated([], 501, (last) => [['!', last]])],
    ['size of a computed value', repeated(name, 40, (last) => [['+', last, last]])],
    ['size of a computed value', repeated(name, 40, (last) => [['call', last, 'concat', last]])],
    ['size of a computed value', repeated([['bigint', '9']], 40, (last) => [['*', last, last]])],
    [
      'size of a computed value',
      repeated([2, ['bigint', '9']], 40, (last) => [
        ['call', last, 'toString', 1],
        ['BigInt', last + 1],
      ]),
    ],
    [
      'size of a computed value',
      repeated([['get', 0, 'list']], 9, (last) => [
        ['item', last],
        ['flatMap', last + 1, 1],
      ]),
    ],
    ['steps for a row', nested(7)],
    [
      'steps for a row',
      rule(
        ['list', ...Array(2000).fill(0)],
        ['item', 1],
        ['item', 1],
        ['some', 3, 3],
        ['some', 2, 4],
      ),
    ],
    [
      'steps for a row',
      rule('a'.repeat(90_000), `b${'a'.repeat(40_000)}`, ['call', 1, 'includes', 2]),
    ],
    ['size of a computed value', repeated(name, 40, (last) => [['call', last, 'join']])],
    [
      'size of a computed value',
      repeated(['a', 'aa'], 40, (last) => [['call', last, 'replaceAll', 1, 2]]),
    ],
    ['work on patterns', repeated([], 30, (last) => [['test', 0, `^.{${2400 - last}}$`, '']])],
    ['characters of patterns', repeated([], 3, () => [['test', 0, 'a'.repeat(900), '']])],
  ])('on %s', (what, json) => {
    expect(() => deserialize(json)).toThrow(refusal('too-complex', what))
  })

  test('a total cannot double', () => {
    const json = rule(
      ['get', 0, 'list'],
      ['item', 1],
      'a',
      ['total', 3],
      ['+', 4, 4],
      ['reduce', 2, 4, 5],
    )
    expect(() => deserialize(json)).toThrow(refusal('unsupported-operation', 'not a sum'))
  })

  test('nested callbacks stop on a row with a long list', () => {
    const read = deserialize(nested(4))
    expect(read({ list: [1, 2, 3] })).toBe(false)
    expect(() => read({ list: Array(10_000).fill(1) })).toThrow(refusal('too-complex', 'one row'))
  })

  test.each([
    [
      150,
      (last, test) => [
        ['+', last, 2],
        ['*', last, 2],
        ['if', test, last + 3, last + 4],
      ],
    ],
    [12_000, (last, test) => [['if', test, test - 1, last]]],
  ])('%i choices that are cheap in memory are too many for a query', (count, choose) => {
    const start = [['get', 0, 'age'], 2, ['get', 0, 'score']]
    const { nodes } = JSON.parse(
      repeated(start, count, (last) => [last, ['===', 1, last + 1], ...choose(last, last + 2)]),
    )
    const read = deserialize(
      JSON.stringify({ version: 1, nodes: [...nodes, ['>', nodes.length - 1, 2]] }),
    )
    expect(read({ age: 0, score: 5 })).toBe(true)
    expect(() => toWhere(readSchema(schemaFor('sqlite')).model('User'), read)).toThrow(
      refusal('too-complex'),
    )
  })

  test('the deepest rule that is accepted runs', () => {
    expect(deserialize(repeated([], 500, (last) => [['!', last]]))({})).toBe(true)
  })
})

describe('allow', () => {
  const allow = ['name', 'tags', 'manager', 'posts.title', 'posts.likes', 'profile.bio']
  const open = (predicate) => deserialize(serialize(predicate), { allow })
  const user = {
    name: 'Ada',
    tags: ['a'],
    manager: null,
    posts: [{ title: 'T', likes: 2 }],
    profile: { bio: 'B', length: 3 },
  }

  test.each([
    expr((u) => u.name.toLowerCase().length === 3 && u.name[0] === 'A'),
    expr((u) => u.tags.includes('a') && u.tags.some((tag) => tag.length === 1)),
    expr((u) => u.manager === null && u.profile != null && u.profile?.bio),
    expr((u) => u.posts.length === 1 && u.posts.filter((p) => p.likes).length === 1),
    expr((u) => u.posts.find((p) => p.likes > 1)?.title === 'T'),
    expr((u) => u.posts.map((p) => p.title).includes('T')),
    expr((u) => u.posts.reduce((sum, p) => sum + p.likes, 0) === 2),
  ])('accepts %s', (predicate) => {
    expect(open(predicate)(user)).toBe(true)
  })

  test.each([
    [expr((u) => u.password === 'a'), '"password"'],
    [expr((u) => u.length > 1), '"length"'],
    [expr((u) => u.title), '"title"'],
    [expr((u) => u['posts.title']), '"posts.title"'],
    [expr((u) => u.manager.name), '"manager.name"'],
    [expr((u) => u.posts.some((p) => p.length > 1)), '"posts.length"'],
    [expr((u) => u.posts.some((p) => p.author.name)), '"posts.author"'],
    [expr((u) => (u.name ? u.profile : u).bio), '"bio"'],
    [expr((u) => (u.manager ?? u).name), '"manager.name"'],
    [expr((u) => (u.name && u).password), 'password"'],
    [expr((u) => u.posts.filter((p) => p.title).some((p) => p.draft)), '"posts.draft"'],
    [expr((u) => u.posts.find((p) => p.title).draft), '"posts.draft"'],
    [expr((u) => u.posts.map(() => u).some((x) => x.title)), '"title"'],
    [expr((u) => u.tags.flatMap(() => u.posts).some((x) => x.draft)), '"posts.draft"'],
    [expr((u) => u.tags.slice(0).some((tag) => tag.owner)), '"tags.owner"'],
    [expr((u) => u.tags.reduce(() => u, 0).password), 'all of the row'],
    [expr((u) => u.tags.concat(u).length), 'all of the row'],
    [expr((u) => u.valueOf().password), 'all of the row'],
    [expr((u) => `${u}`.includes('a')), 'all of the row'],
    [expr((u) => u.profile + '' > 'a'), 'all of profile'],
    [expr((u) => u.profile == 'a'), 'all of profile'],
    [expr((u) => /a/.test(u.posts)), 'all of posts'],
  ])('refuses %s', (predicate, words) => {
    expect(() => open(predicate)).toThrow(refusal('forbidden-field', words))
  })

  test('a field called length is not read in place of a count', () => {
    expect(() => open(expr((u) => u.profile.length === 3))(user)).toThrow('throws for this row')
  })

  test('an empty list allows nothing', () => {
    expect(() => deserialize(adult, { allow: [] })).toThrow(refusal('forbidden-field', '"age"'))
  })
})
