import { and, expr, not, or, serialize } from 'prisma-expressionify'
import { expect, test } from 'vitest'
import { refusalOf, whereOf } from './where-of.js'

function loyaltyScore(user) {
  return user.score
}

/** @expressionify */
function isVip(user) {
  return loyaltyScore(user) > 100
}

/** @expressionify */
function hasAdminAbove(user) {
  return user.role === 'ADMIN' || (user.manager !== null && hasAdminAbove(user.manager))
}

/** @expressionify */
function isRecent(post, since = new Date(0)) {
  return post.createdAt > since
}

function swallow(action) {
  try {
    return action()
  } catch {
    return true
  }
}

const moveOn = (date) => void date.setFullYear(2000)
const knownIds = () => [1]
const day = new Date(0)

test('an untagged call names the function, its caller and the place', () => {
  const error = refusalOf(expr((u) => u.active && isVip(u)))
  expect(error).toMatchObject({ code: 'untagged-call', helper: 'isVip', line: 11, column: 10 })
  expect(error.file).toBe('test/language/refusals.test.ts')
  expect(error.message).toContain(
    'return loyaltyScore(user) > 100\n           ~~~~~~~~~~~~~~~~~~\n',
  )
  expect(error.hint).toContain('above loyaltyScore')
})

const everyA = /a/g

/** @expressionify */
function popsTwice(u) {
  const parts = u.name.split('.')
  return parts.pop() === parts.pop()
}

test.each([
  ['not-transformed', 'tspc', loyaltyScore],
  [
    'not-transformed',
    'loyaltyScore()',
    and(
      expr((u) => u.active),
      loyaltyScore,
    ),
  ],
  ['untagged-call', 'loyaltyScore', expr((u) => u.reports.some(loyaltyScore))],
  ['untagged-call', 'loyaltyScore', expr((u) => loyaltyScore({ score: u.score }) > 1)],
  [
    'untagged-call',
    'loyaltyScore',
    expr((u) => {
      const card = { score: 0 }
      if (u.active) card.score = 2
      return loyaltyScore(card) > 1
    }),
  ],
  [
    'untagged-call',
    'loyaltyScore',
    expr((u) => loyaltyScore({ score: 0, ...(u.active && { score: 2 }) }) > 1),
  ],
  ['untagged-call', 'swallow', expr((u) => swallow(() => u.active))],
  ['untagged-call', 'stringify', expr((u) => JSON.stringify([u.name]) === '[]')],
  ['not-transformed', 'bind()', isVip.bind(null)],
  ['untagged-call', 'new Set()', expr((u) => new Set([u.id]).size)],
  ['untagged-call', 'Object.is()', expr((u) => Object.is(u.id, 1))],
  ['untagged-call', 'in a Map', expr((u) => ({ a: (x) => x.active })[u.name]?.(u))],
  ['row-recursion', 'hasAdminAbove()', hasAdminAbove],
  ['unknown-field', 'Did you mean email?', expr((u) => u.emial === 'a')],
  ['unknown-field', 'Did you mean title?', expr((u) => u.posts.some((p) => p.titel))],
  ['identity-comparison', 'getTime()', expr((u) => u.createdAt === day)],
  ['identity-comparison', 'getTime()', expr((u) => [day].includes(u.createdAt))],
  ['identity-comparison', 'equals()', expr((u) => u.orders.some((o) => o.total === o.total))],
  ['identity-comparison', 'such as the id', expr((u) => u.posts.some((p) => p.author === u))],
  ['mixed-types', 'typeof', expr((u) => u.settings.level > 5)],
  ['mixed-types', 'one type', expr((u) => u.name > 5)],
  ['order-dependent', 'index', expr((u) => u.posts.some((p, i) => i > 0))],
  ['order-dependent', 'index', expr((u) => u.posts.some(isRecent))],
  ['order-dependent', 'position', expr((u) => u.posts[0].published)],
  ['order-dependent', 'some()', expr((u) => u.posts.find((p) => p.published)?.likes > 1)],
  ['order-dependent', '?.', expr((u) => u.posts.some((p) => p.content.includes('a')))],
  ['unsupported-operation', 'backreference', expr((u) => /(a)\1/.test(u.name))],
  ['unsupported-operation', 'lookbehind', expr((u) => /(?<!a)b/.test(u.name))],
  ['unsupported-operation', 'lookahead', expr((u) => /a(?=b)/.test(u.name))],
  ['unsupported-operation', 'counts', expr((u) => /^(a{99}){99}$/.test(u.name))],
  ['unsupported-operation', 'flag', expr((u) => everyA.test(u.name))],
  ['unsupported-operation', 'split()', expr((u) => u.name.split(/\s*,/).length > 1)],
  ['unsupported-operation', 'split()', expr((u) => u.name.split(/(,)/)[1] === ',')],
  ['unsupported-operation', 'split()', expr((u) => u.name.split(',').some((it) => it))],
  ['unsupported-operation', 'pop()', popsTwice],
  ['unsupported-operation', 'replace()', expr((u) => u.name.replace(/a|b/, '') === '')],
  ['unsupported-operation', 'replace()', expr((u) => u.name.replace(/\W/g, '-') === '')],
  ['unsupported-operation', '$`', expr((u) => u.name.replace('a', '$`') === '')],
  ['unsupported-operation', '**', expr((u) => u.score ** 3 > 2)],
  ['needs-sql', 'compute', expr((u) => /^\w+$/.test(u.name))],
  ['unsupported-operation', 'padStart', expr((u) => u.name.padStart(3) === 'a')],
  ['unsupported-operation', 'getUTC', expr((u) => new Date(+u.createdAt + 1).getHours() > 8)],
  ['needs-sql', 'u.posts', expr((u) => u.posts.length > 2)],
  ['needs-sql', 'u.age * u.score', expr((u) => u.active && u.age * u.score > 2)],
])('%s, mentioning %s', (code, words, predicate) => {
  const error = refusalOf(predicate)
  expect(error.code).toBe(code)
  expect(error.message).toContain(words)
})

test.each(
  Object.entries({
    'in a branch': expr((u) => {
      const cutoff = new Date(0)
      if (u.active) cutoff.setFullYear(2000)
      return u.createdAt > cutoff
    }),
    'by an untagged function': expr((u) => {
      const { range } = { range: { start: new Date(0) } }
      if (u.active) moveOn(range.start)
      return u.createdAt > range.start
    }),
    'after a row chose it': expr((u) => {
      const early = new Date(0)
      const cutoff = u.active ? early : day
      moveOn(early)
      return u.createdAt > cutoff
    }),
    'by pop': expr((u) => {
      const ids = [1, 2]
      if (u.active) ids.pop()
      return ids.includes(u.id)
    }),
    'to a list that outside code holds': expr((u) => {
      const ids = knownIds()
      if (u.active) ids.push(2)
      return ids.includes(u.id)
    }),
    'to a list that reads itself': expr((u) => {
      const seen = []
      for (const post of u.posts) if (!seen.includes(post.views)) seen.push(post.views)
      return seen.length > 1
    }),
    'to the order of keys': expr((u) => {
      const errors = {}
      if (u.active) errors.a = 1
      errors.b = 2
      errors.a = 1
      return Object.keys(errors)[0] === 'a'
    }),
    'to a list whose items are compared with each other': expr((u) => {
      const views = []
      for (const post of u.posts) views.push(post.views)
      return views.some((a) => views.some((b) => a < b))
    }),
    'in a branch that no row takes': expr((u) => {
      const ids = [1]
      if (u.role === 'OWNER') ids[0] = 2
      return ids.includes(u.id)
    }),
    'for each item of a relation': expr((u) => {
      let likes = 0
      return u.posts.some((post) => (likes += post.likes) > 1)
    }),
  }),
)('a change that only some rows make is refused: %s', (_, predicate) => {
  expect(refusalOf(predicate).code).toBe('row-dependent-mutation')
})

test.each(
  Object.entries({
    'the last item wins': expr((u) => {
      let published = false
      for (const post of u.posts) published = post.published
      return published
    }),
    'a flag that toggles': expr((u) => u.posts.reduce((odd) => !odd, false)),
    'a sum that reads itself': expr((u) => {
      let sum = 0
      for (const post of u.posts) if (sum < 5) sum += post.views
      return sum > 5
    }),
    'the first item wins': expr((u) => {
      for (const post of u.posts) if (post.likes) return post.published
      return false
    }),
    'a count before a break': expr((u) => {
      let count = 0
      for (const post of u.posts) {
        count++
        if (post.published) break
      }
      return count > 1
    }),
  }),
)('a loop over a relation that depends on its order is refused: %s', (_, predicate) => {
  expect(refusalOf(predicate).code).toBe('unsupported-operation')
})

test('code that cannot be followed is refused even if its value is not used', () => {
  const byForEach = expr((u) => {
    let [found, views] = [false, 0]
    u.posts.forEach((post) => void ((found = post.published), (views += post.views)))
    return found && views > 0
  })
  const byUntagged = expr((u) => {
    const state = { found: false }
    loyaltyScore(u, state)
    return state.found
  })
  for (const predicate of [byForEach, byUntagged]) {
    const { code } = refusalOf(predicate)
    expect(code).toBe(predicate === byForEach ? 'unsupported-operation' : 'untagged-call')
    expect(() => serialize(predicate)).toThrow(expect.objectContaining({ code }))
  }
})

test('a type test guards a Json value also where the path can throw, and under not()', () => {
  const hasMany = expr((u) => Array.isArray(u.settings.tags) && u.settings.tags.length > 2)
  expect([refusalOf(hasMany).code, refusalOf(not(hasMany)).code]).toEqual([
    'needs-sql',
    'needs-sql',
  ])
})

test('code that no row reaches is not refused', () => {
  const isAdmin = false
  expect(whereOf(expr((u) => (isAdmin ? loyaltyScore(u) : u.active)))).toEqual({ active: true })
})

test.each([undefined, null, false, { active: true }])('and, or and not refuse %o', (part) => {
  for (const combine of [and, or, not]) {
    expect(() => combine(part)).toThrow(expect.objectContaining({ code: 'invalid-argument' }))
  }
})
