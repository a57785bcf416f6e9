import { expr, readSchema, toWhere } from 'prisma-expressionify'
import { describe, expect, test } from 'vitest'
import { schemaFor } from '../../support/databases.js'
import { errorOf } from './oracle.js'

const users = readSchema(schemaFor('postgresql')).model('User')

describe('the where that a careful person would write', () => {
  // prettier-ignore
  test.each([
    [expr((u) => u.age >= 18), { age: { gte: 18 } }],
    [expr((u) => u.name === 'Bob'), { name: 'Bob' }],
    [expr((u) => u.age >= 18 && u.name !== 'Bob'), { age: { gte: 18 }, name: { not: 'Bob' } }],
    [expr((u) => u.age !== null && u.age < 65), { age: { lt: 65 } }],
    [expr((u) => u.score > 1 && u.active && u.score < 5), { score: { gt: 1, lt: 5 }, active: true }],
    [expr((u) => u.nick !== 'x'), { OR: [{ nick: { not: 'x' } }, { nick: null }] }],
    [expr((u) => u.deletedAt === null), { deletedAt: null }],
    [expr((u) => u.nick?.startsWith('a')), { nick: { startsWith: 'a' } }],
    [expr((u) => u.name.toLowerCase().includes('b')), { name: { contains: 'b', mode: 'insensitive' } }],
    [expr((u) => [1, 2].includes(u.id)), { id: { in: [1, 2] } }],
    [expr((u) => u.profile?.public && u.profile.bio === 'x'), { profile: { public: true, bio: 'x' } }],
    [expr((u) => u.manager?.id === 1 || u.manager?.name === 'x'), { manager: { OR: [{ id: 1 }, { name: 'x' }] } }],
    [expr((u) => u.profile?.bio == null), { OR: [{ profile: null }, { profile: { bio: null } }] }],
    [expr((u) => !!u.profile), { profile: { isNot: null } }],
    [expr((u) => u.posts.some((p) => p.published)), { posts: { some: { published: true } } }],
    [expr((u) => !u.posts.some((p) => p.published)), { posts: { none: { published: true } } }],
    [expr((u) => u.posts.every((p) => p.published)), { posts: { every: { published: true } } }],
    [expr((u) => u.posts.length > 0), { posts: { some: { id: { notIn: [] } } } }],
    [expr((u) => u.settings?.theme === 'dark'), { settings: { path: ['theme'], equals: 'dark' } }],
    [expr((u) => (u.active || u.id > 1) && (u.score > 1 || u.name === 'x')),
      { AND: [{ OR: [{ active: true }, { id: { gt: 1 } }] }, { OR: [{ score: { gt: 1 } }, { name: 'x' }] }] }],
    [expr(() => true), {}],
    [expr(() => false), { id: { in: [] } }],
  ])('%s', (predicate, where) => {
    expect(toWhere(users, predicate)).toStrictEqual(where)
  })
})

test('needs-sql points at the sub-expression and names the opt-in', () => {
  const error = errorOf(() => toWhere(users, (u) => u.active && u.posts.length > 2))
  expect(error.code).toBe('needs-sql')
  expect(error.message).toMatch(/&& u\.posts\.length > 2\n +~{18}\n/)
  expect(error.hint).toContain('new PrismaClient({ adapter: withSql(adapter) })')
  expect(error.hint).toContain('prisma-expressionify/sql')
})

describe('providers that are not tested against a server', () => {
  const modelOn = (provider) =>
    readSchema(`datasource db {
        provider = "${provider}"
      }
      model Item {
        id Int @id
        name String?
      }`).model('Item')
  const has = (text) => expr((item) => item.name.includes(text))

  test.each([
    ['sqlserver', '[a]'],
    ['sqlserver', '5%'],
    ['mongodb', 'a.b'],
  ])('%s refuses the pattern %s', (provider, text) => {
    expect(toWhere(modelOn(provider), has('ab'))).toEqual({ name: { contains: 'ab' } })
    expect(errorOf(() => toWhere(modelOn(provider), has(text))).code).toBe('needs-sql')
  })

  test('cockroachdb is treated as PostgreSQL', () => {
    expect(toWhere(modelOn('cockroachdb'), has('5%'))).toEqual({ name: { contains: '5\\%' } })
  })

  test('on mongodb a field that is not set is null', () => {
    expect(toWhere(modelOn('mongodb'), (item) => item.name === null)).toEqual({
      OR: [{ name: null }, { name: { isSet: false } }],
    })
  })
})
