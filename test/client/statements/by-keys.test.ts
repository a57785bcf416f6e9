import { expressionify, restrict } from 'prisma-expressionify'
import { beforeEach, describe, expect, test } from 'vitest'
import { useSchema } from '../../support/custom-schema.js'
import { databases } from '../../support/databases.js'

const modelsWith = (action) => `
  model Node {
    x        Int
    y        Int
    rank     Int
    parentX  Int?
    parentY  Int?
    parent   Node?  @relation("Tree", fields: [parentX, parentY], references: [x, y], onDelete: ${action}, onUpdate: Restrict)
    children Node[] @relation("Tree")
    @@id([x, y])
    @@index([parentX, parentY])
  }`

/** The two of rank 1 are a parent and its child. The third has a part of each one's key. */
function useNodes(name, relationMode, action) {
  const database = useSchema(name, { models: modelsWith(action), relationMode })
  beforeEach(async () => {
    const { node } = database.client
    await node.create({ data: { x: 1, y: 3, rank: 1 } })
    await node.create({ data: { x: 2, y: 1, rank: 1, parentX: 1, parentY: 3 } })
    await node.create({ data: { x: 1, y: 1, rank: 0 } })
  })
  return database
}

// SQLite takes no locks, and so deletes in one statement.
describe.each(databases.filter((name) => name !== 'sqlite'))('%s with foreign keys', (name) => {
  const database = useNodes(name, 'foreignKeys', 'Cascade')

  test('a deleteMany by keys counts a matching row that its own cascade takes', async () => {
    const { node } = database.client.$extends(expressionify())
    const { count } = await node.deleteMany({ where: (n) => n.rank === 1, limit: 10 })
    expect(await node.findMany()).toMatchObject([{ rank: 0 }])
    expect(count).toBe(2)
  })
})

describe.each(databases)('%s with relationMode = "prisma"', (name) => {
  const database = useNodes(name, 'prisma', 'Restrict')

  test('a restricted updateMany of a model with no rule writes only the matching rows', async () => {
    const { node } = database.client.$extends(restrict({}))
    await node.updateMany({ where: { rank: 1 }, data: { rank: 2 } })
    const rows = await node.findMany({ orderBy: [{ x: 'asc' }, { y: 'asc' }] })
    expect(rows.map(({ rank }) => rank)).toEqual([0, 2, 2])
  })
})
