import { describe, expect, test } from 'vitest'
import { useSchema } from './custom-schema.js'
import { databases } from './databases.js'

function models(provider) {
  const namespace = (name) => (provider === 'postgresql' ? `@@schema("${name}")` : '')
  return `
    enum Kind {
      NOTE @map("note")
      PAGE
      ${namespace('files')}
    }
    model Folder {
      orgId Int
      id String ${provider === 'sqlite' ? '' : '@db.VarChar(8)'} @map("folder id")
      docs Doc[]
      @@id([orgId, id])
      @@map("folders")
      ${namespace('files')}
    }
    model Doc {
      id Int @id @default(autoincrement())
      kind Kind @default(NOTE)
      orgId Int
      folderId String? ${provider === 'sqlite' ? '' : '@db.VarChar(8)'}
      folder Folder? @relation(fields: [orgId, folderId], references: [orgId, id], onDelete: Cascade)
      tags Tag[]
      @@index([kind])
      ${namespace('files')}
    }
    model Tag {
      name String @id
      docs Doc[]
      ${namespace('labels')}
    }`
}

describe.each(databases.filter((name) => name !== 'pglite'))('%s', (name) => {
  const database = useSchema(name, { models })

  test('the derived tables hold the keys, defaults and actions of the schema', async () => {
    const { client, statements } = database
    await client.folder.create({
      data: { orgId: 1, id: 'a', docs: { create: { tags: { create: { name: 'x' } } } } },
    })
    expect(await client.doc.findMany({ include: { tags: true } })).toEqual([
      { id: 1, kind: 'NOTE', orgId: 1, folderId: 'a', tags: [{ name: 'x' }] },
    ])
    await expect(client.doc.create({ data: { orgId: 2, folderId: 'a' } })).rejects.toMatchObject({
      code: 'P2003',
    })

    await client.folder.deleteMany()
    statements.length = 0
    expect(await client.doc.count()).toBe(0)
    expect(statements).toHaveLength(1)
  })
})
