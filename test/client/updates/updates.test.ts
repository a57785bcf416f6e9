import { PrismaLibSql } from '@prisma/adapter-libsql'
import { expr, expressionify, restrict } from 'prisma-expressionify'
import { withSql } from 'prisma-expressionify/sql'
import { beforeAll, beforeEach, describe, expect, test } from 'vitest'
import { useSchema } from '../../support/custom-schema.js'
import { databases, providerOf } from '../../support/databases.js'
import { models, refill } from './schema.js'

const DAY = 86_400_000

/** @expressionify */
const total = (account) => account.payments.reduce((sum, payment) => sum + payment.amount, 0)
/** @expressionify */
const paidOut = (a) => ({ balance: a.balance + a.bonus, bonus: 0 })

const WRITTEN = {
  'a swap': expr((a) => ({
    balance: a.bonus,
    bonus: a.balance,
    nick: a.name,
    name: a.nick ?? `#${a.id}`,
  })),
  'an object of plain values that a branch changes': expr((a) => {
    const data = { bonus: 1 }
    if (a.nick) data.bonus = 7
    return data
  }),
  'a column that another reads': expr((a) => ({
    balance: Math.max(a.bonus, Math.round(a.balance * 0.9)),
    limit: a.balance,
  })),
  'undefined for some rows': expr((a) => ({
    limit: a.active ? a.balance : undefined,
    nick: a.limit === 0 ? null : undefined,
  })),
  'keys for some rows': expr((a) =>
    a.active ? { ...(a.limit && { bonus: a.limit }), rate: a.rate / 3 } : { nick: 'gone' },
  ),
  'booleans and enums': expr((a) => ({
    active: !a.active,
    bit: a.balance > 5 ? a.active : undefined,
    tier: a.tier === 'GOLD' ? 'BASIC' : a.parent.tier,
    nick: a.tier,
  })),
  dates: expr((a) => ({
    closed: a.active ? new Date(a.opened.getTime() + a.balance * DAY + 1) : a.opened,
    day: new Date(a.id * DAY),
    clock: new Date(a.id * 1000),
  })),
  'other numbers': expr((a) => ({
    big: a.big + BigInt(a.id) * 9007199254740993n,
    cost: a.balance / 4,
    year: 2000 + a.id,
  })),
  'counts and sums': expr((a) => ({ bonus: total(a), limit: a.children.length })),
  "the parent's old value": expr((a) => ({ balance: a.id < 2 ? 0 : a.parent.balance + 1 })),
  "the children's old values": expr((a) => ({
    balance: a.children.reduce((sum, c) => sum + c.balance, a.parent?.balance ?? 1),
  })),
  'a foreign key': expr((a) => ({ parentId: a.parent?.parentId ?? null })),
  'null + 1': expr((a) => ({ limit: a.limit + 1 })),
  'choices by one total': expr((a) => ({
    tier: total(a) > 100 ? 'BASIC' : total(a) > 5 ? 'GOLD' : undefined,
    limit: total(a) > 100 ? null : total(a) > 5 ? 1 : null,
  })),
  'rounding of positive, zero and negative numbers': expr((a) => ({
    balance: Math.ceil((a.balance * 1.05) / 10) * 10 - 1,
    bonus: Math.floor((a.balance - a.bonus) / 4) + Math.round(a.bonus * 1.5) * 3,
    cost: Math.round(a.rate * a.balance * 33.3) / 100,
  })),
  'text from chained methods and a quarter': expr((a) => ({
    name: a.name.trim().charAt(0).toUpperCase() + a.name.trim().slice(1).toLowerCase(),
    nick: `Q${Math.floor(a.opened.getUTCMonth() / 3) + 1}: ${total(a)}`,
  })),
  'Json for all rows': expr((a) => ({ settings: { set: [1] }, bonus: a.id })),
  'text that looks like SQL': expr((a) => ({ nick: `${a.name}', "x" = $1 WHERE ?` })),
  'a copy of the row': expr((a) => ({ ...a, bonus: a.id })),
}

const FAILING = {
  'a throw': [expr((a) => ({ bonus: 3, nick: a.parent.name })), /throws for a row of Account/],
  'a throw beside plain values': [
    expr((a) => {
      if (a.id === 4) throw new Error('no')
      return { active: true }
    }),
    /throws/,
  ],
  'a fraction': [
    expr((a) => ({ bonus: a.balance / 2 })),
    /Account.bonus cannot hold .* whole numbers/,
  ],
  'an overflow': [
    expr((a) => ({ bonus: a.id === 4 ? a.balance * 2 ** 53 : 1 })),
    /bonus cannot hold/,
  ],
  'an Int that Prisma cannot read back': [
    expr((a) => ({ bonus: a.id === 4 ? -(2 ** 53) : 1 })),
    /bonus cannot hold/,
  ],
  'an overflow from a relation': [
    expr((a) => ({ bonus: total(a) * 2 ** 46 })),
    /bonus cannot hold/,
  ],
  'a fraction from a relation': [expr((a) => ({ bonus: total(a) / 2 })), /bonus cannot hold/],
  'a rounded overflow': [
    expr((a) => ({ bonus: Math.round(a.balance * 0.9) * 2 ** 47 + Math.ceil(a.id / 3) })),
    /bonus cannot hold/,
  ],
  NaN: [expr((a) => ({ rate: a.bonus / a.bonus })), /rate cannot hold NaN/],
  Infinity: [expr((a) => ({ rate: 1 / a.bonus })), /rate cannot hold Infinity/],
  null: [expr((a) => ({ name: a.nick })), /name cannot hold null/],
  'a year of five digits': [expr((a) => ({ closed: new Date(a.id * 7e13) })), /closed cannot hold/],
  'text for a number': [expr((a) => ({ bonus: a.nick ?? 1 })), /bonus cannot hold a string/],
}
const FAILING_BY_NATIVE_TYPE = {
  'a small integer': [expr((a) => ({ small: a.id * 10_000 + a.bonus })), /from -32768 to 32767/],
  'spaces past the length': [expr((a) => ({ code: `${a.name} ` })), /up to 3 characters/],
  'a third decimal': [
    expr((a) => ({ cost: a.balance / 8 })),
    /2 decimals from -9999.99 to 9999.99/,
  ],
  'a third decimal of a decimal': [expr((a) => ({ cost: a.cost.mul('0.1') })), /2 decimals/],
  'a large decimal': [expr((a) => ({ cost: a.cost.mul(total(a)).mul(100) })), /2 decimals/],
  'long text from a relation': [
    expr((a) => ({ code: a.parent ? `${a.parent.name}!` : 'x' })),
    /up to 3 characters/,
  ],
  'text that grows in upper case': [
    expr((a) => ({ code: `ß${a.name.slice(0, 2)}`.trim().toUpperCase() })),
    /up to 3 characters/,
  ],
  'a large rounded price': [
    expr((a) => ({ cost: Math.round(a.rate * a.balance * 20_000) / 100 })),
    /2 decimals/,
  ],
  'a time in a day': [expr((a) => ({ day: a.opened })), /steps of 86400000 ms/],
  'a plain value': [expr(() => ({ cost: 0.125 })), /cost cannot hold 0.125/],
}

describe.each(databases)('%s', (name) => {
  const provider = providerOf(name)
  const database = useSchema(name, { models })
  let db, plain
  beforeAll(() => {
    db = database.newClient(withSql).$extends(expressionify())
    plain = database.client.$extends(expressionify())
  })
  beforeEach(async () => {
    await refill(database.client)
    database.statements.length = 0
  })

  const ordered = { orderBy: { id: 'asc' } }
  const table = () => database.client.account.findMany(ordered)
  const column = async (field) => (await table()).map((row) => row[field])
  const sent = () => database.statements.splice(0).map(({ sql }) => sql)

  async function expectUnchanged(call, error) {
    const before = await table()
    await expect(call()).rejects.toMatchObject(error)
    expect(await table()).toEqual(before)
  }

  test.each(Object.entries(WRITTEN))('writes %s in one statement', async (_, data) => {
    const rows = await database.client.account.findMany({
      ...ordered,
      include: { parent: true, children: true, payments: true },
    })
    sent()
    expect(await db.account.updateMany({ data })).toEqual({ count: 4 })
    expect(sent()).toEqual([expect.stringMatching(/^(SET STATEMENT .* FOR )?UPDATE /)])
    const after = await database.client.account.findMany(ordered)
    for (const [at, row] of rows.entries()) {
      const changes = Object.entries(data(row)).filter(([, value]) => value !== undefined)
      const {
        parent: _p,
        children: _c,
        payments: _m,
        ...expected
      } = { ...row, ...Object.fromEntries(changes) }
      const { updatedAt } = after[at]
      expect(after[at]).toEqual({
        ...expected,
        cost: new database.Prisma.Decimal(expected.cost),
        updatedAt,
      })
      expect(updatedAt > row.updatedAt).toBe(true)
    }
  })

  const failing = { ...FAILING, ...(provider !== 'sqlite' && FAILING_BY_NATIVE_TYPE) }
  test.each(Object.entries(failing))('fails for %s, and changes nothing', (_, [data, message]) =>
    expectUnchanged(() => db.account.updateMany({ data }), {
      code: 'invalid-value',
      message: expect.stringMatching(message),
    }),
  )

  test("names a relation's total once, although it is tested and stored", async () => {
    await db.account.updateMany({ data: (a) => ({ balance: total(a) }) })
    expect(sent()[0].match(/SUM\(/g)).toHaveLength(1)
    expect(await column('balance')).toEqual([210, 0, 7, 0])
  })

  test('only a matched row can fail', async () => {
    const data = expr((a) => ({ name: a.nick, bonus: a.parent.id / 2 }))
    expect(await db.account.updateMany({ where: (a) => a.id === 3, data })).toEqual({ count: 1 })
    expect(await db.account.updateMany({ where: { id: 9 }, data })).toEqual({ count: 0 })
    expect(await column('name')).toEqual(['ann', 'bob', 'c', 'di'])
  })

  test('update, upsert, a limit and transactions', async () => {
    const select = { balance: true, payments: { select: { id: true } } }
    expect(
      await db.account.update({
        where: { name: 'cy' },
        data: (a) => ({ name: `${a.name}!`, balance: total(a) }),
        select,
      }),
    ).toEqual({ balance: 7, payments: [{ id: 3 }] })
    await expect(db.account.update({ where: { id: 9 }, data: paidOut })).rejects.toMatchObject({
      code: 'P2025',
    })
    const upsert = () =>
      db.account.upsert({
        where: { id: 5 },
        create: { id: 5, name: 'ed', balance: 1, bonus: 2, opened: new Date() },
        update: paidOut,
      })
    expect([(await upsert()).balance, (await upsert()).balance]).toEqual([1, 3])
    await db.$transaction([db.account.update({ where: { id: 1 }, data: paidOut })])
    await db.$transaction((tx) =>
      tx.account.updateMany({ where: (a) => a.bonus * 30 === a.balance, data: paidOut, limit: 1 }),
    )
    expect(await column('balance')).toEqual([105, 31, 7, 2, 3])
    const halved = db.account.updateMany({ data: (a) => ({ balance: a.balance / 2 }) })
    await expectUnchanged(
      () => db.$transaction([db.account.updateMany({ data: { bonus: 9 } }), halved]),
      { code: 'invalid-value' },
    )
  })

  test('concurrent updates of one row lose nothing', async () => {
    const data = expr((a) => ({ balance: a.balance + a.bonus, limit: a.balance }))
    await Promise.all(
      Array.from({ length: 12 }, () => db.account.update({ where: { id: 1 }, data })),
    )
    expect((await table())[0]).toMatchObject({ balance: 160, limit: 155 })
    const create = { id: 5, name: 'ed', balance: 1, bonus: 1, opened: new Date() }
    await Promise.all(
      [1, 2, 3].map(() => db.account.upsert({ where: { id: 5 }, create, update: data })),
    )
    expect((await table())[4].balance).toBe(3)
  })

  test('a model with only keys and a flag', async () => {
    await db.flag.createMany({
      data: [
        { owner: 1, topic: 1, on: true },
        { owner: 1, topic: 2, on: false },
      ],
    })
    const data = expr((flag) => ({ on: !flag.on }))
    await db.flag.updateMany({ data })
    const where = { owner_topic: { owner: 1, topic: 1 } }
    expect((await db.flag.update({ where, data })).on).toBe(true)
    expect(
      (await db.flag.upsert({ where, update: data, create: { owner: 1, topic: 1, on: true } })).on,
    ).toBe(false)
    expect(await db.flag.count({ where: { on: true } })).toBe(1)
  })

  describe('without withSql', () => {
    test("uses Prisma's own operators where they say the same", async () => {
      const data = expr((a) => ({
        balance: a.balance - 3,
        rate: 3 * a.rate,
        big: a.big + 9007199254740993n,
        limit: a.limit === null ? null : a.limit * 2,
        nick: 'n',
        name: a.name,
      }))
      const row = await plain.account.update({ where: { id: 1 }, data })
      expect(row).toMatchObject({
        balance: 97,
        rate: 1.5,
        big: 9007199254740993n,
        limit: 14,
        nick: 'n',
      })
      await plain.account.updateMany({ data })
      expect(await column('limit')).toEqual([28, null, 0, null])
    })

    test.each([
      paidOut,
      WRITTEN['null + 1'],
      expr((a) => ({ balance: a.balance / 2 })),
      expr((a) => ({ balance: a.balance * 1.5 })),
      FAILING['a throw beside plain values'][0],
    ])('refuses the rest: %s', async (data) => {
      await expect(plain.account.updateMany({ data })).rejects.toMatchObject({ code: 'needs-sql' })
      expect(sent()).toEqual([])
    })

    test('an increment fails where it would overflow', async () => {
      await database.client.account.update({ where: { id: 4 }, data: { big: 2n ** 63n - 1n } })
      const data = expr((a) => ({ big: a.big + 1n }))
      const error = { code: provider === 'postgresql' ? 'P2020' : 'invalid-value' }
      await expectUnchanged(() => plain.account.updateMany({ data }), error)
      await expectUnchanged(() => plain.account.update({ where: { id: 4 }, data }), error)
    })
  })

  describe('a marker is never stored', () => {
    const calls = [
      (client) => client.account.updateMany({ data: paidOut }),
      (client) => client.account.update({ where: { id: 1 }, data: paidOut }),
      (client) =>
        client.account.upsert({
          where: { id: 1 },
          update: paidOut,
          create: { id: 1, name: 'x', balance: 0, opened: new Date() },
        }),
    ]
    const divertedTo = (other) =>
      db.$extends({
        query: {
          account: { $allOperations: ({ operation, args }) => other.account[operation](args) },
        },
      })

    /** A wrapped adapter whose statements are changed on their way to it, or else go past it. */
    const through = (change, isWrapped = true) =>
      database
        .newClient((adapter) => {
          const wrapped = withSql(adapter)
          const intercepted = (inner) =>
            new Proxy(inner, {
              get(target, key) {
                if (String(key).endsWith('Raw'))
                  return (query) => target[key]({ ...query, sql: change(query.sql) })
                if (key === 'startTransaction')
                  return async (level) => intercepted(await target[key](level))
                return typeof target[key] === 'function' ? target[key].bind(target) : target[key]
              },
            })
          return Object.create(wrapped, {
            connect: {
              value: async () => intercepted(await (isWrapped ? wrapped : adapter).connect()),
            },
          })
        })
        .$extends(expressionify())

    test('when an extension sends the call to a second client, which is not wrapped', async () => {
      const second = database.newClient()
      for (const call of calls) {
        await expectUnchanged(() => call(divertedTo(second)), {
          message: expect.stringContaining('which this client lacks'),
        })
        await expectUnchanged(() => call(divertedTo(second.$extends(expressionify()))), {
          code: 'needs-sql',
        })
      }
    })

    test('when the adapter only looks wrapped', async () => {
      const client = through((sql) => sql, false)
      for (const call of calls)
        await expectUnchanged(() => call(client), {
          code: expect.stringMatching(/sql-marker|P2002/),
        })
    })

    test('when the statement has another shape', async () => {
      const client = through((sql) => sql.replace(/^UPDATE /, 'UPDATE  '))
      for (const call of calls) await expectUnchanged(() => call(client), { code: 'sql-marker' })
    })

    test('when an extension replaces the filter, and adds to the data', async () => {
      const edited = db.$extends({
        query: {
          account: {
            updateMany: ({ args, query }) =>
              query({ where: { id: 2 }, data: { ...args.data, nick: 'hook' } }),
          },
        },
      })
      await calls[0](edited)
      expect((await table())[1]).toMatchObject({ balance: 31, bonus: 0, nick: 'hook' })
    })
  })

  test('refuses what it cannot do, before any statement', async () => {
    const where = { id: 1 }
    const untagged = (a) => ({ bonus: a.id })
    const calls = [
      ['not-transformed', () => db.account.update({ where, data: untagged })],
      ['unknown-field', () => db.account.update({ where, data: (a) => ({ balanse: a.id }) })],
      [
        'unsupported-operation',
        () => db.account.update({ where, data: (a) => ({ id: a.id + a.bonus }) }),
      ],
      [
        'unsupported-operation',
        () => db.account.update({ where, data: (a) => ({ parent: a.parent }) }),
      ],
      [
        'unsupported-operation',
        () => db.account.update({ where, data: (a) => ({ bonus: { increment: a.id } }) }),
      ],
      [
        'unsupported-operation',
        () =>
          db.account.update({
            where,
            data: (a) => ({ settings: a.active ? { a: 1 } : undefined }),
          }),
      ],
      ['invalid-argument', () => db.account.update({ where, data: (a) => a.balance })],
      ['invalid-argument', () => db.account.update({ where, data: { ...paidOut, nick: 'x' } })],
      ['invalid-argument', () => db.account.update({ where, data: { balance: total } })],
      [
        'invalid-argument',
        () =>
          db.account.update({
            where,
            data: { children: { updateMany: { where: {}, data: paidOut } } },
          }),
      ],
      ['invalid-argument', () => db.account.create({ data: paidOut })],
    ]
    for (const [code, call] of calls)
      await expect(call(), String(call)).rejects.toMatchObject({ code })
    expect(sent()).toEqual([])
  })

  describe('under restrict', () => {
    const restricted = () =>
      db.$extends(
        restrict({
          payment: { read: (p) => !p.hidden },
          account: { read: (a) => a.id !== 2, update: (a) => a.bonus < 50 },
        }),
      )

    test('hidden rows are not written, and count for nothing', async () => {
      await restricted().account.updateMany({
        data: (a) => ({ bonus: total(a), nick: a.parent?.name ?? 'none' }),
      })
      expect(await column('bonus')).toEqual([10, 1, 7, 0])
      expect(await column('nick')).toEqual(['none', null, 'none', 'cy'])
    })

    test('the new values are checked', async () => {
      const data = expr((a) => ({ bonus: a.balance }))
      await expectUnchanged(() => restricted().account.updateMany({ data }), { code: 'denied' })
      await expectUnchanged(() => restricted().account.update({ where: { id: 1 }, data }), {
        code: 'denied',
      })
      await expectUnchanged(
        () => restricted().account.updateMany({ data: (a) => ({ parentId: a.bonus }) }),
        { code: 'unsupported-operation' },
      )
    })
  })

  if (provider === 'sqlite') {
    test('a computed date is stored in the form that the adapter uses', async () => {
      const numeric = () =>
        withSql(new PrismaLibSql({ url: database.url }, { timestampFormat: 'unixepoch-ms' }))
      const other = database.newClient(numeric).$extends(expressionify())
      const data = expr((a) => ({ closed: new Date(a.id * 1001) }))
      await db.account.update({ where: { id: 1 }, data })
      await other.account.updateMany({ where: { id: 2 }, data })
      const stored =
        await db.$queryRaw`SELECT CAST(closed AS TEXT) || '' AS it FROM accounts WHERE id < 3`
      expect(stored).toEqual([{ it: '1970-01-01T00:00:01.001+00:00' }, { it: '2002' }])
    })
  }
})
