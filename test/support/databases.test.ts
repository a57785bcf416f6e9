import { describe, expect, test } from 'vitest'
import * as rows from '../../prisma/seed-data.js'
import { databases, useDatabase } from './databases.js'
import { ENGINES } from './engines.js'

describe.each(databases)('%s', (name) => {
  const database = useDatabase(name)

  test('the migration has every column of the schema, and the seed fills every table', async () => {
    for (const model of Object.keys(database.Prisma.ModelName)) {
      expect(await database.client[model].findMany(), model).not.toEqual([])
    }
  })

  test('the seed comes back as it was written', async () => {
    const byId = { orderBy: { id: 'asc' } }
    expect(await database.client.user.findMany(byId)).toMatchObject(rows.users)
    expect(await database.client.post.findMany(byId)).toMatchObject(rows.posts)
    const orders = await database.client.order.findMany(byId)
    expect(orders.map((order) => ({ ...order, total: order.total.toFixed(2) }))).toEqual(
      rows.orders,
    )
  })

  test('a new row gets the next id, and statements in a transaction are recorded', async () => {
    database.statements.length = 0
    const tag = await database.client.$transaction((tx) => tx.tag.create({ data: { name: 'new' } }))
    expect(tag.id).toBe(rows.tags.length + 1)
    expect(database.statements.find(({ sql }) => sql.startsWith('INSERT')).args).toContain('new')
    expect(database.provider).toBe(ENGINES[name].provider)
  })
})
