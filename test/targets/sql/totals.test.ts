import { desc, expressionify, not } from 'prisma-expressionify'
import { withSql } from 'prisma-expressionify/sql'
import { beforeAll, describe, expect, test } from 'vitest'
import { useSchema } from '../../support/custom-schema.js'
import { databases } from '../../support/databases.js'

// `fast` and `slow` hold the same rows, and only the first has an index on its key.
const models = `
  model Shop {
    id     Int     @id
    region String
    code   Int?
    quota  Int
    bossId Int?
    boss   Shop?   @relation("boss", fields: [bossId], references: [id], onDelete: NoAction, onUpdate: NoAction)
    staff  Shop[]  @relation("boss")
    fast   Sale[]  @relation("fast")
    slow   Sale[]  @relation("slow")
    paired Sale[]  @relation("paired")
    labels Label[]
    @@unique([region, code])
  }
  model Sale {
    id     Int     @id
    units  Int
    price  Float
    big    BigInt
    open   Boolean
    fastId Int?
    slowId Int?
    region String?
    code   Int?
    a      Shop?   @relation("fast", fields: [fastId], references: [id])
    b      Shop?   @relation("slow", fields: [slowId], references: [id])
    c      Shop?   @relation("paired", fields: [region, code], references: [region, code])
    @@index([fastId])
  }
  model Label {
    id    Int    @id
    shops Shop[]
  }`

const sum = /** @expressionify */ (list, amount) => list.reduce((all, it) => all + amount(it), 0)

const rulesFor = (name) => ({
  'at least': /** @expressionify */ (s) => s[name].length >= 3,
  'at most': /** @expressionify */ (s) => s[name].length <= 2.5,
  range: /** @expressionify */ (s) => s[name].length >= 2 && s[name].length < 5,
  among: /** @expressionify */ (s) => [0, 2, 10].includes(s[name].length),
  even: /** @expressionify */ (s) => s[name].length % 2 === 0,
  filtered: /** @expressionify */ (s) => s[name].filter((x) => x.open).length > 1,
  'two filters': /** @expressionify */ (s) =>
    s[name].filter((x) => x.open).length > s[name].filter((x) => x.units > 2).length,
  spread: /** @expressionify */ (s) =>
    Math.max(...s[name].map((x) => x.price)) - Math.min(...s[name].map((x) => x.price)) > 0.5,
  'largest bigint': /** @expressionify */ (s) =>
    s[name].map((x) => x.big).reduce((a, b) => (a > b ? a : b), 0n) % 2n === 1n,
  different: /** @expressionify */ (s) => new Set(s[name].map((x) => x.units)).size === 2,
  dearest: /** @expressionify */ (s) =>
    s[name].toSorted((a, b) => b.price - a.price || b.id - a.id)[0]?.open === true,
  sum: /** @expressionify */ (s) => sum(s[name], (x) => x.units) < 6,
  average: /** @expressionify */ (s) => sum(s[name], (x) => x.units) / s[name].length > 2,
  bigints: /** @expressionify */ (s) => s[name].reduce((all, x) => all + x.big, 0n) > 2n ** 54n,
  // Shop 1 has ten tenths, which make less than 1 only if they are added in turn.
  fractions: /** @expressionify */ (s) => sum(s[name], (x) => x.price) >= 1,
  'fractions and a column': /** @expressionify */ (s) => sum(s[name], (x) => x.price) >= s.quota,
  'a column': /** @expressionify */ (s) => s[name].length > s.quota && s[name].length < s.quota + 3,
  'no row at all, beside a relation': /** @expressionify */ (s) => {
    const count = s[name].filter((x) => x.id === 9999).length
    return count > 3 || count + count < (s.boss?.quota ?? 0) - 1
  },
  'no row at all, beside a column of a relation': /** @expressionify */ (s) => {
    const count = s[name].filter((x) => x.id === 9999).length
    return s.boss !== null && (count > 3 || count + 2 < s.boss.quota)
  },
  'the parent inside': /** @expressionify */ (s) =>
    s[name].filter((x) => x.units > s.quota).length > 1,
  'some, with the parent': /** @expressionify */ (s) => s[name].some((x) => x.units > s.quota + 1),
  'under an OR': /** @expressionify */ (s) => s.quota === 3 || s[name].length > 3,
  'through a relation': /** @expressionify */ (s) => (s.boss?.[name].length ?? 0) > 3,
  nested: /** @expressionify */ (s) => s.staff.filter((t) => t[name].length > 1).length > 1,
  "in Prisma's subquery": /** @expressionify */ (s) => s.staff.some((t) => t[name].length === 2),
})

const RULES = [
  ...['fast', 'slow'].flatMap((name) =>
    Object.entries(rulesFor(name)).map(([title, rule]) => [`${name}: ${title}`, rule]),
  ),
  ...[
    'at most',
    'range',
    'dearest',
    'fractions',
    'a column',
    'the parent inside',
    'through a relation',
  ].map((title) => [`a key of two columns: ${title}`, rulesFor('paired')[title]]),
  ['pairs', /** @expressionify */ (s) => s.labels.length >= 2],
  ['filtered pairs', /** @expressionify */ (s) => s.labels.filter((l) => l.id > 1).length === 1],
  ['itself', /** @expressionify */ (s) => s.staff.length < 2],
]

/** What may stand beside a rule. Each leads to another form of SQL. */
const SCOPES = [
  [{}, () => true],
  [{ region: { lt: 's' }, quota: { gte: 1 } }, (s) => s.region < 's' && s.quota >= 1],
  [{ id: { in: [1, 2, 3, 5, 12] } }, (s) => [1, 2, 3, 5, 12].includes(s.id)],
]

const COUNTS = [10, 0, 1, 2, 3, 4, 5, 2, 0, 6, 3, 2]
const ids = (rows) => rows.map(({ id }) => id)

async function fill(client) {
  await client.label.createMany({ data: [1, 2, 3].map((id) => ({ id })) })
  const sales = []
  for (const [at, count] of COUNTS.entries()) {
    const id = at + 1
    const key = { region: id % 3 ? 'north' : 'south', code: id === 11 ? null : id }
    const labels = { connect: [1, 2, 3].slice(id % 4).map((label) => ({ id: label })) }
    const bossId = id > 3 ? (id % 3) + 1 : null
    await client.shop.create({ data: { id, ...key, quota: id % 4, bossId, labels } })
    for (let n = 0; n < count; n++) sales.push({ fastId: id, slowId: id, ...key, n })
  }
  sales.push(...[0, 1, 2].map((n) => ({ fastId: null, slowId: null, region: 'north', n })))
  const data = sales
    .sort((a, b) => a.n - b.n)
    .map(({ n, ...keys }, at) => ({
      id: at + 1,
      units: (at * 7) % 6,
      price: keys.fastId === 1 ? 0.1 : (at % 7) * 0.17,
      big: 2n ** 53n + BigInt(n % 2),
      open: at % 3 > 0,
      ...keys,
    }))
  await client.sale.createMany({ data })
}

const SETUPS = databases.flatMap((name) => [
  [name, undefined],
  // Only without foreign keys does MariaDB leave a key unindexed.
  ...(name === 'mariadb' ? [[name, 'prisma']] : []),
])

describe.each(SETUPS)('%s, relation mode %s', (name, relationMode) => {
  const database = useSchema(name, { models, relationMode })
  const read = { select: { id: true }, orderBy: { id: 'asc' } }
  let db, shops

  beforeAll(async () => {
    await fill(database.client)
    db = database.newClient(withSql).$extends(expressionify())
    const inOrder = { orderBy: { id: 'asc' } }
    const sales = { fast: inOrder, slow: inOrder, paired: inOrder }
    const include = { ...sales, labels: true, boss: { include: sales }, staff: { include: sales } }
    shops = await database.client.shop.findMany({ include, ...inOrder })
  })

  test.each(RULES)('%s', async (_, rule) => {
    for (const wanted of [true, false]) {
      const passing = shops.filter((shop) => rule(shop) === wanted)
      expect(passing).not.toEqual([])
      for (const [beside, keeps] of SCOPES) {
        const where = { ...beside, AND: wanted ? rule : not(rule) }
        const found = await db.shop.findMany({ where, ...read })
        expect(ids(found), JSON.stringify([wanted, beside])).toEqual(ids(passing.filter(keeps)))
      }
    }
  })

  test.each(['fast', 'slow', 'paired'])('sorts by the totals of %s', async (list) => {
    const keys = [
      /** @expressionify */ (s) => s[list].filter((x) => x.open).length,
      /** @expressionify */ (s) => sum(s[list], (x) => x.price),
      /** @expressionify */ (s) => s[list].toSorted((a, b) => b.id - a.id)[0]?.price ?? -1,
    ]
    for (const key of keys) {
      for (const [where, keeps] of SCOPES) {
        const found = await db.shop.findMany({ where, select: { id: true }, orderBy: desc(key) })
        expect(ids(found)).toEqual(ids(shops.filter(keeps).sort((a, b) => key(b) - key(a))))
      }
    }
  })

  test('nests no more deeply than SQLite can parse', async () => {
    const within = /** @expressionify */ (s, depth) =>
      depth === 0 ? s.quota > 0 : s.staff.filter((t) => within(t, depth - 1)).length < s.quota
    const withStaff = (s) => ({
      ...s,
      staff: shops.filter((t) => t.bossId === s.id).map(withStaff),
    })
    const rule = /** @expressionify */ (s) => within(s, 6)
    const found = await db.shop.findMany({ where: rule, ...read })
    expect(ids(found)).toEqual(ids(shops.map(withStaff).filter(rule)))
  })

  test('a condition that is only one choice narrows nothing', async () => {
    const rule = rulesFor('slow')['at most']
    const where = { OR: [{ id: 1 }, { AND: [{ region: 'south' }, rule] }, { NOT: rule }] }
    const keeps = (s) => s.id === 1 || s.region === 'south' || !rule(s)
    expect(ids(await db.shop.findMany({ where, ...read }))).toEqual(ids(shops.filter(keeps)))
  })

  test('an extension may send one rule beside different conditions', async () => {
    const rule = rulesFor('slow')['at least']
    const both = db.$extends({
      query: {
        shop: {
          findMany: async ({ args, query }) => {
            const within = (region) => query({ ...args, where: { ...args.where, region } })
            return [...(await within('north')), ...(await within('south'))]
          },
        },
      },
    })
    const found = await both.shop.findMany({ where: rule, ...read })
    expect(ids(found).sort((a, b) => a - b)).toEqual(ids(shops.filter(rule)))
  })

  test('filters an included list, a unique row and a write', async () => {
    const rule = rulesFor('slow').range
    const bosses = await db.shop.findMany({ ...read, select: { staff: { where: rule, ...read } } })
    expect(bosses.map(({ staff }) => ids(staff))).toEqual(
      shops.map(({ staff }) => ids(staff.filter(rule))),
    )
    expect(await db.shop.findUnique({ where: { id: 4, AND: rule } })).not.toBeNull()
    expect(await db.shop.findUnique({ where: { id: 2, AND: rule } })).toBeNull()
    for (const where of [rule, RULES.at(-1)[1]]) {
      const { count } = await db.shop.updateMany({ where, data: { quota: { increment: 0 } } })
      expect(count).toBe(shops.filter(where).length)
    }
  })

  test('reads a relation once, and in the form that suits the statement', async () => {
    const sqlOf = async (args) => {
      await db.shop.findMany(args)
      return database.statements.at(-1).sql
    }
    const { range, average } = rulesFor('fast')
    for (const rule of [range, average]) {
      for (const [beside] of SCOPES) {
        expect((await sqlOf({ where: { ...beside, AND: rule } })).match(/Sale/g)).toHaveLength(1)
      }
    }
    expect(await sqlOf({ where: range })).toContain('GROUP BY')
    expect(await sqlOf({ where: range, take: 2 })).not.toContain('GROUP BY')
    expect(await sqlOf({ where: rulesFor('fast')['at least'], take: 2 })).not.toContain('COUNT')
    expect(await sqlOf({ where: { region: 'north', AND: range } })).not.toContain('GROUP BY')
    expect((await sqlOf({ where: average })).includes('USE INDEX')).toBe(name === 'mariadb')
    const isIndexed = name === 'mariadb' && !relationMode
    expect(/GROUP BY/.test(await sqlOf({ where: rulesFor('slow').range, take: 2 }))).toBe(
      !isIndexed,
    )
  })
})
