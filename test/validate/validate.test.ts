import { and, deserialize, expr, not, or, serialize, validate } from 'prisma-expressionify'
import { describe, expect, test, vi } from 'vitest'

const user = {
  age: 16,
  role: 'GUEST',
  active: false,
  banned: true,
  email: 'ada',
  profile: null,
  posts: [{ likes: 9 }, { likes: 1 }, { likes: 0 }],
}

/** @expressionify */
function isAdult(user) {
  return user.age >= 18
}

/** @expressionify */
function isGuest(user) {
  return user.role === 'GUEST'
}

/** @expressionify */
function isPopular(post) {
  return post.likes > 5
}

/** @expressionify */
function mayVote(person) {
  return person.email !== '' && isAdult(person)
}

test('passes when every rule does', async () => {
  expect(await validate(user, isGuest, async () => true)).toEqual({ ok: true })
  expect(await validate(user)).toEqual({ ok: true })
})

test('names the rule, the innermost clause and what it read', async () => {
  expect(await validate(user, isGuest, mayVote)).toEqual({
    ok: false,
    rule: 'mayVote',
    clause: 'user.age >= 18',
    values: { 'user.age': 16 },
    message: 'mayVote failed: user.age >= 18',
  })
})

test('stops at the first failure, and gives its message', async () => {
  const later = vi.fn()
  const result = await validate(user, isGuest, [(u) => u.age > 20, 'Too young.'], later)
  expect(result).toMatchObject({ rule: 'rule 2', clause: 'u.age > 20', message: 'Too young.' })
  expect(later).not.toHaveBeenCalled()
})

describe('finds the clause', () => {
  const adult = ['user.age >= 18', { 'user.age': 16 }]
  const guest = ["!(user.role === 'GUEST')", { 'user.role': 'GUEST' }]
  const popular = ['post.likes > 5', { 'post.likes': 1 }]
  const adultOrMember = or(isAdult, not(isGuest))
  const either = [`${adult[0]} || ${guest[0]}`, { ...adult[1], ...guest[1] }]
  const least = 21
  const looksValid = (email) => email.includes('@')

  test.each([
    ['and()', and(isGuest, mayVote), ...adult],
    ['not()', not(isGuest), ...guest],
    ['not(or())', not(or(isAdult, isGuest)), ...guest],
    ['or()', adultOrMember, ...either],
    ['or() in a helper', expr((u) => u.banned && adultOrMember(u)), ...either],
    ['a negated helper', expr((u) => !isGuest(u)), ...guest],
    ['a negated field', expr((u) => !u.banned), '!u.banned', { 'u.banned': true }],
    [
      '||',
      expr((u) => u.banned && (u.age > 17 || u.active)),
      'u.age > 17 || u.active',
      { 'u.age': 16, 'u.active': false },
    ],
    ['a negated ||', expr((u) => !(u.active || isGuest(u))), ...guest],
    ['every', expr((u) => u.posts.every(isPopular)), ...popular],
    ['a callback', expr((u) => u.posts?.every((p) => p.likes >= 0 && isPopular(p))), ...popular],
    [
      'a negated some',
      expr((u) => !u.posts.some((p) => p.likes < 2)),
      '!(p.likes < 2)',
      { 'p.likes': 1 },
    ],
    [
      'some',
      expr((u) => u.posts.some((p) => p.draft)),
      'u.posts.some((p) => p.draft)',
      { 'u.posts': user.posts },
    ],
    ['?:', expr((u) => (u.banned ? isAdult(u) : true)), ...adult],
    ['?: with a fixed result', expr((u) => (isGuest(u) ? false : u.age)), ...guest],
    ['?.', expr((u) => u.profile?.bio), 'u.profile?.bio', { 'u.profile?.bio': undefined }],
    [
      'a captured value',
      expr((u) => Math.abs(u.age) >= least),
      'Math.abs(u.age) >= least',
      { 'u.age': 16, least },
    ],
    ['a method', expr((u) => u.email.includes('@')), "u.email.includes('@')", { 'u.email': 'ada' }],
    [
      'an untagged helper',
      expr((u) => looksValid(u.email)),
      'looksValid(u.email)',
      { 'u.email': 'ada' },
    ],
    [
      'an early return',
      expr((u) => {
        if (u.age > 99) return true
        if (!u.active) return false
        return isAdult(u)
      }),
      'u.active',
      { 'u.active': false },
    ],
    [
      'a return in a loop',
      expr((u) => {
        for (const post of u.posts) {
          if (isPopular(post)) continue
          return false
        }
        return true
      }),
      ...popular,
    ],
    [
      'a variable',
      expr((u) => {
        const [known, old] = [u.email, u.age > 60]
        const allowed = isAdult(u)
        return known && !old && allowed
      }),
      ...adult,
    ],
    [
      'a switch',
      expr((u) => {
        switch (u.role) {
          case 'ADMIN':
            return true
          case 'GUEST':
            return false
        }
      }),
      "!(u.role === 'GUEST')",
      { 'u.role': 'GUEST' },
    ],
    [
      'a switch with no match',
      expr((u) => {
        switch (u.role) {
          case 'ADMIN':
          case 'EDITOR':
            return true
          default:
            return false
        }
      }),
      "u.role === 'ADMIN' || u.role === 'EDITOR'",
      { 'u.role': 'GUEST' },
    ],
    ['a stored rule', deserialize(serialize(mayVote)), 'row.age >= 18', { 'row.age': 16 }],
  ])('through %s', async (_, rule, clause, values) => {
    const result = await validate(user, rule)
    expect([result.clause, result.values]).toStrictEqual([clause, values])
  })
})

test('compares several entities in one object', async () => {
  const entities = { user: { id: 1 }, post: { authorId: 2 } }
  expect(await validate(entities, ({ user, post }) => post.authorId === user.id)).toMatchObject({
    clause: 'post.authorId === user.id',
    values: { 'post.authorId': 2, 'user.id': 1 },
  })
})

test('an untagged or async rule runs once', async () => {
  const look = vi.fn(() => false)
  const lookUp = async () => look()
  const isFree = (value) => look(value)
  const rules = [isFree, lookUp, expr((u) => lookUp(u)), and(isGuest, isFree), or(isAdult, lookUp)]
  for (const rule of rules) {
    look.mockClear()
    expect(await validate(user, rule)).toMatchObject({ ok: false, clause: undefined, values: {} })
    expect(look).toHaveBeenCalledOnce()
  }
  expect(await validate(user, async (u) => await lookUp(u))).toMatchObject({ ok: false })
  expect(await validate(user, isFree)).toMatchObject({ rule: 'isFree', message: 'isFree failed' })
})

test('the verdict comes from the function itself', async () => {
  const answers = [false, true]
  const next = () => answers.shift()
  expect(await validate(user, () => next())).toMatchObject({ ok: false, clause: undefined })
})

test('an error in a rule rejects', async () => {
  await expect(validate(user, (u) => u.profile.bio)).rejects.toThrow(TypeError)
})

test.each([undefined, 'isAdult', ['message', isAdult], [isAdult, isGuest]].map((rule) => [rule]))(
  'refuses %j before it runs any rule',
  async (rule) => {
    const first = vi.fn()
    await expect(validate(user, first, rule)).rejects.toMatchObject({ code: 'invalid-argument' })
    expect(first).not.toHaveBeenCalled()
  },
)
