import { deserialize, expr, expressionify, serialize } from 'prisma-expressionify'
import { treeOf, validate } from 'prisma-expressionify'
import { toElasticsearch } from 'prisma-expressionify/elasticsearch'
import { toMongo } from 'prisma-expressionify/mongodb'
import { afterEach, describe, expect, test, vi } from 'vitest'
import { useClient } from '../client/support.js'
import { refusalOf, whereOf } from './where-of.js'

const refusal = (code, words = '') =>
  expect.objectContaining({ code, message: expect.stringContaining(words) })

/** @expressionify */
function isPublic(user) {
  try {
    return user.profile.public
  } catch {
    return user.active
  }
}

/** @expressionify */
function problemsOf(user) {
  const problems = []
  if (!user.active) problems.push('inactive')
  for (const post of user.posts) if (!post.published) problems.push(`${post.title} is a draft`)
  return problems
}

describe('logging', () => {
  afterEach(() => void vi.restoreAllMocks())
  const logger = { warn: vi.fn(), fatal: vi.fn() }
  const { error } = console

  test('does nothing in a query, whatever it is given', () => {
    const log = vi.spyOn(console, 'log')
    const rule = expr((u) => {
      console.log('checking')
      console.log(u, JSON.stringify(u), `${u.createdAt}`, u.score.toFixed(1), ...u.posts)
      if (!u.active) logger?.warn({ id: u.id, at: u.posts[0] }, 'inactive')
      error(u.name)
      return console.log(u.id) || u.active
    })
    expect(whereOf(rule)).toEqual({ active: true })
    expect(whereOf(deserialize(serialize(rule)))).toEqual({ active: true })
    expect(log).not.toHaveBeenCalled()
    expect(logger.warn).not.toHaveBeenCalled()
  })

  test('still leaves out a row for which its argument reads from a null', () => {
    const plain = expr((u) => (console.log(u.profile?.bio, u.nick.padEnd(9)), u.active))
    expect(whereOf(plain)).toEqual({ nick: { not: null }, active: true })
  })

  test('is not assumed of other calls, or of one whose result is used', () => {
    expect(refusalOf(expr((u) => (logger.fatal(u.id), true))).code).toBe('untagged-call')
    expect(refusalOf(expr((u) => logger.warn(u.id))).code).toBe('untagged-call')
  })

  test('is refused inside try if its argument might throw unseen', () => {
    const rule = expr((u) => {
      try {
        console.log(JSON.parse(u.name))
        return true
      } catch {
        return false
      }
    })
    expect(refusalOf(rule).code).toBe('untagged-call')
  })
})

test('whether there are any problems is a plain where', () => {
  expect(whereOf(expr((u) => problemsOf(u).length === 0))).toEqual({
    active: true,
    posts: { every: { published: true } },
  })
})

test.each(
  Object.entries({
    'what they throw': expr((u) => {
      try {
        return u.profile.public
      } catch (error) {
        return error instanceof TypeError
      }
    }),
    'may throw afterwards': expr((u) => {
      let step = 0
      try {
        if (u.manager.active) step = 1
        if (u.profile.public) step = 2
      } catch {}
      return step === 1
    }),
  }),
)('try is refused where a query cannot tell: %s', (words, rule) => {
  expect(refusalOf(rule)).toEqual(refusal('unsupported-operation', words))
})

test('a refusal of zod shows the test to write', () => {
  const zod = (type, more) => ({ '~standard': { vendor: 'zod' }, def: { type }, ...more })
  const shape = { theme: zod('enum'), level: zod('number') }
  const Settings = zod('object', { shape, safeParse: () => ({ success: true }) })
  expect(refusalOf(expr((u) => Settings.safeParse(u.settings).success))).toEqual(
    refusal(
      'untagged-call',
      "typeof u.settings?.theme === 'string' && typeof u.settings?.level === 'number'",
    ),
  )
})

test('only a tree that holds try is of format 2', () => {
  expect([isPublic, problemsOf].map((fn) => treeOf(fn).version)).toEqual([2, 1])
})

test('validate explains a clause in catch, and an unmet check', async () => {
  const user = { profile: null, active: false, posts: [] }
  expect(await validate(user, isPublic)).toMatchObject({ ok: false, clause: 'user.active' })
  const isClean = expr((u) => problemsOf(u).length === 0)
  expect(await validate(user, isClean)).toMatchObject({ clause: 'problemsOf(u).length === 0' })
})

test.each([toMongo, toElasticsearch])('$name refuses try and in by name', (toQuery) => {
  expect(() => toQuery(isPublic)).toThrow(refusal('unsupported-operation', 'try and catch'))
  const hasNick = expr((u) => 'nick' in u)
  expect(() => toQuery(hasNick)).toThrow(refusal('unsupported-operation', 'the in operator'))
})

test('a document store gets copies and filled lists', () => {
  const rule = expr((u) => {
    const problems = []
    if ({ ...u, extra: 1 }.name === 'a') problems.push('name')
    return problems.length > 0
  })
  expect(toMongo(rule)).toEqual(toMongo(expr((u) => u.name === 'a')))
})

test('allow counts in as a read of the field', () => {
  const json = serialize(expr((u) => 'email' in u))
  expect(() => deserialize(json, { allow: ['name'] })).toThrow(refusal('forbidden-field', 'email'))
  expect(deserialize(json, { allow: ['email'] })({ email: null })).toBe(true)
})

const titleOf = (post) => post.title

describe('with a client', () => {
  const context = useClient('sqlite')

  test('a row has the fields that extensions add', async () => {
    const db = context.client
      .$extends({ result: { user: { label: { needs: {}, compute: () => 'a' } } } })
      .$extends(expressionify({ computed: { user: { isOld: (u) => u.age > 60 } } }))
    const where = expr((u) => 'label' in u && 'isOld' in u && 'posts' in u && !('title' in u))
    expect(await db.user.count({ where })).toBe(context.users.length)
  })

  test.each(
    Object.entries({
      try: isPublic,
      'a filled list': problemsOf,
      'a copy': expr((u) => ({ extra: 1, ...u }).posts.map((post) => post.author.name)),
      'an object of errors': expr((u) => {
        const errors = {}
        if (!u.nick) errors.nick = 'Required'
        const lines = []
        for (const [key, text] of Object.entries(errors)) lines.push(`${u.name}: ${key} ${text}`)
        for (const key in errors) lines.push(`${u.email}: ${key}`)
        if (lines.length > 0) lines[0] = u.role
        return lines.map((line) => line.length * u.score)
      }),
      'a forEach with no translation': expr((u) => {
        let [views, likes] = [0, 0]
        const slugs = []
        u.posts.forEach((post) => void ((views += post.views), (likes += post.likes)))
        u.posts.forEach((post) => slugs.push(titleOf(post)))
        return { views, likes, slugs }
      }),
      'a forEach that searches': expr((u) => {
        const titles = []
        u.posts.forEach((post) => [1, 2].some((id) => id === post.id) && titles.push(post.title))
        return titles
      }),
      'a log line': expr((u) => {
        console.assert(u.posts.map((post) => post.author.name))
        return u.id
      }),
    }),
  )('select fetches what is read in %s', async (_, select) => {
    const selected = await context.db.user.findMany({ select, orderBy: { id: 'asc' } })
    expect(selected).toEqual(context.users.map(select))
  })
})
