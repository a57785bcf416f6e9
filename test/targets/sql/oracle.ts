import { not } from 'prisma-expressionify'
import { toSql } from 'prisma-expressionify/sql'
import { expect } from 'vitest'

const user = { include: { profile: true, posts: true } }
const items = { include: { refunds: true } }

/** Every relation that the tests' predicates read. */
const INCLUDES = {
  user: {
    profile: true,
    manager: user,
    reports: user,
    sessions: true,
    posts: { include: { tags: true, category: true } },
    orders: { include: { items } },
  },
  post: { author: { include: { manager: true, posts: true } }, tags: true, category: true },
  tag: { posts: { include: { tags: true } } },
  category: { posts: true },
  order: { items, customer: true },
  orderItem: { refunds: true, order: true },
  session: { user: true },
}

export const keyOf = (row) => String(row.slug ?? row.id ?? `${row.orderId}/${row.line}`)
export const keysOf = (rows) => rows.map(keyOf).sort()

export const loadAll = (client, model) => client[model].findMany({ include: INCLUDES[model] })

/** The keys of the rows on which the function returns `wanted` rather than throws. */
export function keysWhere(rows, predicate, wanted = true) {
  const holds = (row) => {
    try {
      return Boolean(predicate(row)) === wanted
    } catch {
      return false
    }
  }
  return keysOf(rows.filter(holds))
}

const TABLES = {
  order: ['orders', 'id'],
  orderItem: ['order_items', 'order_id AS "orderId", line'],
  category: ['Category', 'slug'],
}

export async function rawKeys({ client, provider }, db, model, predicate) {
  const [table, columns] = TABLES[model] ?? [model[0].toUpperCase() + model.slice(1), 'id']
  const { sql, values } = toSql(db[model], predicate)
  const from = provider === 'mysql' ? `\`${table}\`` : `"${table}"`
  return keysOf(
    await client.$queryRawUnsafe(`SELECT ${columns} FROM ${from} WHERE ${sql}`, ...values),
  )
}

/** The predicate and its negation give the function's rows, through withSql and through toSql. */
export async function expectAgreement(database, db, model, rows, predicate) {
  for (const wanted of [true, false]) {
    const where = wanted ? predicate : not(predicate)
    const expected = keysWhere(rows, predicate, wanted)
    expect(expected, 'a case must split the rows').not.toEqual([])
    database.statements.length = 0
    expect(keysOf(await db[model].findMany({ where })), `findMany, ${wanted}`).toEqual(expected)
    expect(database.statements).toHaveLength(1)
    expect(await rawKeys(database, db, model, where), `toSql, ${wanted}`).toEqual(expected)
  }
}
