import { expressionify, restrict } from 'prisma-expressionify'
import { describe, expect, test } from 'vitest'
import { useSchema } from '../../support/custom-schema.js'
import { databases } from '../../support/databases.js'

const models = `
  model Tray {
    tenant  Int
    id      Int
    letters Letter[]
    @@id([tenant, id])
  }
  model Letter {
    id     Int  @id
    tenant Int  @default(1)
    trayId Int
    tray   Tray @relation(fields: [tenant, trayId], references: [tenant, id])
  }`

/** Tray 1 is seen only while it is empty, and tray 3 never. */
const rules = restrict({
  tray: { read: (tray) => tray.id === 2 || (tray.id === 1 && tray.letters.length === 0) },
})

describe.each(databases)('%s', (name) => {
  const database = useSchema(name, { models })

  test('a whole key is checked before the write, and one with a default after it', async () => {
    const { client } = database
    await client.tray.createMany({ data: [1, 2, 3].map((id) => ({ tenant: 1, id })) })
    const { letter } = client.$extends(expressionify()).$extends(rules)
    const into = (trayId) =>
      letter.createMany({
        data: [
          { id: 1, tenant: 1, trayId: 1 },
          { id: 2, trayId },
        ],
      })
    await expect(into(3)).rejects.toMatchObject({ code: expect.stringMatching(/^P20(03|25)$/) })
    expect(await client.letter.count()).toBe(0)
    expect(await into(2)).toEqual({ count: 2 })
  })
})
