import { deserialize, expr, serialize } from 'prisma-expressionify'
import { expect, test } from 'vitest'

// A release that reads only format 1 asks for an upgrade at any other version. It would take a word
// that it does not know for damage.

const versionOf = (rule) => JSON.parse(serialize(rule)).version

test.each(
  Object.entries({
    operators: expr((u) => (u.age ?? 0) ** 2 > 4 && u.posts.some((p) => p.title.trim())),
    'a plain pattern': expr((u) => /^(Mr|Ms)\. /i.test(u.name)),
    'a copy of the row': expr((u) => ({ ...u }).active),
  }),
)('a rule with %s is of format 1', (_, rule) => expect(versionOf(rule)).toBe(1))

test.each(
  Object.entries({
    in: expr((u) => 'nick' in u),
    try: expr((u) => {
      try {
        return u.profile.public
      } catch {
        return true
      }
    }),
    'a newer method': expr((u) => u.createdAt.toDateString() === 'Thu Jan 01 1970'),
  }),
)('a rule with %s is of format 2', (_, rule) => {
  expect(versionOf(rule)).toBe(2)
  const row = { nick: null, profile: null, createdAt: new Date(1970, 0, 1) }
  expect(deserialize(serialize(rule))(row)).toBe(true)
})

test('errors that are caught count as work', () => {
  const nodes = [['row'], ['get', 0, 'items'], ['item', 1], ['get', 2, 'name'], ['throws', 3]]
  const rule = deserialize(JSON.stringify({ version: 2, nodes: [...nodes, ['every', 2, 4]] }))
  expect(rule({ items: [null, null] })).toBe(true)
  expect(() => rule({ items: Array(30_000).fill(null) })).toThrow(
    expect.objectContaining({ code: 'too-complex' }),
  )
})
