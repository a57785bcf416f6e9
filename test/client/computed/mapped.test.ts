import { expressionify, restrict } from 'prisma-expressionify'
import { withSql } from 'prisma-expressionify/sql'
import { beforeAll, beforeEach, describe, expect, test } from 'vitest'
import { useSchema } from '../../support/custom-schema.js'
import { databases } from '../../support/databases.js'

// Updates and totals together, on composite keys, mapped names and native types.

const models = (provider) => {
  const native = (postgresql, mysql = postgresql) => {
    const name = { postgresql, mysql }[provider]
    return name ? `@db.${name}` : ''
  }
  return `
    enum Stage {
      OPEN @map("open")
      PAID @map("paid up")
      @@map("order stage")
    }
    model Order {
      shop      String   @map("shop id") ${native('VarChar(8)')}
      number    Int      @map("no")
      stage     Stage    @map("order")
      note      String?  @map("the note") ${native('VarChar(12)')}
      total     Decimal  @map("total_eur") ${native('Decimal(8, 2)')}
      cost      Decimal  @map("cost_eur") ${native('Decimal(8, 2)')}
      items     Int      @map("n") ${native('SmallInt')}
      day       DateTime @map("placed on") ${native('Date')}
      changedAt DateTime @updatedAt @map("changed_at")
      lines     Line[]
      @@id([shop, number])
      @@map("shop orders")
    }
    model Line {
      shop     String @map("shop id") ${native('VarChar(8)')}
      number   Int    @map("order no")
      position Int    @map("pos")
      quantity Int    @map("qty") ${native('SmallInt')}
      order    Order  @relation(fields: [shop, number], references: [shop, number])
      @@id([shop, number, position])
      @@map("order lines")
    }`
}

/** @expressionify */
const margin = (o) => o.total.toNumber() - o.cost.toNumber()
/** @expressionify */
const units = (o) => o.lines.reduce((sum, line) => sum + line.quantity, 0)
/** @expressionify */
const size = (o) => (units(o) >= 10 ? 'large' : 'small')
/** @expressionify */
const month = (o) => o.day.toISOString().slice(0, 7)
/** @expressionify */
const due = (o) => new Date(o.day.getTime() + 30 * 86_400_000)
/** @expressionify */
const stage = (line) => line.order.stage

const computed = { order: { margin, units, size, month, due }, line: { stage } }
const changedAt = new Date('2020-01-01')
const ORDERS = [
  ['a', 1, 'PAID', 100.5, 60, '2024-01-31', [4, 8]],
  ['a', 2, 'OPEN', 20, 25.25, '2024-02-01', [1]],
  ['b', 1, 'PAID', 50, 10, '2024-02-29', []],
  ['b', 2, 'PAID', 70, 65, '2024-02-10', [10, 20]],
]
const byKey = [{ shop: 'asc' }, { number: 'asc' }]
const keys = (rows) => rows.map(({ shop, number }) => shop + number)

describe.each(databases.filter((name) => name !== 'pglite'))('%s', (name) => {
  const database = useSchema(name, { models })
  let db
  beforeAll(() => {
    db = database.newClient(withSql).$extends(expressionify({ computed }))
  })
  beforeEach(async () => {
    const { line, order } = database.client
    await line.deleteMany()
    await order.deleteMany()
    for (const [shop, number, stage, total, cost, day, quantities] of ORDERS) {
      const lines = { create: quantities.map((quantity, position) => ({ quantity, position })) }
      const data = { shop, number, stage, total, cost, day: new Date(day), lines }
      await order.create({ data: { ...data, items: 0, changedAt } })
    }
  })
  const column = async (field) =>
    (await database.client.order.findMany({ orderBy: byKey })).map((row) => row[field])

  test('filters, sorts and pages', async () => {
    const args = { where: { margin: { gt: 0 } }, orderBy: [{ margin: 'desc' }, ...byKey] }
    expect(keys(await db.order.findMany(args))).toEqual(['a1', 'b1', 'b2'])
    const cursor = { shop_number: { shop: 'b', number: 1 } }
    expect(keys(await db.order.findMany({ ...args, cursor, skip: 1 }))).toEqual(['b2'])
    const where = { due: { lt: new Date('2024-03-02') }, lines: { some: { stage: 'PAID' } } }
    expect(keys(await db.order.findMany({ where }))).toEqual(['a1'])
  })

  test('totals and groups', async () => {
    const { Decimal } = database.Prisma
    const totals = { _sum: { margin: true, total: true }, _max: { due: true, day: true } }
    expect(await db.order.aggregate({ where: (o) => o.stage === 'PAID', ...totals })).toEqual({
      _sum: { margin: 85.5, total: new Decimal('220.5') },
      _max: { due: new Date('2024-03-30'), day: new Date('2024-02-29') },
    })
    const groups = await db.order.groupBy({
      by: ['size', 'stage'],
      _count: true,
      _avg: { margin: true },
      having: { stage: 'PAID' },
      orderBy: { size: 'asc' },
    })
    expect(groups).toEqual([
      { size: 'large', stage: 'PAID', _count: 2, _avg: { margin: 22.75 } },
      { size: 'small', stage: 'PAID', _count: 1, _avg: { margin: 40 } },
    ])
    const months = { by: 'month', _sum: { units: true }, orderBy: { month: 'asc' } }
    expect(await db.order.groupBy(months)).toEqual([
      { month: '2024-01', _sum: { units: 12 } },
      { month: '2024-02', _sum: { units: 31 } },
    ])
    const stages = { by: 'stage', _sum: { quantity: true }, orderBy: { stage: 'asc' } }
    expect(await db.line.groupBy(stages)).toEqual([
      { stage: 'OPEN', _sum: { quantity: 1 } },
      { stage: 'PAID', _sum: { quantity: 42 } },
    ])
  })

  test('updates from computed fields, for the rows that one picks', async () => {
    /** @expressionify */
    const data = (o) => ({ items: o.units, note: `${o.size} ${o.stage}`, day: o.due })
    const { count } = await db.order.updateMany({ where: { size: 'large' }, data })
    expect(count).toBe(2)
    expect(await column('items')).toEqual([12, 0, 0, 30])
    expect(await column('note')).toEqual(['large PAID', null, null, 'large PAID'])
    expect((await column('day'))[0]).toEqual(new Date('2024-03-01'))
    expect((await column('changedAt')).map((it) => it > changedAt)).toEqual([
      true,
      false,
      false,
      true,
    ])
  })

  test('updates one row by its composite key', async () => {
    const row = await db.order.update({
      where: { shop_number: { shop: 'a', number: 2 } },
      data: (o) => ({ total: o.cost, cost: o.total, stage: o.margin < 0 ? 'PAID' : undefined }),
    })
    expect([`${row.total}`, row.stage, row.margin, row.units]).toEqual(['25.25', 'PAID', 5.25, 1])
    await db.order.updateMany({
      data: (o) => ({ total: Math.round(o.total.toNumber() * 90) / 100 }),
    })
    expect((await column('total')).map(String)).toEqual(['90.45', '22.73', '45', '63'])
  })

  test('hidden rows count for nothing, and the rules hold', async () => {
    const mine = db.$extends(
      restrict({
        order: { read: (o) => o.shop === 'b', update: (o) => o.items <= 10 },
        line: { read: (line) => line.quantity <= 10 },
      }),
    )
    expect(
      await mine.order.groupBy({ by: 'size', _sum: { units: true }, orderBy: { size: 'asc' } }),
    ).toEqual([
      { size: 'large', _sum: { units: 10 } },
      { size: 'small', _sum: { units: 0 } },
    ])
    await mine.order.updateMany({ data: (o) => ({ items: o.units }) })
    await expect(
      mine.order.updateMany({ data: (o) => ({ items: o.items + o.units }) }),
    ).rejects.toMatchObject({ code: 'denied' })
    expect(await column('items')).toEqual([0, 0, 0, 10])
  })
})
