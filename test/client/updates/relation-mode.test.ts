import { expressionify } from 'prisma-expressionify'
import { withSql } from 'prisma-expressionify/sql'
import { describe, expect, test } from 'vitest'
import { useSchema } from '../../support/custom-schema.js'
import { databases } from '../../support/databases.js'

const models = `
  model Owner {
    org   Int  
    id    Int
    count Int
    pets  Pet[]
    @@id([org, id])
  }
  model Pet {
    id      Int   @id
    org     Int
    ownerId Int
    owner   Owner @relation(fields: [org, ownerId], references: [org, id])
  }`

describe.each(databases)('%s', (name) => {
  const database = useSchema(name, { models, relationMode: 'prisma' })

  test('an update of several statements leaves nothing, also if its error is caught', async () => {
    const db = database.newClient(withSql).$extends(expressionify())
    await db.owner.createMany({ data: [1, 2].map((id) => ({ org: id, id, count: id })) })
    let error
    const transaction = db.$transaction(async (tx) => {
      error = await tx.owner
        .updateMany({ data: (o) => ({ count: o.pets.filter((p) => p.owner.count > 0).length }) })
        .catch((thrown) => thrown)
    })
    // PGlite's adapter has no savepoints, so there the whole transaction is rolled back.
    await (name === 'pglite' ? expect(transaction).rejects.toThrow(/rolled back/) : transaction)
    expect(error.message).toMatch(/several statements/)
    expect(await db.owner.findMany({ orderBy: { id: 'asc' } })).toMatchObject([
      { count: 1 },
      { count: 2 },
    ])
  })
})
