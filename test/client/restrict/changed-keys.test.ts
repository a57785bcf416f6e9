import { restrict } from 'prisma-expressionify'
import { describe, expect, test } from 'vitest'
import { useSchema } from '../../support/custom-schema.js'
import { databases } from '../../support/databases.js'

const models = (provider) => `
  model Book {
    id      String @id ${provider === 'postgresql' ? '@db.Uuid' : ''}
    entries Entry[]
  }
  model Entry {
    id     BigInt @id
    amount Int
    bookId String? ${provider === 'postgresql' ? '@db.Uuid' : ''}
    book   Book?  @relation(fields: [bookId], references: [id])
  }`

const rules = restrict({
  book: { read: (b) => b.entries.every((e) => e.amount < 9) },
  entry: { write: (e) => e.amount > 0 },
})

describe.each(databases)('%s', (name) => {
  const database = useSchema(name, { models })

  test.each(['update', 'updateMany'])(
    'an %s that calculates a key beyond 2^53 is still checked',
    async (operation) => {
      const { entry } = database.client
      const row = { id: 2n ** 55n + 1n, amount: 1, bookId: null }
      await entry.deleteMany()
      await entry.create({ data: row })
      const data = { id: { increment: 100 }, amount: -1 }
      const write = database.client
        .$extends(rules)
        .entry[operation]({ where: { id: row.id }, data })
      await expect(write).rejects.toMatchObject({ name: 'ExpressionifyError' })
      expect(await entry.findMany()).toEqual([row])
    },
  )

  test.runIf(name !== 'sqlite')('one foreign key may be spelt in two ways', async () => {
    const id = 'aaaaaaaa-0000-4000-8000-000000000000'
    await database.client.book.create({ data: { id } })
    const data = [id, id.toUpperCase()].map((bookId, at) => ({ id: at, amount: 1, bookId }))
    expect(await database.client.$extends(rules).entry.createMany({ data })).toEqual({ count: 2 })
  })
})
