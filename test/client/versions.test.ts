import { expressionify, toWhere } from 'prisma-expressionify'
import { withSql } from 'prisma-expressionify/sql'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { useDatabase } from '../support/databases.js'

const context = useDatabase('sqlite')

/** @expressionify */
const isActive = (user) => user.active

const clientOf = (version) => Object.assign(context.newClient(), { _clientVersion: version })
const refusal = (code, text) =>
  expect.objectContaining({ code, message: expect.stringContaining(text) })

describe("Prisma's version", () => {
  test.each(['8.0.0', '8.1.0-dev.3', '10.0.0', '6.9.0', '5.22.0'])('%s is refused', (version) => {
    const error = refusal('unsupported-version', `Prisma ${version}`)
    expect(() => clientOf(version).$extends(expressionify())).toThrow(error)
    expect(() => toWhere(clientOf(version).user, isActive)).toThrow(error)
  })

  test.each(['6.10.0', '6.19.3', '7.0.0', '7.11.0-dev.1'])('%s is taken', (version) => {
    expect(toWhere(clientOf(version).$extends(expressionify()).user, isActive)).toEqual({
      active: true,
    })
  })
})

test('a Json key with a quote, which the SQLite of Prisma 6 never finds, is refused there', async () => {
  const count = (version) =>
    Object.assign(context.newClient(withSql), { _clientVersion: version })
      .$extends(expressionify())
      .sample.count({ where: (s) => s.json?.['a"b'] !== 1 })
  await expect(count('6.19.0')).rejects.toEqual(refusal('unsupported-version', 'double quote'))
  expect(await count('7.0.0')).toBe(await context.client.sample.count())
})

test('a client without a driver adapter is told that withSql needs one', async () => {
  const count = (client) =>
    client
      .$extends(expressionify())
      .user.count({ where: (u) => u.posts.length > 1 })
      .catch((error) => error)
  const native = context.newClient()
  native._engineConfig.adapter = undefined
  const error = await count(native)
  expect(error).toEqual(refusal('needs-sql', 'has no driver adapter'))
  expect(error.stack).toContain(error.hint)
  expect((await count(context.client)).message).not.toContain('has no driver adapter')
})

test('SQL is placed in a statement whose integers are bigints, as in Prisma 6.10', async () => {
  const wrapped = withSql(context.adapter)
  const widen = (value) => (/^\d{14}$/.test(String(value)) ? BigInt(value) : value)
  const connect = async () => {
    const connection = await wrapped.connect()
    const queryRaw = (statement) =>
      connection.queryRaw({ ...statement, args: statement.args.map(widen) })
    return Object.create(connection, { queryRaw: { value: queryRaw } })
  }
  const db = context.newClient(() => Object.create(wrapped, { connect: { value: connect } }))
  const { where } = { where: (u) => u.posts.length > 1 }
  const all = await context.client.user.findMany({ include: { posts: true } })
  expect(all.filter(where)).not.toEqual([])
  expect(await db.$extends(expressionify()).user.count({ where })).toBe(all.filter(where).length)
})

describe('a mock', () => {
  test('that runs the extension is refused, with the way out', () => {
    const mock = { user: {}, $extends: (extension) => extension(mock) }
    expect(() => mock.$extends(expressionify())).toThrow(
      refusal('unsupported-version', 'If it is a mock'),
    )
  })

  test('that reads a function as an object causes a warning, and one that calls it does not', () => {
    const warn = vi.spyOn(console, 'warn').mockImplementation(() => {})
    onTestFinished(() => warn.mockRestore())
    const rows = [{ active: true }, { active: false }]
    expect(rows.filter(vi.fn(isActive))).toHaveLength(1)
    expect({ where: isActive }).toEqual({ where: isActive })
    expect(warn).not.toHaveBeenCalled()

    Object.entries(isActive)
    expect(warn).toHaveBeenCalledExactlyOnceWith(
      expect.stringMatching(/versions\.test\.ts:\d+.*mock of Prisma/),
    )
  })
})
