import fc from 'fast-check'
import { deserialize, expressionify, not, serialize } from 'prisma-expressionify'
import { withSql } from 'prisma-expressionify/sql'
import { beforeAll, describe, expect, test } from 'vitest'
import { Prisma } from '../../prisma/generated/sqlite/client.js'
import { decimal } from '../../runtime/normalize/types/decimal/stored-decimal.js'
import { compile, partition } from '../fuzz/predicates.js'
import { databases, useDatabase } from '../support/databases.js'

const THIRD = '33.333333333333333333'
const PAIRS = [
  ['0.1', '0.3', 3],
  ['0', null, -2],
  ['-2.5', '5', -2],
  ['19.99', '59.97', 3],
  // The product has 21 digits, and Decimal rounds it.
  [THIRD, '233.33333333333333333', 7],
  [THIRD, '233.333333333333333331', 7],
  ['-0.000123456789012345678905', '-0.00012345678901234567891', 1],
  ['83.33', '100', 0],
  ['83.34', '100', 1],
]
const TOTALS = [[], ['0.1', '0.2'], ['0.3'], ['999.99', '0.01', '5'], ['-4', '1']]

const ON_ONE_COLUMN = [
  'r.decimal.plus(0.2).equals(0.3)',
  'r.decimal.mul(1.2).gt(100)',
  'r.decimal.times(7).gte("233.33333333333333333")',
  'r.decimal.times(7).equals("233.33333333333333333") || r.int === 0',
  'r.decimalOpt?.minus(new Decimal(5)).isZero()',
  'new Decimal(20).sub(r.decimal).abs().lte("0.01")',
  'new Decimal("19.99").times(r.int).gt(50)',
  'r.decimal.div(3).neg().lt(-11.11)',
  'new Decimal(r.decimalOpt ?? 1).times(2).equals(2)',
  'new Decimal(r.int).div(4).gt(0.5)',
  'r.decimal.minus(1).isNegative()',
  'Math.round(r.decimal.times(100).toNumber()) === 1999',
  'r.decimal.times(1.1).toDecimalPlaces(2).equals(21.99)',
  'r.decimal.round().equals(-3)',
  'r.decimal.toDP(1, 4).equals(83.3)',
]
const BETWEEN_COLUMNS = [
  'r.decimalOpt?.equals(r.decimal.times(r.int))',
  'r.decimal.plus(r.decimalOpt).equals(0.4)',
  'r.decimal.minus(r.decimalOpt ?? 0).abs().gt(20)',
  'r.decimal.times(r.int).toNumber() === 0.3',
  'r.decimalOpt?.equals(r.decimal.toDecimalPlaces(23))',
  'r.decimal.round().lt(r.decimal.minus(0.4))',
  'r.decimal.round().div(-2).lt(r.decimalOpt ?? 0)',
]
const SUMS = [
  'r.orders.reduce((sum, o) => sum.plus(o.total), new Decimal(0)).equals("0.3")',
  'r.orders.reduce((sum, o) => o.total.add(sum), new Decimal(0)).lt(1)',
  'r.orders.reduce((left, o) => left.minus(o.total.times(1.2)), new Decimal(10)).lt(10)',
  'r.orders.reduce((sum, o) => (o.total.gt(1) ? sum : sum.plus(o.total)), new Decimal(0)).toNumber() === 0.3',
  'r.orders.some((a) => r.orders.reduce((left, o) => left.sub(o.total), a.total).isZero())',
  '{ let sum = new Decimal(0); for (const o of r.orders) sum = sum.plus(o.total); return sum.gte(1000) }',
]

describe.each(databases)('%s', (name) => {
  const database = useDatabase(name, { seed: false })
  const tables = {}
  let plain, sql

  beforeAll(async () => {
    const { client } = database
    const others = { text: '', big: 0n, float: 0, bool: true, date: new Date(0), json: {} }
    await client.sample.createMany({
      data: PAIRS.map(([value, decimalOpt, int], id) => {
        const numbers = { id: id + 1, decimal: value, decimalOpt, int }
        return { ...others, ...numbers, bytes: new Uint8Array(), role: 'USER' }
      }),
    })
    for (const [at, totals] of TOTALS.entries()) {
      const orders = { create: totals.map((total, n) => ({ id: BigInt(at * 10 + n), total })) }
      await client.user.create({
        data: { email: `${at}`, name: '', dateOfBirth: new Date(0), orders },
      })
    }
    tables.sample = await client.sample.findMany({ orderBy: { id: 'asc' } })
    tables.user = await client.user.findMany({ include: { orders: true }, orderBy: { id: 'asc' } })
    plain = client.$extends(expressionify())
    sql = database.newClient(withSql).$extends(expressionify())
  })

  const ruleOf = (body) => compile(`(r) => ${body}`, database.Prisma.Decimal)
  const idsOf = async (delegate, where) =>
    (await delegate.findMany({ where, orderBy: { id: 'asc' } })).map((row) => row.id)

  async function expectRows(db, model, body) {
    const { original, transformed } = ruleOf(body)
    const expected = partition(tables[model], original)
    expect(Math.min(...expected.map((ids) => ids.length)), 'must split the rows').toBeGreaterThan(0)
    expect(partition(tables[model], deserialize(serialize(transformed)))).toEqual(expected)
    if (db === sql && database.provider === 'sqlite') {
      return expect(idsOf(db[model], transformed)).rejects.toThrow('holds a Decimal as a double')
    }
    expect(await idsOf(db[model], transformed)).toEqual(expected[0])
    expect(await idsOf(db[model], not(transformed))).toEqual(expected[1])
    expect(await idsOf(db[model], deserialize(serialize(transformed)))).toEqual(expected[0])
  }

  test.each(ON_ONE_COLUMN)('%s', (body) => expectRows(plain, 'sample', body))
  test.each(BETWEEN_COLUMNS)('%s', (body) => expectRows(sql, 'sample', body))
  test.each(SUMS)('%s', (body) => expectRows(sql, 'user', body))

  test.runIf(name !== 'sqlite')('an update rounds money as Decimal does', async () => {
    const { original, transformed: data } = ruleOf('({ total: r.total.mul(110).div(100).toDP(2) })')
    const totals = async () => await sql.order.findMany({ orderBy: { id: 'asc' } })
    const expected = (await totals()).map((order) => original(order).total.toFixed())
    await sql.order.updateMany({ data })
    expect((await totals()).map(({ total }) => total.toFixed())).toEqual(expected)
  })

  test.each([
    ['r.decimal.times(-1).isNegative()', 'may be -0'],
    ['1 / r.decimal.neg().toNumber() > r.int', 'may be -0'],
    ['r.decimal.div(r.int).gt(1)', 'rounds a quotient'],
    ['r.decimalOpt.div(3).gt(r.decimal)', 'rounds a quotient'],
    ['r.decimal.toDP(2, Decimal.ROUND_DOWN).gt(1)', 'only half up'],
    ['r.decimal.times(r.float).gt(1)', 'only with another, with an Int'],
    ['r.decimal.plus(new (Decimal.clone({ precision: 5 }))(1)).gt(1)', 'round in another way'],
  ])('refuses %s', async (body, words) => {
    await expect(idsOf(sql.sample, ruleOf(body).transformed)).rejects.toThrow(words)
  })
})

test('the decimals of a stored rule calculate as those of Prisma do', () => {
  const digits = fc.oneof(
    fc.stringMatching(/^-?(0|[1-9]\d{0,24})(\.\d{0,24}[15])?$/),
    fc.stringMatching(/^-?[1-9]\.9{19}[459]$/),
    fc.constantFrom('0', '-0', '1', 'NaN', 'Infinity', '-Infinity'),
  )
  const methods = fc.constantFrom('plus', 'minus', 'times', 'div', 'neg', 'abs', 'round', 'toDP')
  const property = fc.property(digits, methods, digits, (a, method, other) => {
    const b = method === 'toDP' ? other.length : other
    const [own, real] = [decimal(a)[method](b), new Prisma.Decimal(a)[method](b)]
    expect([own.cmp(real) || 0, own.toNumber(), own.isPos()]).toEqual([0, +real, real.isPos()])
  })
  fc.assert(property, { seed: 1, numRuns: 500 })
})
